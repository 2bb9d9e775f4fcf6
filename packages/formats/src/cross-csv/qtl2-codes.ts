import { packCall } from '../genotypes/matrix.ts';

type Scheme = Readonly<Record<string, number>>;

const [FIRST, BOTH, SECOND] = [packCall(0, 0), packCall(0, 1), packCall(1, 1)];

export const MISSING_CODES = ['', '-', '--', 'NA', 'N', 'NN', '.', '?'];

/** R/qtl's own codes. D is "not BB" and C is "not AA", which are half calls. */
const R_QTL = { A: FIRST, H: BOTH, B: SECOND, D: packCall(0, -1), C: packCall(1, -1) };
const FROM_ZERO = { 0: FIRST, 1: BOTH, 2: SECOND };
const FROM_ONE = { 1: FIRST, 2: BOTH, 3: SECOND };

/** Codes made of two founders' letters, such as `SS SB BB` or `B H D`. */
function ofLetters(a: string, b: string): Scheme {
  return { [a]: FIRST, [a + a]: FIRST, H: BOTH, [a + b]: BOTH, [b + a]: BOTH, [b]: SECOND, [b + b]: SECOND };
}

/**
 * What each code means. R/qtl2 leaves that to a control file, so it is told from the codes that occur; undefined
 * if they fit no usual scheme. Of two letters, the earlier in the alphabet is the first allele.
 */
export function interpretCodes(codes: readonly string[]): Scheme | undefined {
  const [a, b] = [...new Set(codes.join('').match(/[A-GI-Z]/g))].sort();
  const schemes = [ofLetters('A', 'B'), b ? ofLetters(a, b) : {}, R_QTL, FROM_ONE, FROM_ZERO];
  return schemes.find((scheme) => codes.every((code) => Object.hasOwn(scheme, code)));
}
