import { lazyKernel, sum } from 'weft/plugin-kit';
import binary from '../../build/exact.wasm.js';
import { allocateChain, copyChain, viewChain, type SiteChain } from '../chain.ts';
import { genotypesByCombination, type Layout } from './layout.ts';

/** The data of one person, a duo or a trio, and the model to weigh them by. */
export interface Relatives {
  readonly chain: SiteChain;
  /** For each site, the probability of a crossover just before it. All 0 is the model of Kennedy (2009). */
  readonly crossovers: Float32Array;
  readonly layout: Layout;
  /** For each member of the layout, `[site][3]`. */
  readonly likelihoods: readonly Float32Array[];
}

/** The sum over all paths and alleles that explain the data, or the greatest term of that sum. */
export type Probability = 'total' | 'viterbi';

interface Exports {
  prepare(...settings: number[]): void;
  forward(stored: number, after: number): number;
  backward(priors: number, contexts: number): void;
}

const exactKernel = lazyKernel<Exports>(binary);

/** `[site][combination]`: the likelihood of the site's data, given the haplotypes' alleles. */
export function siteTables({ layout, likelihoods, crossovers }: Relatives): Float32Array {
  const size = 1 << layout.haplotypes;
  const tables = new Float32Array(crossovers.length * size).fill(1);
  genotypesByCombination(layout).forEach((genotypes, member) => {
    const own = likelihoods[member];
    for (let site = 0, at = 0; at < tables.length; site++) {
      for (let i = 0; i < size; i++) tables[at++] *= own[3 * site + genotypes[i]];
    }
  });
  return tables;
}

/** Runs the forward recursion, in O(K^haplotypes) a site, and keeps each site's state before or after its data. */
export function runForward(relatives: Relatives, probability: Probability, keep: 'before' | 'after') {
  const { chain, crossovers, layout } = relatives;
  const kernel = exactKernel();
  const sites = crossovers.length;
  const stored = allocateChain(kernel, sites, chain.founderCount);
  copyChain(chain, viewChain(kernel, stored, sites));
  const states = stored.width ** layout.haplotypes;
  kernel.exports.prepare(
    Number(probability === 'viterbi'),
    sites,
    stored.width,
    layout.haplotypes,
    sum(layout.transmitted.map((haplotype) => 1 << haplotype)),
    stored.address,
    kernel.put(crossovers),
    kernel.put(siteTables(relatives)),
    kernel.allocate(12 * (states + stored.width)),
  );
  const tensors = kernel.allocate(4 * states * sites);
  const logLikelihood = kernel.exports.forward(tensors, Number(keep === 'after'));
  return { kernel, tensors, states, width: stored.width, logLikelihood };
}

/** The natural logarithm of the probability of all the data. */
export function logLikelihood(relatives: Relatives, probability: Probability): number {
  return runForward(relatives, probability, 'before').logLikelihood;
}

/**
 * For each member, `[site][3]`: the likelihood of the data with that one genotype replaced by 0, 1 or 2, scaled
 * to a sum of 1. One forward and one backward pass give them all.
 */
export function predictGenotypes(relatives: Relatives, probability: Probability): Float32Array[] {
  const { layout, likelihoods } = relatives;
  const sites = relatives.crossovers.length;
  const size = 1 << layout.haplotypes;
  const { kernel, tensors } = runForward(relatives, probability, 'before');
  const address = kernel.allocate(4 * sites * size);
  kernel.exports.backward(tensors, address);
  const contexts = kernel.view(Float32Array, address, sites * size);
  const genotypes = genotypesByCombination(layout);
  const weights = new Float64Array(3);
  return genotypes.map((own, member) => {
    const predictions = new Float32Array(3 * sites);
    for (let site = 0; site < sites; site++) {
      weights.fill(0);
      for (let i = 0; i < size; i++) {
        let weight = contexts[site * size + i];
        for (let other = 0; other < genotypes.length; other++) {
          if (other !== member) weight *= likelihoods[other][3 * site + genotypes[other][i]];
        }
        weights[own[i]] =
          probability === 'total' ? weights[own[i]] + weight : Math.max(weights[own[i]], weight);
      }
      const total = weights[0] + weights[1] + weights[2];
      for (let g = 0; g < 3; g++) predictions[3 * site + g] = weights[g] / total;
    }
    return predictions;
  });
}
