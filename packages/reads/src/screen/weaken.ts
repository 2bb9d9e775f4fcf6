import {
  allocateFragments,
  clamp,
  trimFragments,
  type Fragments,
  type GenotypeLikelihoods,
} from '@weft/core';

/**
 * A filtered site keeps about so many poor reads in all, and few of each sample. They cannot sway the samples' haplotypes,
 * while a model still learns which haplotypes the site goes with. Tuned on simulated rats with collapsed repeats, and
 * on the real reads of 30 wild fish.
 */
const WEAK = { quality: 6, reads: 150, ofSample: { least: 0.25, most: 4 } };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The reads that a sample keeps at such a site, on average, in a cohort of this size. */
export const weakReadsOf = (samples: number) =>
  clamp(WEAK.reads / samples, WEAK.ofSample.least, WEAK.ofSample.most);

/** The observations that stay of one sample's `suspect` fragments, by site. They keep the proportions of the alleles. */
function pickWeak(
  { fragmentOffsets, sites, alleles }: Fragments,
  suspect: readonly number[],
  { reads, key }: { reads: number; key: number },
): number[] {
  const bySite = new Map<number, number[]>();
  for (const f of suspect) {
    for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
      const own = bySite.get(sites[i]) ?? [];
      if (own.push(i) === 1) bySite.set(sites[i], own);
    }
  }
  return Array.from(bySite)
    .sort(([a], [b]) => a - b)
    .flatMap(([site, own]) => {
      const share = Math.min(1, reads / own.length);
      const draw = (site * GOLDEN + key * Math.SQRT2) % 1;
      return own
        .sort((a, b) => alleles[a] - alleles[b])
        .filter((_, i) => Math.floor(draw + (i + 1) * share) > Math.floor(draw + i * share));
    });
}

/** A copy in which the sites with a filter say little. A fragment that touches one may be another copy's as a whole. */
export function weakenFiltered(source: Fragments, filters: Uint8Array, reads: number): Fragments {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  const target = allocateFragments(sampleOffsets.length - 1, sites.length, sites.length);
  let [fragments, at] = [0, 0];
  function add(from: number, to: number, mostQuality: number): void {
    for (let i = from; i < to; i++, at++) {
      target.sites[at] = sites[i];
      target.alleles[at] = alleles[i];
      target.qualities[at] = Math.min(mostQuality, qualities[i]);
    }
    target.fragmentOffsets[++fragments] = at;
  }
  for (let sample = 0; sample + 1 < sampleOffsets.length; sample++) {
    const [sound, suspect]: number[][] = [[], []];
    for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
      let isSuspect = false;
      for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) isSuspect ||= filters[sites[i]] > 0;
      (isSuspect ? suspect : sound).push(f);
    }
    // A sample's draws depend on its own reads alone, and so not on the samples that it is loaded with.
    const weak = pickWeak(source, suspect, { reads, key: sampleOffsets[sample + 1] - sampleOffsets[sample] });
    let next = 0;
    // Fragments stay in the order of their first sites.
    const addWeakBefore = (site: number) => {
      for (; next < weak.length && sites[weak[next]] < site; next++)
        add(weak[next], weak[next] + 1, WEAK.quality);
    };
    for (const f of sound) {
      addWeakBefore(sites[fragmentOffsets[f]]);
      add(fragmentOffsets[f], fragmentOffsets[f + 1], Infinity);
    }
    addWeakBefore(Infinity);
    target.sampleOffsets[sample + 1] = fragments;
  }
  return trimFragments(target);
}

/** About what such a read leaves of the least likely genotype. */
const LEAST_LIKELIHOOD = 0.05;

/** The same for likelihoods, in place. */
export function weakenLikelihoods({ values }: GenotypeLikelihoods, filters: Uint8Array): void {
  filters.forEach((filter, site) => {
    for (let at = 3 * site; filter > 0 && at < values.length; at += 3 * filters.length) {
      const logs = [0, 1, 2].map((g) => Math.log(Math.max(1e-30, values[at + g])));
      const power = Math.log(LEAST_LIKELIHOOD) / Math.min(Math.log(LEAST_LIKELIHOOD), ...logs);
      for (let g = 0; g < 3; g++) values[at + g] = Math.exp(power * logs[g]);
    }
  });
}

/** The share of a model's word that stands at such a site. Of real fish's held-out reads there it foretold 0.3. */
const BELIEF = 0.4;

/** Draws one sample's `[site][3]` posteriors at the filtered sites towards the frequencies, in place. */
export function doubtFiltered(
  posteriors: Float32Array,
  { filters, frequencies }: { filters: Uint8Array; frequencies: Float32Array },
): void {
  for (let site = 0, at = 0; site < filters.length; site++, at += 3) {
    if (filters[site] === 0) continue;
    const p = frequencies[site];
    // A haploid, or a line that the model takes for inbred, stays homozygous.
    const half = posteriors[at + 1] > 0 ? p * (1 - p) : 0;
    posteriors[at] += (1 - BELIEF) * (1 - p - half - posteriors[at]);
    posteriors[at + 1] += (1 - BELIEF) * (2 * half - posteriors[at + 1]);
    posteriors[at + 2] += (1 - BELIEF) * (p - half - posteriors[at + 2]);
  }
}
