import { isGap, isUnseenAllele, seenAlleles, trimmed } from '../sites/alleles.ts';
import type { SiteAlleles } from './site-decoder.ts';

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

export interface Comparison extends SiteAlleles {
  readonly fit: Fit;
}

const COMPLEMENTS: Readonly<Partial<Record<string, string>>> = { A: 'T', C: 'G', G: 'C', T: 'A' };
const AS_IS: Comparison = { fit: SAME, ref: 0, alt: 1 };
export const NO_FIT: Comparison = { fit: DIFFERENT, ref: -1, alt: -1 };

/** An A/T or C/G SNP reads the same on both strands, so a flip there cannot be told from a swap. */
export const isPalindromic = (ref: string, alt: string) => COMPLEMENTS[ref] === alt;

/** Fits of one rank are alike in worth: their records are repeats of each other. */
const rankOf = (fit: Fit) => (fit <= AMONG_OTHERS ? SAME : fit === FLIPPED_AND_SWAPPED ? FLIPPED : fit);

/** Whether a record that fits so is used, at a site whose best record fits as `best`. */
export const isAsGood = (fit: Fit, best: Fit) => fit < DIFFERENT && rankOf(fit) === rankOf(best);

const indicesOf = (alleles: readonly string[], isWanted: (allele: string, index: number) => boolean) =>
  [...alleles.keys()].filter((i) => isWanted(alleles[i], i));

/** Finds a SNP's REF and ALT among a record's alleles, as they read at its base. There, several may be alike. */
export function compareSnp(alleles: readonly string[], ref: string, alt: string): Comparison {
  const seen = seenAlleles(alleles);
  if (seen === 2 && alleles[0] === ref && alleles[1] === alt) return AS_IS;
  const pair = { ref: alleles.indexOf(ref), alt: alleles.indexOf(alt) };
  if (pair.ref >= 0 && pair.alt >= 0) {
    const [asRef, asAlt] = [pair.ref, pair.alt].map((first) =>
      indicesOf(alleles, (allele, i) => allele === alleles[first] && i > first),
    );
    const fit = seen > 2 + asRef.length + asAlt.length ? AMONG_OTHERS : pair.ref === 0 ? SAME : SWAPPED;
    return { fit, ...pair, ...(asRef.length > 0 && { asRef }), ...(asAlt.length > 0 && { asAlt }) };
  }
  if (seen === 1 && Math.max(pair.ref, pair.alt) === 0) {
    const unseen = alleles.length > 1 ? 1 : -1;
    return { fit: ONE_ALLELE, ref: pair.ref === 0 ? 0 : unseen, alt: pair.alt === 0 ? 0 : unseen };
  }
  const flipped = {
    ref: alleles.indexOf(COMPLEMENTS[ref] ?? ''),
    alt: alleles.indexOf(COMPLEMENTS[alt] ?? ''),
  };
  if (seen - alleles.filter(isGap).length !== 2 || flipped.ref < 0 || flipped.alt < 0) return NO_FIT;
  return { fit: flipped.ref === 0 ? FLIPPED : FLIPPED_AND_SWAPPED, ...flipped };
}

/**
 * Finds an indel or a symbolic ALT among a record's, however they are padded at the end. AT>A and A>AT are different
 * variants, so there is no swap. To carry any other ALT is not to carry this one.
 */
export function compareIndel(alleles: readonly string[], ref: string, alt: string): Comparison {
  const wanted = String(trimmed(ref, alt));
  const index = alleles.findIndex((allele, i) => i > 0 && String(trimmed(alleles[0], allele)) === wanted);
  if (index < 0) return NO_FIT;
  const asRef = indicesOf(alleles, (allele, i) => i > 0 && i !== index && !isUnseenAllele(allele));
  return asRef.length > 0 ? { fit: AMONG_OTHERS, ref: 0, alt: index, asRef } : { ...AS_IS, alt: index };
}
