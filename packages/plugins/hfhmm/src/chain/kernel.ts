import { lazyKernel, padToVectors, type Kernel } from 'weft/plugin-kit';
import binary from '../../build/hfhmm.wasm.js';
import { binCount, siteCount, type HaplotypeChain } from './chain.ts';

type Address = number;

/** The functions of `assembly/hfhmm.kernel.ts`, which documents them. */
interface Exports {
  countHaplotypes(
    chain: Address,
    trellis: Address,
    patterns: Address,
    rows: number,
    count: number,
    emissions: Address,
    usage: Address,
    flows: Address,
  ): number;
  forward(first: Address, second: Address, trellis: Address, likelihoods: Address): number;
  predict(first: Address, second: Address, trellis: Address, likelihoods: Address, out: Address): void;
  predictGreedily(
    first: Address,
    second: Address,
    trellis: Address,
    likelihoods: Address,
    out: Address,
  ): void;
  countSample(
    first: Address,
    second: Address,
    trellis: Address,
    likelihoods: Address,
    alleles: Address,
    flows: Address,
  ): void;
}

export type ChainKernel = Kernel<Exports>;

/** This thread's kernel, emptied. */
export const openKernel = lazyKernel<Exports>(binary);

/** Copies a chain into the kernel. The founders that pad it to whole vectors are never entered. */
export function putChain(kernel: ChainKernel, chain: HaplotypeChain): Address {
  const { founderCount } = chain;
  const [width, bins, sites] = [padToVectors(founderCount), binCount(chain), siteCount(chain)];
  const matrices = bins * width * width;
  const [transitions, reversed, alleles] = [matrices, matrices, sites * width].map((n) =>
    kernel.allocate(4 * n),
  );
  const forwards = kernel.view(Float32Array, transitions, matrices);
  const backwards = kernel.view(Float32Array, reversed, matrices);
  for (let bin = 0, at = 0; bin < bins; bin++) {
    const matrix = bin * width * width;
    for (let from = 0; from < founderCount; from++) {
      for (let to = 0; to < founderCount; to++, at++) {
        forwards[matrix + from * width + to] = backwards[matrix + to * width + from] = chain.transitions[at];
      }
    }
  }
  const padded = kernel.view(Float32Array, alleles, sites * width).fill(0.5);
  for (let site = 0, at = 0; site < sites; site++) {
    for (let k = 0; k < founderCount; k++) padded[site * width + k] = chain.alleles[at++];
  }
  return kernel.put(Uint32Array.of(width, bins, kernel.put(chain.binStarts), transitions, reversed, alleles));
}

/** Makes room for the recursions over `bins` matrices of `states` each. */
export function allocateTrellis(kernel: ChainKernel, bins: number, states: number): Address {
  return kernel.put(Uint32Array.from([bins, bins + 1, 1, 1], (count) => kernel.allocate(4 * count * states)));
}
