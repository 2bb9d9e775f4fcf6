import { clamp } from '@weft/core';

/**
 * The IMPUTE information measure of a site (Marchini and Howie 2010): one less the share of the binomial variance that
 * the posteriors leave open. `uncertainty` is the sum of the samples' posterior variances of the ALT count.
 */
export function infoScore(uncertainty: number, altFrequency: number, chromosomes: number): number {
  const binomial = chromosomes * altFrequency * (1 - altFrequency);
  return binomial > 0 ? clamp(1 - uncertainty / binomial, 0, 1) : 0;
}
