import type { PileUp } from './prior.ts';

/**
 * A site is rare if its minor allele has less than this share of the reads, and of its neighbours' mean share. The
 * second limit keeps the only sites that mark a seldom founder, as in a backcross. Tuned on the development cohorts.
 */
const RARE = { share: 0.01, ofNeighbours: 0.15, neighbours: 48 };

/** Most sites of a wild population are rare. They hardly tell founders apart, so the coarse rounds pass them over. */
export interface RareSites {
  readonly isRare: Uint8Array;
  /** Of their reads, by their frequencies alone. */
  readonly logLikelihood: number;
}

export function findRareSites({ frequencies, reads }: PileUp): RareSites {
  const minor = frequencies.map((frequency) => Math.min(frequency, 1 - frequency));
  const before = new Float64Array(minor.length + 1);
  minor.forEach((share, site) => (before[site + 1] = before[site] + share));
  const isRare = new Uint8Array(minor.length);
  let logLikelihood = 0;
  minor.forEach((share, site) => {
    const [from, to] = [
      Math.max(0, site - RARE.neighbours),
      Math.min(minor.length, site + RARE.neighbours + 1),
    ];
    if (share >= RARE.share || share * (to - from) >= RARE.ofNeighbours * (before[to] - before[from])) return;
    isRare[site] = 1;
    if (share > 0)
      logLikelihood += reads[site] * (share * Math.log(share) + (1 - share) * Math.log1p(-share));
  });
  return { isRare, logLikelihood };
}
