/**
 * A population's haplotypes as a left-to-right HMM over founders. Founders change only between cells of
 * consecutive sites; with one site in each cell it is the model of Kennedy (2009).
 */
export interface Chain {
  /** K. */
  readonly founders: number;
  /** The first site of each cell, and then the number of sites. */
  readonly cellStarts: Uint32Array;
  /**
   * `[cell][from][to]`: τ, the probability of entering a cell on one founder after leaving the last on another.
   * A haplotype enters the first cell from founder 0.
   */
  readonly transitions: Float32Array;
  /** `[site][founder]`: θ, the probability of ALT. */
  readonly alleles: Float32Array;
}

/** The chains of a sample's two haplotypes, over the same cells. */
export type ChainPair = readonly [Chain, Chain];

export const cellCount = ({ cellStarts }: Pick<Chain, 'cellStarts'>) => cellStarts.length - 1;

export const siteCount = ({ cellStarts }: Pick<Chain, 'cellStarts'>) => cellStarts[cellStarts.length - 1];

export function allocateChain(founders: number, cellStarts: Uint32Array): Chain {
  return {
    founders,
    cellStarts,
    transitions: new Float32Array(cellCount({ cellStarts }) * founders * founders),
    alleles: new Float32Array(siteCount({ cellStarts }) * founders),
  };
}
