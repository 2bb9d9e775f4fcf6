import type { Pooled } from './pool.ts';

/** The share of Li and Stephens's mutation rate that is taken, and what errors of the panel come to. Tuned on the development panels. */
const MUTATION = { share: 0.3, least: 2e-5 };
/** The chance of lacking the copy's singleton, which may have arisen since the two parted. It falls with the square of an allele's count. Tuned on the same. */
const SINGLETON_LOSS = 0.35;

/** `[site][allele copied]`: the chance that a haplotype has the other allele. */
export function copyErrorsOf({ altCounts, firstBit, haplotypeCount }: Pooled, sites: number): Float32Array {
  const theta = 1 / (Math.log(haplotypeCount) + 0.5772);
  const mutation = Math.max(MUTATION.least, (MUTATION.share * theta) / 2 / (haplotypeCount + theta));
  // Someone has the allele of a site at which the panel has none, or it would be no site.
  const unseen = Math.max(mutation, 0.5 / (haplotypeCount + 1));
  const errorOf = (count: number) =>
    count === haplotypeCount ? unseen : mutation + SINGLETON_LOSS / Math.max(1, count) ** 2;
  const errors = new Float32Array(2 * sites).fill(0.5);
  for (let site = 0; site < sites; site++) {
    const alts = altCounts[firstBit + site];
    if (alts >= 0) [errors[2 * site], errors[2 * site + 1]] = [errorOf(haplotypeCount - alts), errorOf(alts)];
  }
  return errors;
}
