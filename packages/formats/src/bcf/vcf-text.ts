import { CHAR, FLOAT, type TypedValues } from './typed-values.ts';

/** The shortest decimal that gives the same 32-bit float. */
export function floatText(value: number): string {
  if (Number.isNaN(value)) return '.';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  for (let digits = 6; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return Object.is(value, -0) ? '-0' : String(rounded);
  }
}

/** The next vector's numbers. */
export function numbersOf(values: TypedValues): number[] {
  const numbers = new Float64Array(values.length);
  return [...numbers.subarray(0, values.numbers(numbers))];
}

/** The next vector as VCF writes it. */
export function vectorText(values: TypedValues): string {
  if (values.type === CHAR) return values.text() || '.';
  const write =
    values.type === FLOAT ? floatText : (value: number) => (Number.isNaN(value) ? '.' : String(value));
  return numbersOf(values).map(write).join() || '.';
}

/** The next vector as a GT. Each number holds an allele, from 1, above a bit for phase. */
export function callText(values: TypedValues): string {
  const alleles = numbersOf(values).map((code, i) => {
    const mark = i === 0 ? '' : code & 1 ? '|' : '/';
    return `${mark}${code >> 1 > 0 ? (code >> 1) - 1 : '.'}`;
  });
  return alleles.join('') || '.';
}
