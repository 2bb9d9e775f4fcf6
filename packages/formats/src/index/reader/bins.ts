/** Two virtual offsets: of a chunk's first record, and of the end of its last. */
export const CHUNK_BYTES = 16;

/** The part of a BAI, TBI or CSI that follows its header. */
export interface BinTable {
  readonly view: DataView;
  /** Where the first contig begins. */
  readonly start: number;
  /** A CSI gives each bin an offset of its own, in place of a linear index. */
  readonly isCsi: boolean;
  readonly depth: number;
}

/**
 * Visits each chunk of the first contigs, by its place in the bytes, and gives the place at which they end. It throws a
 * RangeError if a count points beyond the bytes.
 */
export function walkChunks(
  { view, start, isCsi, depth }: BinTable,
  contigCount: number,
  visit: (contig: number, bin: number, at: number) => void,
): number {
  // A bin beyond the real ones holds statistics.
  const binCount = (8 ** (depth + 1) - 1) / 7;
  let at = start;
  const next = () => view.getUint32((at += 4) - 4, true);
  for (let contig = 0; contig < contigCount; contig++) {
    for (let bins = next(); bins > 0; bins--) {
      const bin = next();
      if (isCsi) at += 8;
      const end = CHUNK_BYTES * next() + at;
      if (end > view.byteLength) throw new RangeError('its counts do not fit its length');
      for (; bin < binCount && at < end; at += CHUNK_BYTES) visit(contig, bin, at);
      at = end;
    }
    if (!isCsi) at = 8 * next() + at;
  }
  return at;
}
