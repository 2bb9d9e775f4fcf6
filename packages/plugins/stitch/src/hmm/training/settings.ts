import type { Method } from '../chain.ts';

/** How a chain is fitted. */
export interface TrainingSettings {
  /** K. */
  readonly founderCount: number;
  /** G: generations since the founders. */
  readonly generations: number;
  readonly method: Method;
  /** At most; a fit that has settled stops sooner. */
  readonly rounds: number;
  /** With `pseudo-haploid`, this many of the last rounds are diploid. */
  readonly diploidRounds: number;
  /** Base pairs in a bin; without it, bins follow the expected switch rate. */
  readonly binWidth?: number;
  /** In cM/Mb: the starting rate where there is no map, and the bounds on the fitted rate. */
  readonly rate: number;
  readonly minRate: number;
  readonly maxRate: number;
  /** The least probability of either allele in a founder, and of drawing any founder. */
  readonly alleleFloor: number;
  readonly switchFloor: number;
  readonly maxFragmentRatio: number;
  /** If false, each observation is taken as a molecule of its own. */
  readonly readAware: boolean;
  /** Whether swapped, merged and unused founders are mended along the way. */
  readonly repair: boolean;
  /** Whether each block of samples meets founders fitted to the other blocks alone. */
  readonly crossFit: boolean;
}

/** The paper's bounds, and rounds enough for the repairs to settle. */
export const DEFAULT_TRAINING = {
  method: 'diploid',
  rounds: 40,
  diploidRounds: 0,
  rate: 0.5,
  minRate: 0.1,
  maxRate: 100,
  alleleFloor: 1e-4,
  switchFloor: 1e-4,
  maxFragmentRatio: 1000,
  readAware: true,
  repair: true,
  crossFit: true,
} as const satisfies Partial<TrainingSettings>;
