import { range, UNKNOWN_ALLELE, type GenotypeLikelihoods, type Panel, type Window } from 'weft/plugin-kit';

export type LikelihoodWindow = Window<GenotypeLikelihoods>;

/** Half an allele of each kind is added, so that a site that never varies can still do so. */
const PRIOR_ALLELES = 0.5;
const COHORT_ROUNDS = 20;

/** One sample's likelihoods, `[site][3]`. */
export function likelihoodsOf({ evidence, sites }: LikelihoodWindow, sample: number): Float32Array {
  const length = 3 * sites.positions.length;
  return evidence.values.subarray(sample * length, (sample + 1) * length);
}

/** Whether the three likelihoods at `at` say anything. */
export const hasEvidence = (values: Float32Array, at: number) =>
  values[at] !== values[at + 1] || values[at] !== values[at + 2];

/** How many haplotypes of a panel have a known allele at a site, and how many have ALT. */
export function countPanel(
  { alleles, haplotypeSamples }: Panel,
  site: number,
): { known: number; alt: number } {
  const { length } = haplotypeSamples;
  let [known, alt] = [0, 0];
  for (let i = site * length; i < (site + 1) * length; i++) {
    if (alleles[i] === UNKNOWN_ALLELE) continue;
    known++;
    alt += alleles[i];
  }
  return { known, alt };
}

/** The frequency of ALT at each site: over all the panels, or without any, in the cohort. */
export function altFrequencies(window: LikelihoodWindow): Float64Array {
  const { panels, sites } = window;
  if (panels.length === 0) return cohortFrequencies(window);
  return Float64Array.from(sites.positions, (_, site) => {
    let [known, alt] = [2 * PRIOR_ALLELES, PRIOR_ALLELES];
    for (const counts of panels.map((panel) => countPanel(panel, site))) {
      known += counts.known;
      alt += counts.alt;
    }
    return alt / known;
  });
}

/** By EM under Hardy-Weinberg proportions. */
function cohortFrequencies(window: LikelihoodWindow): Float64Array {
  const count = window.sites.positions.length;
  let frequencies = new Float64Array(count).fill(0.5);
  for (let round = 0; round < COHORT_ROUNDS; round++) {
    const alts = new Float64Array(count).fill(PRIOR_ALLELES);
    const totals = new Float64Array(count).fill(2 * PRIOR_ALLELES);
    for (const sample of range(0, window.samples.length)) {
      const [values, ploidy] = [likelihoodsOf(window, sample), window.ploidy[sample]];
      for (let site = 0, at = 0; site < count; site++, at += 3) {
        if (!hasEvidence(values, at)) continue;
        const [p, q] = [frequencies[site], 1 - frequencies[site]];
        const ref = values[at] * (ploidy === 1 ? q : q * q);
        const het = ploidy === 1 ? 0 : values[at + 1] * 2 * p * q;
        const alt = values[at + 2] * (ploidy === 1 ? p : p * p);
        alts[site] += (ploidy * (het / 2 + alt)) / (ref + het + alt);
        totals[site] += ploidy;
      }
    }
    frequencies = alts.map((alt, site) => alt / totals[site]);
  }
  return frequencies;
}
