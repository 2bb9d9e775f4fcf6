import type { FounderChain, TrainedChain } from './hmm/index.ts';
import type { ThinCohort } from './thin-cohort.ts';

/** A fitted STITCH model. */
export interface StitchParameters {
  /** The best first. They share their bins, and their posteriors are averaged. */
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

/** Version 1 of the saved parameters, in which `binStarts` has another name. */
export interface StoredParameters extends Omit<StitchParameters, 'starts'> {
  readonly starts: readonly (Omit<TrainedChain, 'chain'> & {
    readonly chain: Omit<FounderChain, 'binStarts'> & { readonly cellStarts: Uint32Array };
  })[];
}

export const toStored = (parameters: StitchParameters): StoredParameters => ({
  ...parameters,
  starts: parameters.starts.map(({ chain: { binStarts, ...chain }, ...start }) => ({
    ...start,
    chain: { ...chain, cellStarts: binStarts },
  })),
});

export const fromStored = (stored: StoredParameters): StitchParameters => ({
  ...stored,
  starts: stored.starts.map(({ chain: { cellStarts, ...chain }, ...start }) => ({
    ...start,
    chain: { ...chain, binStarts: cellStarts },
  })),
});

/** Gathers the starts of a fit. */
export function combineStarts(fits: readonly StoredParameters[]): StoredParameters {
  if (fits.length === 1) return fits[0];
  const score = ({ logLikelihoods }: Omit<TrainedChain, 'chain'>) =>
    logLikelihoods[logLikelihoods.length - 1];
  return { ...fits[0], starts: fits.flatMap((fit) => fit.starts).sort((a, b) => score(b) - score(a)) };
}
