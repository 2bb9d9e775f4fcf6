// Records of addresses that src/chain/kernel.ts writes, field by field in this order.

/** A founder chain, with its founders padded to `width`. */
@unmanaged
export class Chain {
  width: usize;
  cellCount: usize;
  /** The first site of each cell, and then the number of sites. */
  cellStarts: usize;
  /** `[cell][from][to]`. */
  transitions: usize;
  /** `[cell][to][from]`. */
  reversed: usize;
  /** `[site][founder]`. */
  alleles: usize;

  firstSite(cell: usize): usize {
    return load<u32>(this.cellStarts + 4 * cell);
  }

  /** Where a cell's matrix lies within `transitions`, or within an array of its shape. */
  matrixOffset(cell: usize): usize {
    return 4 * cell * this.width * this.width;
  }

  allelesAt(site: usize): usize {
    return this.alleles + 4 * site * this.width;
  }
}

/** Room for the recursions. Each is one matrix of states, or one for each cell. */
@unmanaged
export class Trellis {
  /** By cell: the states' probabilities given the evidence before the cell. */
  predicted: usize;
  /** By cell, after one for the state before the first: the same given the cell's own evidence too. */
  filtered: usize;
  /** The same given all the evidence, at the cell that the backward pass has reached. */
  smoothed: usize;
  scratch: usize;
}
