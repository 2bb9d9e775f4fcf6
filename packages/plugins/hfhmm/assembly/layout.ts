// Records of addresses that src/chain/kernel.ts writes, field by field in this order.

/** A founder chain, with its founders padded to `width`. */
@unmanaged
export class HaplotypeChain {
  width: usize;
  binCount: usize;
  /** The first site of each bin, and then the number of sites. */
  binStarts: usize;
  /** `[bin][from][to]`. */
  transitions: usize;
  /** `[bin][to][from]`. */
  reversed: usize;
  /** `[site][founder]`. */
  alleles: usize;

  firstSite(bin: usize): usize {
    return load<u32>(this.binStarts + 4 * bin);
  }

  /** Where a bin's matrix lies within `transitions`, or within an array of its shape. */
  matrixOffset(bin: usize): usize {
    return 4 * bin * this.width * this.width;
  }

  allelesAt(site: usize): usize {
    return this.alleles + 4 * site * this.width;
  }
}

/** Room for the recursions. Each is one matrix of states, or one for each bin. */
@unmanaged
export class Trellis {
  /** By bin: the states' probabilities given the evidence before the bin. */
  predicted: usize;
  /** By bin, after one for the state before the first: the same given the bin's own evidence too. */
  filtered: usize;
  /** The same given all the evidence, at the bin that the backward pass has reached. */
  smoothed: usize;
  scratch: usize;
}
