import { geneticPositions } from 'weft/plugin-kit';
import type { HaplotypeChain } from '../chain/chain.ts';
import { applyLikelihoods, predict, type Decoder } from '../decoders/predict.ts';
import type { LikelihoodWindow } from '../frequencies.ts';
import { ancestries } from './candidates.ts';
import { drawWindows, vote, type Vote } from './vote.ts';

/** The populations that samples may descend from. */
export interface Sources {
  readonly chains: readonly HaplotypeChain[];
  readonly voters: Uint8Array;
  /** The half-width of the widest voting window, in centimorgans. */
  readonly reach: number;
}

/** `[candidate][sample]`. */
function predictAll(decoder: Decoder, { chains }: Sources, ploidy: number, samples: readonly Float32Array[]) {
  return ancestries(chains.length, ploidy).map((ancestry) =>
    predict(
      decoder,
      ancestry.map((population) => chains[population]),
      samples,
    ),
  );
}

/** The local ancestry of samples of one ploidy, from their likelihoods; and the predictions behind it. */
export function inferAncestry(
  sources: Sources,
  window: LikelihoodWindow,
  ploidy: number,
  samples: readonly Float32Array[],
): { votes: Vote[]; predictions: Float32Array[][] } {
  const { chains, voters, reach } = sources;
  const windows = drawWindows(chains[0].binStarts, voters, geneticPositions(window), reach);
  const predictions = predictAll('posterior', sources, ploidy, samples);
  const votes = samples.map((likelihoods, i) =>
    vote(
      windows,
      predictions.map((all) => all[i]),
      likelihoods,
    ),
  );
  return { votes, predictions };
}

/** Each sample's posteriors under every ancestry, mixed by the support that each has locally. */
export function imputeByAncestry(
  decoder: Decoder,
  sources: Sources,
  window: LikelihoodWindow,
  ploidy: number,
  samples: readonly Float32Array[],
): Float32Array[] {
  const { binStarts } = sources.chains[0];
  const { votes, predictions } = inferAncestry(sources, window, ploidy, samples);
  const candidates = decoder === 'posterior' ? predictions : predictAll(decoder, sources, ploidy, samples);
  return samples.map((likelihoods, i) => {
    const mixed = new Float32Array(likelihoods.length);
    candidates.forEach((all, candidate) => {
      const posteriors = applyLikelihoods(all[i], likelihoods);
      for (let bin = 0; bin + 1 < binStarts.length; bin++) {
        const weight = votes[i].support[bin * candidates.length + candidate];
        for (let at = 3 * binStarts[bin]; at < 3 * binStarts[bin + 1]; at++)
          mixed[at] += weight * posteriors[at];
      }
    });
    return mixed;
  });
}
