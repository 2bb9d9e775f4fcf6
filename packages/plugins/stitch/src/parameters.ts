import type { TrainedChain } from './hmm/index.ts';
import type { ThinCohort } from './thin-cohort.ts';

/** A fitted STITCH model, as it is saved. */
export interface StitchParameters {
  /** The best first. They share their cells, and their posteriors are averaged. */
  readonly starts: readonly TrainedChain[];
  readonly generations: number;
  /** Present if the founders are the panel's own haplotypes. */
  readonly founderNames?: readonly string[];
  /** Present if the cohort had too few reads for its founders to be believed in full. */
  readonly thin?: ThinCohort;
}

export function founderNamesOf({ starts, founderNames }: StitchParameters): readonly string[] {
  return founderNames ?? Array.from({ length: starts[0].chain.founderCount }, (_, k) => `F${k + 1}`);
}

/** Gathers the starts of a fit. */
export function combineStarts(fits: readonly StitchParameters[]): StitchParameters {
  const score = ({ logLikelihoods }: TrainedChain) => logLikelihoods[logLikelihoods.length - 1];
  return { ...fits[0], starts: fits.flatMap((fit) => fit.starts).sort((a, b) => score(b) - score(a)) };
}
