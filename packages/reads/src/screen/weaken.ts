import { allocateFragments, trimFragments, type Fragments, type GenotypeLikelihoods } from '@weft/core';

/**
 * A filtered site keeps one poor read in half of the samples. That cannot sway their haplotypes, while a model still
 * learns which haplotypes the site goes with. Tuned on simulated rats with collapsed repeats.
 */
const WEAK = { quality: 8, share: 0.5 };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The observations that stay of one sample's `suspect` fragments, by site. Their alleles have no part in the choice. */
function pickWeak({ fragmentOffsets, sites }: Fragments, suspect: readonly number[], key: number): number[] {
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
      const draw = (site * GOLDEN + key * Math.SQRT2) % 1;
      return draw < WEAK.share ? own[Math.floor((draw / WEAK.share) * own.length)] : [];
    });
}

/** A copy in which the sites with a filter say little. A fragment that touches one may be another copy's as a whole. */
export function weakenFiltered(source: Fragments, filters: Uint8Array): Fragments {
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
    const weak = pickWeak(source, suspect, sampleOffsets[sample + 1] - sampleOffsets[sample]);
    let next = 0;
    // Fragments stay in the order of their first sites.
    const addWeakBefore = (site: number) => {
      for (; next < weak.length && sites[weak[next]] < site; next++) add(weak[next], weak[next] + 1, WEAK.quality);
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
