// Where an assembly has one copy of a repeat, the reads of every copy pile up on it, and each sample shows their
// mixture. The constants were tuned on simulated rats with collapsed repeats, and tried on the real reads of people
// and of wild fish and on three GBS crosses.
import { range } from '@weft/core';
import type { SiteCounts } from './site-counts.ts';

/** Indices into `SITE_FILTERS`. */
const [REPEAT, MIXED_READS] = [1, 2];

const LEAST = { sites: 30, samples: 8 };
/** A deep site is so many standard deviations, and so many times, above the median. Its neighbours need less. */
const DEEP = { deviations: 3.2, times: 1.3 };
const NEIGHBOUR = { deviations: 1.2, times: 1.1, bases: 350 };
const DEEPER = { deviations: 0, times: 1.5 };
/** The log-likelihood ratio by which such a site is a repeat, and by which one near it is. */
const SAMENESS = { alone: 6, near: 1 };
/** Mixing is 0 in inbred lines, 1/2 under random mating, 2/3 in a backcross, and 1 if all samples are alike. */
const MIXING = { outbred: 0.5, hybrid: 0.58, margin: 0.12, deep: 0.72, any: 0.85 };
/** In standard errors: for all the deep sites together, for one of them, and for a site of any depth. */
const CLEAR = { together: 3, deep: 3.5, any: 6 };
/** At a rare allele, two or three samples with both alleles would be that many standard errors. */
const LEAST_MIXED_PAIRS = 6;

const median = (values: Float64Array) => values.toSorted()[values.length >> 1];

/** How often two reads of one sample differ, over how often two reads of the cohort do. */
function mixingOf(counts: SiteCounts, sites: readonly number[]) {
  let [seen, possible] = [0, 0];
  for (const site of sites) {
    const frequency = counts.altFrequency(site);
    seen += counts.mixedPairs[site];
    possible += counts.pairs[site] * 2 * frequency * (1 - frequency);
  }
  const mixing = seen / possible || 0;
  /** In standard errors. */
  const above = (usual: number) => (mixing - usual) / Math.sqrt((0.8 * Math.max(usual, 0.1)) / possible);
  return { mixing, above };
}

/** For consecutive sites of one contig, an index into `SITE_FILTERS`. */
export function screenSites(counts: SiteCounts, positions: ArrayLike<number>): Uint8Array {
  const { depths, samples } = counts;
  const filters = new Uint8Array(depths.length);
  const covered = range(0, depths.length).filter((site) => depths[site] > 0);
  if (covered.length < LEAST.sites) return filters;
  const logs = Float64Array.from(covered, (site) => Math.log(depths[site]));
  const centre = median(logs);
  const deviation = Math.max(
    1.4826 * median(logs.map((log) => Math.abs(log - centre))),
    Math.exp(-centre / 2),
  );
  const exceeds = (site: number, { deviations, times }: typeof DEEP) =>
    samples[site] >= LEAST.samples &&
    Math.log(depths[site]) - centre > Math.max(deviations * deviation, Math.log(times));

  // Repeats may be many, but are not among the shallower half.
  const usual = mixingOf(
    counts,
    covered.filter((site) => Math.log(depths[site]) <= centre),
  ).mixing;
  const deep = covered.filter((site) => exceeds(site, DEEP));
  // The targets of a capture are as deep, but their reads are no more mixed than others.
  const together = mixingOf(counts, deep);
  const areRepeats = together.mixing > usual + MIXING.margin && together.above(usual) > CLEAR.together;
  for (const site of areRepeats ? deep : []) filters[site] = REPEAT;
  for (const site of covered.filter((site) => !filters[site] && samples[site] >= LEAST.samples)) {
    // In a cross of two unlike parents, many sites are heterozygous in all.
    if (usual > MIXING.hybrid && Math.abs(counts.altFrequency(site) - 0.5) < 0.15) continue;
    if (counts.mixedPairs[site] < LEAST_MIXED_PAIRS) continue;
    const { mixing, above } = mixingOf(counts, [site]);
    const errors = above(Math.max(usual, MIXING.outbred));
    const isAlike = (mixing > MIXING.deep && errors > CLEAR.deep) || counts.sameness(site) > SAMENESS.alone;
    if (isAlike && exceeds(site, DEEPER)) filters[site] = REPEAT;
    else if (mixing > MIXING.any && errors > CLEAR.any) filters[site] = MIXED_READS;
  }
  const alike = covered.filter((site) => filters[site] === REPEAT);
  addNeighbours(
    filters,
    alike,
    positions,
    (site) => exceeds(site, DEEPER) && counts.sameness(site) > SAMENESS.near,
  );
  if (areRepeats) addNeighbours(filters, deep, positions, (site) => exceeds(site, NEIGHBOUR));
  return filters;
}

/** A repeat's fragments reach beyond it. */
function addNeighbours(
  filters: Uint8Array,
  repeats: readonly number[],
  positions: ArrayLike<number>,
  isDeep: (site: number) => boolean,
) {
  for (const repeat of repeats) {
    for (const step of [-1, 1]) {
      for (
        let site = repeat + step;
        Math.abs(positions[site] - positions[repeat]) <= NEIGHBOUR.bases;
        site += step
      )
        if (isDeep(site)) filters[site] = REPEAT;
    }
  }
}
