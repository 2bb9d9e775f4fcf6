import { seenAlleles } from '../sites/builder.ts';
import type { AllelePair } from './cells.ts';

/** How a record's alleles can stand to a site's, the best first. */
export const FITS = [
  'same',
  'swapped',
  'among other alleles',
  'strand-flipped',
  'strand-flipped and swapped',
  'one allele only',
  'different alleles',
  'absent',
] as const;

/** An index into {@link FITS}. Those below `DIFFERENT` are used. */
export type Fit = number;
export const [SAME, SWAPPED, AMONG_OTHERS, FLIPPED, FLIPPED_AND_SWAPPED, ONE_ALLELE, DIFFERENT, ABSENT] =
  FITS.keys();

export interface Comparison extends AllelePair {
  readonly fit: Fit;
}

const COMPLEMENTS: Readonly<Partial<Record<string, string>>> = { A: 'T', C: 'G', G: 'C', T: 'A' };
const AS_IS: Comparison = { fit: SAME, ref: 0, alt: 1 };
const NO_FIT: Comparison = { fit: DIFFERENT, ref: -1, alt: -1 };

/** An A/T or C/G SNP reads the same on both strands, so a flip there cannot be told from a swap. */
export const isPalindromic = (ref: string, alt: string) => COMPLEMENTS[ref] === alt;

/** Finds a site's REF and ALT among a record's alleles. */
export function compareAlleles(alleles: readonly string[], ref: string, alt: string): Comparison {
  const seen = seenAlleles(alleles);
  if (seen === 2 && alleles[0] === ref && alleles[1] === alt) return AS_IS;
  const pair = { ref: alleles.indexOf(ref), alt: alleles.indexOf(alt) };
  // AT>A and A>AT are different variants, so only SNPs can be swapped or flipped.
  const isSnp = ref.length === 1 && alt.length === 1;
  if (pair.ref >= 0 && pair.alt >= 0 && (isSnp || pair.ref === 0)) {
    return { fit: seen > 2 ? AMONG_OTHERS : SWAPPED, ...pair };
  }
  if (!isSnp) return NO_FIT;
  if (seen === 1 && Math.max(pair.ref, pair.alt) === 0) {
    const unseen = alleles.length > 1 ? 1 : -1;
    return { fit: ONE_ALLELE, ref: pair.ref === 0 ? 0 : unseen, alt: pair.alt === 0 ? 0 : unseen };
  }
  const flipped = {
    ref: alleles.indexOf(COMPLEMENTS[ref] ?? ''),
    alt: alleles.indexOf(COMPLEMENTS[alt] ?? ''),
  };
  if (seen !== 2 || flipped.ref < 0 || flipped.alt < 0) return NO_FIT;
  return { fit: flipped.ref === 0 ? FLIPPED : FLIPPED_AND_SWAPPED, ...flipped };
}
