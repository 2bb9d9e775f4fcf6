/**
 * A population's haplotypes as a left-to-right HMM over founders. Founders change only between bins of
 * consecutive sites; with one site in each bin it is the model of Kennedy (2009).
 */
export interface HaplotypeChain {
  /** K. */
  readonly founderCount: number;
  /** The first site of each bin, and then the number of sites. */
  readonly binStarts: Uint32Array;
  /**
   * `[bin][from][to]`: τ, the probability of entering a bin on one founder after leaving the last on another.
   * A haplotype enters the first bin from founder 0.
   */
  readonly transitions: Float32Array;
  /** `[site][founder]`: θ, the probability of ALT. */
  readonly alleles: Float32Array;
}

/** The chains of a sample's two haplotypes, over the same bins. */
export type ChainPair = readonly [HaplotypeChain, HaplotypeChain];

export const binCount = ({ binStarts }: Pick<HaplotypeChain, 'binStarts'>) => binStarts.length - 1;

export const siteCount = ({ binStarts }: Pick<HaplotypeChain, 'binStarts'>) =>
  binStarts[binStarts.length - 1];

export function allocateChain(founderCount: number, binStarts: Uint32Array): HaplotypeChain {
  return {
    founderCount,
    binStarts,
    transitions: new Float32Array(binCount({ binStarts }) * founderCount * founderCount),
    alleles: new Float32Array(siteCount({ binStarts }) * founderCount),
  };
}
