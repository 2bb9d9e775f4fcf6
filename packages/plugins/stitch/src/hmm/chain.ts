/**
 * A haplotype as a mosaic of founders. Sites are grouped into bins, and the founder can change only on entering
 * a bin; with one site to a bin this is the model of Davies et al. (2016).
 */
export interface FounderChain {
  /** K. */
  readonly founderCount: number;
  /** The first site of each bin, then the number of sites. */
  readonly binStarts: Uint32Array;
  /** θ, `[site][founder]`: the probability of ALT. */
  readonly founderAlleles: Float32Array;
  /** 1 - exp(-Gσ): the probability of drawing a founder afresh on entering each bin. It is 1 for the first. */
  readonly switchProbabilities: Float32Array;
  /** α, `[bin][founder]`: which founder is drawn. The first bin's row is π. */
  readonly switchTargets: Float32Array;
}

/**
 * How a diploid sample's two haplotypes are treated: jointly (time quadratic in K), one at a time given the other
 * (linear), or as identical. A haploid sample always has a single chain.
 */
export type Method = 'diploid' | 'pseudo-haploid' | 'inbred';

/** How fragments are weighed against a chain. */
export interface Inference {
  readonly method: Method;
  /** The most that one fragment may favour a founder over another. */
  readonly maxFragmentRatio: number;
}

/** The chains that a sample of this ploidy has. */
export function chainsOf(method: Method, ploidy: number): 1 | 2 {
  return method === 'inbred' || ploidy === 1 ? 1 : 2;
}
