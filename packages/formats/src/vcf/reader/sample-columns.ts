import { counted } from '@weft/core';
import { NUMERIC_FIELDS, type Cells } from '../../genotypes/cells.ts';
import { GT, IGNORED, type FormatKeys } from '../../genotypes/spellings.ts';
import { decodeText } from '../../text/encoding.ts';
import { quote } from '../../text/errors.ts';
import { NEWLINE, SPACE, TAB } from '../../text/lines.ts';

const [COMMA, MINUS, DOT, SLASH, ZERO, COLON, BAR] = Buffer.from(',-./0:|');
/** By byte: the allele of `.`, `0` and `1`, and 2 for any other. */
const SHORT_ALLELES = Int8Array.from({ length: 256 }, (_, byte) => [-1, 2, 0, 1][byte - DOT] ?? 2);
const endsField = (byte: number) => byte === COLON || byte <= NEWLINE;

function fieldEnd(bytes: Buffer, at: number): number {
  while (!endsField(bytes[at])) at++;
  return at;
}

/** Parses the sample columns of VCF lines byte by byte, with no string or object for a cell. */
export class SampleColumnParser {
  #values = new Float64Array(64);
  #count = 0;

  /** Fills `cells` from the columns that start at `at`. Gives the cause if they are malformed. */
  parse(
    bytes: Buffer,
    at: number,
    keys: FormatKeys,
    alleles: readonly string[],
    samples: readonly string[],
    cells: Cells,
  ): string | undefined {
    const { codes, held, hasSpellings } = keys;
    const alleleCount = alleles.length;
    for (let sample = 0; sample < samples.length; sample++, at++) {
      if (bytes[at - 1] !== TAB || bytes[at] === NEWLINE) {
        return `there are cells for only ${sample} of ${counted(samples.length, 'sample')}. The file may be cut short.`;
      }
      for (let field = 0; ; field++, at++) {
        const code = field < codes.length ? codes[field] : IGNORED;
        const isHeld = hasSpellings && held[field] === 1;
        const from = at;
        if (code === IGNORED && !isHeld) at = fieldEnd(bytes, at);
        else if (code === GT) at = this.#call(bytes, at, alleleCount, sample, cells);
        else {
          at = this.#numbers(bytes, at, code >= 0 && NUMERIC_FIELDS[code] === 'AD');
          if (at < 0 && !cells.strictFields.includes(NUMERIC_FIELDS[code])) {
            at = fieldEnd(bytes, from);
            this.#count = 0;
          }
        }
        if (at < 0) {
          const value = quote(decodeText(bytes, from, fieldEnd(bytes, from)));
          return `${value} of sample ${quote(samples[sample])} is not a valid ${NUMERIC_FIELDS[code] ?? 'GT'} for ${counted(alleleCount, 'allele')}. Correct it.`;
        }
        if (isHeld) keys.hold(field, this.#values, this.#count);
        if (code >= 0) cells.setNumbers(sample, NUMERIC_FIELDS[code], this.#values, this.#count);
        if (bytes[at] !== COLON) break;
      }
      if (hasSpellings) keys.translate(cells, sample, alleles);
    }
    for (at--; bytes[at] === TAB || bytes[at] === SPACE;) at++;
    return bytes[at] === NEWLINE
      ? undefined
      : `there are more cells than the header's ${counted(samples.length, 'sample')}.`;
  }

  /** Gives the end of the field, or -1 if it is malformed. */
  #call(bytes: Buffer, at: number, alleleCount: number, sample: number, cells: Cells): number {
    // Nearly every call is of REF and the first ALT, such as 0/1, or is missing.
    const mark = bytes[at + 1];
    if ((mark === SLASH || mark === BAR) && endsField(bytes[at + 3])) {
      const first = SHORT_ALLELES[bytes[at]];
      const last = SHORT_ALLELES[bytes[at + 2]];
      if (first < 2 && last < 2) {
        cells.setCall(sample, first, last, 2, mark === BAR);
        return at + 3;
      }
    }
    return this.#anyCall(bytes, at, alleleCount, sample, cells);
  }

  #anyCall(bytes: Buffer, at: number, alleleCount: number, sample: number, cells: Cells): number {
    // VCF 4.4 may put a phase mark before the first allele.
    if (bytes[at] === SLASH || bytes[at] === BAR) at++;
    let first = -1;
    let [least, greatest] = [Infinity, -1];
    let phased = true;
    for (let ploidy = 1; ; ploidy++, at++) {
      let allele = bytes[at++] - ZERO;
      if (allele === DOT - ZERO) allele = -1;
      else if (allele < 0 || allele > 9) return -1;
      else while (bytes[at] >= ZERO && bytes[at] < ZERO + 10) allele = allele * 10 + bytes[at++] - ZERO;
      // The specification's own examples call allele 1 where ALT is missing.
      if (allele >= alleleCount && allele > 1) return -1;
      if (ploidy === 1) first = allele;
      [least, greatest] = [Math.min(least, allele), Math.max(greatest, allele)];
      if (bytes[at] === SLASH) phased = false;
      else if (bytes[at] !== BAR) {
        if (ploidy > 2) cells.setCall(sample, least, greatest, ploidy, false);
        else cells.setCall(sample, first, allele, ploidy, phased);
        while (bytes[at] === SPACE) at++;
        return endsField(bytes[at]) ? at : -1;
      }
    }
  }

  /** Reads a list into `#values`. Gives the end of the field, or -1 if it is malformed. */
  #numbers(bytes: Buffer, at: number, areCounts: boolean): number {
    for (let count = 0; ; at++) {
      const from = at;
      const isNegative = bytes[at] === MINUS;
      if (isNegative) at++;
      let value = 0;
      let digits = 0;
      let divisor = 1;
      for (; bytes[at] >= ZERO && bytes[at] < ZERO + 10; digits++) value = value * 10 + bytes[at++] - ZERO;
      if (bytes[at] === DOT) {
        for (at++; bytes[at] >= ZERO && bytes[at] < ZERO + 10; digits++, divisor *= 10) {
          value = value * 10 + bytes[at++] - ZERO;
        }
      }
      value = digits === 0 ? NaN : (isNegative ? -value : value) / divisor;
      if (bytes[at] !== COMMA && !endsField(bytes[at])) {
        while (bytes[at] !== COMMA && !endsField(bytes[at])) at++;
        const text = bytes.toString('latin1', from, at).trim();
        value = Number(text.replace(/inf(inity)?$/i, 'Infinity') || NaN);
        if (Number.isNaN(value) && !/^([+-]?nan|\.?)$/i.test(text)) return -1;
      }
      if (areCounts && value < 0) return -1;
      if (count === this.#values.length) this.#values = Float64Array.from([...this.#values, ...this.#values]);
      this.#values[count++] = value;
      this.#count = count;
      if (bytes[at] !== COMMA) return at;
    }
  }
}
