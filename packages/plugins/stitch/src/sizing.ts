import { clamp, padToVectors, type Cost, type Shape, type WindowSize } from 'weft/plugin-kit';
import { blockCount, fineBins } from './hmm/index.ts';
import type { StitchOptions } from './options.ts';

/** Large cohorts get shorter windows, which keeps a window's memory level. */
const GENOTYPES_PER_WINDOW = 5e7;
const [FEWEST_SITES, MOST_SITES] = [3000, 10_000];
/** A sample's founders are told by its reads within about this distance. */
const FLANK_BASE_PAIRS = 200_000;
const [LEAST_FLANK, MOST_FLANK] = [100, 1000];

/** Likelihoods take memory for every genotype, and tell a sample's founders within few sites. */
const OF_LIKELIHOODS = { genotypes: 1.5e6, fewestSites: 1000, flank: 150 };

export function windowSize({ samples, sites, basePairs, hasLikelihoods }: Shape): WindowSize {
  if (hasLikelihoods) {
    const { genotypes, fewestSites, flank } = OF_LIKELIHOODS;
    return { sites: Math.round(clamp(genotypes / samples, fewestSites, MOST_SITES)), flank };
  }
  return {
    sites: Math.round(clamp(GENOTYPES_PER_WINDOW / samples, FEWEST_SITES, MOST_SITES)),
    flank: Math.round(clamp((FLANK_BASE_PAIRS * sites) / Math.max(1, basePairs), LEAST_FLANK, MOST_FLANK)),
  };
}

/** Stands in for K until it is tuned. */
const TYPICAL_FOUNDERS = 16;
const SITES_PER_COARSE_BIN = 16;

/** From the benchmark cohorts: time goes by the vectors that a step of the chain takes. */
export function cost(
  options: StitchOptions,
  shape: Shape & { readonly starts: number; readonly depth?: number },
): Cost {
  const { samples, sites, starts, depth = 0.5 } = shape;
  const row = padToVectors(options.founderCount === 'auto' ? TYPICAL_FOUNDERS : options.founderCount);
  const paired = options.method === 'diploid' || options.diploidRounds > 0;
  const stateFloats = paired ? (row * (row + 4)) / 2 : 4 * row;
  const [blocks, observations] = [blockCount(samples, sites), samples * sites * depth];
  const given = options.cellWidth && Math.min(sites, 1 + shape.basePairs / options.cellWidth);
  const [bins, coarseBins] = [given ?? sites / fineBins(depth).sites, given ?? sites / SITES_PER_COARSE_BIN];
  const placed =
    (shape.hasLikelihoods && paired ? 0 : 2 * 8 * observations) + 4 * samples * (bins + coarseBins);
  const perStart = 8 * sites * row * (blocks + 3) + 3 * samples * coarseBins * row;
  const roundSeconds = 1e-9 * (observations + samples * coarseBins) * (25 + 0.5 * stateFloats);
  return {
    windowBytes: placed + starts * perStart,
    threadBytes: 8 * bins * stateFloats + 40 * sites * row + (20 * observations) / blocks,
    cpuSeconds: starts * (options.rounds + 4) * roundSeconds,
  };
}
