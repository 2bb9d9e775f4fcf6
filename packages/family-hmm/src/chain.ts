import { padToVectors, type Kernel, type Span } from 'weft/plugin-kit';

/** The founder-haplotype HMM: from one site to the next a haplotype stays on its founder, or jumps to any. */
export interface Chain {
  /** K. */
  readonly founders: number;
  /** `[site][founder]`: the probability of ALT (ε in Kennedy 2009), never 0 or 1. */
  readonly alleles: Float32Array;
  /** `[site][founder]`: the probability of jumping to that founder just before the site. */
  readonly entries: Float32Array;
  /** For each site, the probability of no jump before it. It is 0 at the first. */
  readonly stays: Float32Array;
}

/** A chain in a kernel's memory, where its founders are padded to whole vectors. */
export interface StoredChain {
  readonly address: number;
  readonly width: number;
}

/** Room for a chain in a kernel. */
export function allocateChain(kernel: Kernel<unknown>, sites: number, founders: number): StoredChain {
  const width = padToVectors(founders);
  return { address: kernel.allocate(4 * sites * (2 * width + 1)), width };
}

/** The arrays of a stored chain, padding included, without a copy. */
export function viewChain(kernel: Kernel<unknown>, { address, width }: StoredChain, sites: number): Chain {
  const block = sites * width;
  const all = kernel.view(Float32Array, address, 2 * block + sites);
  return {
    founders: width,
    alleles: all.subarray(0, block),
    entries: all.subarray(block, 2 * block),
    stays: all.subarray(2 * block),
  };
}

/**
 * Copies a chain into one of any width. A spare founder is never entered, and has the first one's alleles so
 * that its backward probability cannot overflow.
 */
export function copyChain(source: Chain, target: Chain): void {
  const [from, to] = [source.founders, target.founders];
  target.stays.set(source.stays);
  for (let site = 0; site < source.stays.length; site++) {
    for (let k = 0; k < to; k++) {
      target.alleles[site * to + k] = source.alleles[site * from + (k < from ? k : 0)];
      target.entries[site * to + k] = k < from ? source.entries[site * from + k] : 0;
    }
  }
}

/** A chain of zeros. */
export function emptyChain(sites: number, founders: number): Chain {
  const block = () => new Float32Array(sites * founders);
  return { founders, alleles: block(), entries: block(), stays: new Float32Array(sites) };
}

/** The chain over some of its sites. It begins with the founders' shares at the first of them. */
export function sliceChain(chain: Chain, { from, to }: Span): Chain {
  const { founders } = chain;
  const entries = chain.entries.slice(from * founders, to * founders);
  const stays = chain.stays.slice(from, to);
  for (let site = from - 1; site >= 0 && stays[0] > 1e-6; site--) {
    for (let k = 0; k < founders; k++) entries[k] += stays[0] * chain.entries[site * founders + k];
    stays[0] *= chain.stays[site];
  }
  stays[0] = 0;
  return { founders, alleles: chain.alleles.subarray(from * founders, to * founders), entries, stays };
}

/** The log-probability that the chain emits a haplotype, along any path. */
export function haplotypeLogProbability(chain: Chain, haplotype: ArrayLike<number>): number {
  const { founders, alleles, entries, stays } = chain;
  const state = new Float64Array(founders);
  let logProbability = 0;
  for (let site = 0, mass = 1; site < stays.length; site++) {
    const stay = stays[site] / mass;
    mass = 0;
    for (let k = 0, at = site * founders; k < founders; k++, at++) {
      state[k] = (stay * state[k] + entries[at]) * (haplotype[site] ? alleles[at] : 1 - alleles[at]);
      mass += state[k];
    }
    logProbability += Math.log(mass);
  }
  return logProbability;
}
