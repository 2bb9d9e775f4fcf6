/** The greatest position that VCF and its indexes can hold. */
export const MAX_POSITION = 2 ** 31 - 1;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[1-9]\d{0,2}([,'’ \u00a0\u202f]\d{3})+$|^[1-9]\d{0,2}(\.\d{3}){2,}$/;

/** A number with a decimal point or a decimal comma; NaN for anything else. */
export function parseDecimal(text: string): number {
  const plain = text.replace(',', '.');
  return DECIMAL.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/**
 * A position, also as R and spreadsheets write it (`1e+05`, `1,200,300`, `1200.0`); NaN for anything else.
 * `1.000` could be 1 or 1000, and Excel's `1.23E+07` has lost digits, so neither is a position.
 */
export function parsePosition(text: string): number {
  const [, decimals, exponent] = /\.(\d+)E\+?(\d+)$/.exec(text) ?? [];
  const isInDoubt = /^\d{1,3}\.\d{3}$/.test(text) || decimals?.length < Number(exponent);
  let value = NaN;
  if (GROUPED.test(text)) value = Number(text.replace(/\D/g, ''));
  else if (!isInDoubt) value = parseDecimal(text);
  return Number.isInteger(value) && value >= 0 && value <= MAX_POSITION ? value : NaN;
}

/** The position that some bytes spell in plain digits, or -1. */
export function digitsAt(bytes: Uint8Array, from: number, to: number): number {
  let value = 0;
  for (let i = from; i < to; i++) {
    const digit = bytes[i] - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return to > from && value <= MAX_POSITION ? value : -1;
}

/** A chromosome's name, without the decimals that pandas gives to numbers in a column that has gaps. */
export const parseContig = (text: string) => text.replace(/^(\d+)[.,]0+$/, '$1');

/** The end of a message about a cell that {@link parsePosition} refused. */
export const NOT_A_POSITION = `is not a position. Write it in plain digits, up to ${MAX_POSITION}.`;
