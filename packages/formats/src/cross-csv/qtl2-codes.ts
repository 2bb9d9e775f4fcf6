import { WeftError } from '@weft/core';
import { packCall } from '../genotypes/matrix.ts';
import { listNames } from '../text/errors.ts';

export const [FIRST, BOTH, SECOND] = [packCall(0, 0), packCall(0, 1), packCall(1, 1)];
/** "Not BB" and "not AA" are half calls. */
export const [NOT_SECOND, NOT_FIRST] = [packCall(0, -1), packCall(1, -1)];
export const UNCALLED = packCall(-1, -1);

export const MISSING_CODES = ['', '-', '--', 'NA', 'N', 'NN', '.', '?'];
export const KNOWN_CODES =
  'Use A, H and B; 1, 2 and 3; 0, 1 and 2; or pairs of two letters; and - or NA for missing.';

interface Scheme {
  readonly calls: Readonly<Record<string, number>>;
  /** What the two founders are called. */
  readonly letters: readonly string[];
}

const letters = ['A', 'B'];
const R_QTL = { letters, calls: { A: FIRST, H: BOTH, B: SECOND, D: NOT_SECOND, C: NOT_FIRST } };
const FROM_ZERO = { letters, calls: { 0: FIRST, 1: BOTH, 2: SECOND } };
const FROM_ONE = { letters, calls: { 1: FIRST, 2: BOTH, 3: SECOND } };

/** Codes made of two founders' letters, such as `SS SB BB` or `B H D`; `write.cross` adds `not SS`. */
function ofLetters(a: string, b: string): Scheme {
  const homozygotes = { [a]: FIRST, [a + a]: FIRST, [b]: SECOND, [b + b]: SECOND };
  const halves = { [`NOT ${b}${b}`]: NOT_SECOND, [`NOT ${a}${a}`]: NOT_FIRST };
  return { letters: [a, b], calls: { H: BOTH, [a + b]: BOTH, [b + a]: BOTH, ...homozygotes, ...halves } };
}

/**
 * The call for each of a file's codes, where nothing says what they mean: it is told from those that occur. Of two
 * letters, the earlier in the alphabet is the first allele.
 */
export function interpretCodes(
  path: string,
  codes: readonly string[],
): { calls: number[]; letters: readonly string[] } {
  const names = codes.map((code) => code.toUpperCase());
  // NN is a homozygote where N is a founder's letter.
  const hasN = names.some((code) => /^(N[B-MO-Z]|[B-MO-Z]N)$/.test(code));
  const used = names.filter((code) => !MISSING_CODES.includes(code) || (hasN && code === 'NN'));
  const spelt = used.filter((code) => code !== 'H').map((code) => code.replace(/^NOT /, ''));
  const [a, b] = [...new Set(spelt.join('').match(/[A-Z]/g))].sort();
  const schemes: Scheme[] = [
    ofLetters('A', 'B'),
    ...(b ? [ofLetters(a, b)] : []),
    R_QTL,
    FROM_ONE,
    FROM_ZERO,
  ];
  const scheme = schemes.find(({ calls }) => used.every((code) => Object.hasOwn(calls, code)));
  if (!scheme) {
    throw new WeftError(
      `${path} has the genotype codes ${listNames(used, 12)}, which fit no known scheme. ${KNOWN_CODES}`,
    );
  }
  return { ...scheme, calls: names.map((code) => (used.includes(code) ? scheme.calls[code] : UNCALLED)) };
}
