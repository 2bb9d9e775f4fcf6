import { padToVectors, type Kernel, type Span } from 'weft/plugin-kit';

/** The founder-haplotype HMM: from one site to the next a haplotype stays on its founder, or switches to any. */
export interface SiteChain {
  /** K. */
  readonly founderCount: number;
  /** `[site][founder]`: the probability of ALT (ε in Kennedy 2009), never 0 or 1. */
  readonly alleles: Float32Array;
  /** `[site][founder]`: the probability of switching to that founder just before the site. */
  readonly switchTo: Float32Array;
  /** For each site, the probability of no switch before it. It is 0 at the first. */
  readonly noSwitch: Float32Array;
}

/** A chain in a kernel's memory, where its founders are padded to whole vectors. */
export interface StoredChain {
  readonly address: number;
  readonly width: number;
}

/** Room for a chain in a kernel. */
export function allocateChain(kernel: Kernel<unknown>, sites: number, founderCount: number): StoredChain {
  const width = padToVectors(founderCount);
  return { address: kernel.allocate(4 * sites * (2 * width + 1)), width };
}

/** The arrays of a stored chain, padding included, without a copy. */
export function viewChain(
  kernel: Kernel<unknown>,
  { address, width }: StoredChain,
  sites: number,
): SiteChain {
  const block = sites * width;
  const all = kernel.view(Float32Array, address, 2 * block + sites);
  return {
    founderCount: width,
    alleles: all.subarray(0, block),
    switchTo: all.subarray(block, 2 * block),
    noSwitch: all.subarray(2 * block),
  };
}

/**
 * Copies a chain into one of any width. A spare founder is never entered, and has the first one's alleles so
 * that its backward probability cannot overflow.
 */
export function copyChain(source: SiteChain, target: SiteChain): void {
  const [from, to] = [source.founderCount, target.founderCount];
  target.noSwitch.set(source.noSwitch);
  for (let site = 0; site < source.noSwitch.length; site++) {
    for (let k = 0; k < to; k++) {
      target.alleles[site * to + k] = source.alleles[site * from + (k < from ? k : 0)];
      target.switchTo[site * to + k] = k < from ? source.switchTo[site * from + k] : 0;
    }
  }
}

/** A chain of zeros. */
export function emptyChain(sites: number, founderCount: number): SiteChain {
  const block = () => new Float32Array(sites * founderCount);
  return { founderCount, alleles: block(), switchTo: block(), noSwitch: new Float32Array(sites) };
}

/** The chain over some of its sites. It begins with the founders' shares at the first of them. */
export function sliceChain(chain: SiteChain, { from, to }: Span): SiteChain {
  const { founderCount } = chain;
  const switchTo = chain.switchTo.slice(from * founderCount, to * founderCount);
  const noSwitch = chain.noSwitch.slice(from, to);
  for (let site = from - 1; site >= 0 && noSwitch[0] > 1e-6; site--) {
    for (let k = 0; k < founderCount; k++)
      switchTo[k] += noSwitch[0] * chain.switchTo[site * founderCount + k];
    noSwitch[0] *= chain.noSwitch[site];
  }
  noSwitch[0] = 0;
  return {
    founderCount,
    alleles: chain.alleles.subarray(from * founderCount, to * founderCount),
    switchTo,
    noSwitch,
  };
}

/** The log-probability that the chain emits a haplotype, along any path. */
export function haplotypeLogProbability(chain: SiteChain, haplotype: ArrayLike<number>): number {
  const { founderCount, alleles, switchTo, noSwitch } = chain;
  const state = new Float64Array(founderCount);
  let logProbability = 0;
  for (let site = 0, mass = 1; site < noSwitch.length; site++) {
    const stay = noSwitch[site] / mass;
    mass = 0;
    for (let k = 0, at = site * founderCount; k < founderCount; k++, at++) {
      state[k] = (stay * state[k] + switchTo[at]) * (haplotype[site] ? alleles[at] : 1 - alleles[at]);
      mass += state[k];
    }
    logProbability += Math.log(mass);
  }
  return logProbability;
}
