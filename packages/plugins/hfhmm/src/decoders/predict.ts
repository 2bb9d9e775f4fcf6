import type { HaplotypeChain, ChainPair } from '../chain/chain.ts';
import { fromHaploidPair, haploidPair, toHaploidPair } from '../chain/haploid.ts';
import { PairRecursions } from '../chain/pair-recursions.ts';
import { markovDecoder } from './markov.ts';

export const DECODERS = ['posterior', 'greedy', 'markov'] as const;
export type Decoder = (typeof DECODERS)[number];

function pairPredictor(decoder: Decoder, pair: ChainPair): (likelihoods: Float32Array) => Float32Array {
  if (decoder === 'markov') return markovDecoder(pair);
  const recursions = new PairRecursions(pair);
  return decoder === 'greedy' ? (own) => recursions.predictGreedily(own) : (own) => recursions.predict(own);
}

/**
 * From the likelihoods of samples that have one haplotype from each of `chains`, the weight that each site's
 * genotypes get from the other sites. Both are `[site][3]`.
 */
export function predict(
  decoder: Decoder,
  chains: readonly HaplotypeChain[],
  samples: readonly Float32Array[],
): Float32Array[] {
  const haploid = chains.length === 1;
  const predictor = pairPredictor(decoder, haploid ? haploidPair(chains[0]) : [chains[0], chains[1]]);
  return samples.map((likelihoods) => {
    const prediction = predictor(haploid ? toHaploidPair(likelihoods) : likelihoods).slice();
    if (haploid) fromHaploidPair(prediction);
    return prediction;
  });
}

/** Bayes' rule: turns each site's `weights` into its posterior. */
export function applyLikelihoods(weights: Float32Array, likelihoods: Float32Array): Float32Array {
  for (let at = 0; at < weights.length; at += 3) {
    const ref = weights[at] * likelihoods[at];
    const het = weights[at + 1] * likelihoods[at + 1];
    const alt = weights[at + 2] * likelihoods[at + 2];
    const total = ref + het + alt;
    weights[at] = ref / total;
    weights[at + 1] = het / total;
    weights[at + 2] = alt / total;
  }
  return weights;
}
