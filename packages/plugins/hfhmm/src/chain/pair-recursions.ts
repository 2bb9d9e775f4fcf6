import { padToVectors } from 'weft/plugin-kit';
import { binCount, siteCount, type ChainPair } from './chain.ts';
import { allocateTrellis, openKernel, putChain } from './kernel.ts';

/**
 * The recursions of one sample after another under a pair of chains. Likelihoods and predictions are
 * `[site][3]`. It holds this thread's kernel until the next is made, and each result until the next call.
 */
export class PairRecursions {
  readonly kernel = openKernel();
  readonly #length: number;
  /** The addresses of the two chains, the trellis and the likelihoods. */
  readonly #inputs: [number, number, number, number];
  readonly #out: number;

  constructor([first, second]: ChainPair) {
    const { kernel } = this;
    const states = padToVectors(first.founderCount) * padToVectors(second.founderCount);
    const address = putChain(kernel, first);
    this.#length = 3 * siteCount(first);
    this.#inputs = [
      address,
      second === first ? address : putChain(kernel, second),
      allocateTrellis(kernel, binCount(first), states),
      kernel.allocate(4 * this.#length),
    ];
    this.#out = kernel.allocate(4 * this.#length);
  }

  /** Runs the forward pass, and gives the log-likelihood. */
  forward(likelihoods: Float32Array): number {
    this.#load(likelihoods);
    return this.kernel.exports.forward(...this.#inputs);
  }

  /** Each site's genotype probabilities given the evidence at all other sites. */
  predict(likelihoods: Float32Array): Float32Array {
    this.forward(likelihoods);
    this.kernel.exports.predict(...this.#inputs, this.#out);
    return this.kernel.view(Float32Array, this.#out, this.#length);
  }

  /** Each site's genotype probabilities given the genotypes picked greedily to its left. */
  predictGreedily(likelihoods: Float32Array): Float32Array {
    this.#load(likelihoods);
    this.kernel.exports.predictGreedily(...this.#inputs, this.#out);
    return this.kernel.view(Float32Array, this.#out, this.#length);
  }

  /** Adds the second haplotype's expected counts at these addresses, and gives the log-likelihood. */
  count(likelihoods: Float32Array, alleles: number, flows: number): number {
    const logLikelihood = this.forward(likelihoods);
    this.kernel.exports.countSample(...this.#inputs, alleles, flows);
    return logLikelihood;
  }

  #load(likelihoods: Float32Array): void {
    this.kernel.view(Float32Array, this.#inputs[3], this.#length).set(likelihoods);
  }
}
