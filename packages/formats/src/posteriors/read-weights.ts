import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, sharedArray, type Fragments } from '@weft/core';

/** For each site, the reads of all samples that show each allele, each weighted by its quality. */
export interface ReadWeights {
  readonly ref: Float64Array;
  readonly alt: Float64Array;
}

/** Adds 1 - ε to the allele that a base shows and ε / 3 to the other, in `weights` if they are given. */
export function readWeights(
  { sites, alleles, qualities }: Fragments,
  siteCount: number,
  weights: ReadWeights = {
    ref: sharedArray(Float64Array, siteCount),
    alt: sharedArray(Float64Array, siteCount),
  },
): ReadWeights {
  const byAllele = [weights.ref, weights.alt];
  for (let i = 0; i < sites.length; i++) {
    byAllele[alleles[i]][sites[i]] += MATCH_LIKELIHOOD[qualities[i]];
    byAllele[alleles[i] ^ 1][sites[i]] += MISMATCH_LIKELIHOOD[qualities[i]];
  }
  return weights;
}
