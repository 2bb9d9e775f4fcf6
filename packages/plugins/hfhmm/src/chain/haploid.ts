import { allocateChain, type HaplotypeChain, type ChainPair } from './chain.ts';

// A haploid goes through the recursions of a diploid whose first haplotype is always REF. Its one allele is
// then the "genotype", 0 or 1.

export function haploidPair(chain: HaplotypeChain): ChainPair {
  const absent = allocateChain(1, chain.binStarts);
  absent.transitions.fill(1);
  return [absent, chain];
}

/** A haploid's likelihoods, with that of ALT in the middle too. */
export function toHaploidPair(likelihoods: Float32Array): Float32Array {
  const moved = likelihoods.slice();
  for (let at = 0; at < moved.length; at += 3) moved[at + 1] = moved[at + 2];
  return moved;
}

/** Moves the probability of ALT from the middle to the end, where a haploid's belongs. */
export function fromHaploidPair(probabilities: Float32Array): void {
  for (let at = 0; at < probabilities.length; at += 3) {
    probabilities[at + 2] += probabilities[at + 1];
    probabilities[at + 1] = 0;
  }
}
