import { allocateFragments, trimFragments, type Fragments, type GenotypeLikelihoods } from '@weft/core';

/**
 * A filtered site's reads keep so low a quality that they cannot sway a sample's haplotypes, while a model still
 * learns which haplotypes they go with. Tuned on simulated rats with collapsed repeats.
 */
const WEAK = { quality: 5, mostReads: 4 };

/** A copy in which the sites with a filter say little. */
export function weakenFiltered(source: Fragments, filters: Uint8Array): Fragments {
  const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = source;
  const target = allocateFragments(sampleOffsets.length - 1, fragmentOffsets.length - 1, sites.length);
  const [depths, seen] = [new Uint32Array(2 * filters.length), new Uint32Array(2 * filters.length)];
  let [fragments, at] = [0, 0];
  for (let sample = 0; sample + 1 < sampleOffsets.length; sample++) {
    const [first, end] = [sampleOffsets[sample], sampleOffsets[sample + 1]];
    depths.fill(0);
    seen.fill(0);
    for (let i = fragmentOffsets[first]; i < fragmentOffsets[end]; i++) depths[2 * sites[i] + alleles[i]]++;
    for (let f = first; f < end; f++) {
      for (let i = fragmentOffsets[f]; i < fragmentOffsets[f + 1]; i++) {
        const site = sites[i];
        // A fragment keeps its first base, by which the fragments are ordered, unless that is its only one.
        const isNeeded = i === fragmentOffsets[f] && i + 1 < fragmentOffsets[f + 1];
        const share = WEAK.mostReads / (depths[2 * site] + depths[2 * site + 1]);
        const isSpare =
          filters[site] > 0 &&
          seen[2 * site + alleles[i]]++ >= Math.round(share * depths[2 * site + alleles[i]]);
        if (isSpare && !isNeeded) continue;
        target.sites[at] = site;
        target.alleles[at] = alleles[i];
        target.qualities[at++] = isSpare
          ? 0
          : filters[site] > 0
            ? Math.min(WEAK.quality, qualities[i])
            : qualities[i];
      }
      if (at > target.fragmentOffsets[fragments]) target.fragmentOffsets[++fragments] = at;
    }
    target.sampleOffsets[sample + 1] = fragments;
  }
  return trimFragments(target);
}

/** What those reads leave of the least likely genotype. */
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
