import { FLAG } from '@weft/formats/bam/reader';

/** Which reads and bases count as evidence, and how reads are joined into molecules. */
export interface ReadFilters {
  /** A read with any of these SAM flags is dropped. Unmapped reads always are. */
  readonly excludeFlags: number;
  readonly minBaseQuality: number;
  readonly minMappingQuality: number;
  /** Mates whose template (TLEN) is longer than this are dropped. */
  readonly maxInsertSize: number;
  /** Whether soft-clipped ends count as aligned. */
  readonly useSoftClips: boolean;
  /** Whether reads with one barcode (BX) are joined. */
  readonly linkBarcodes: boolean;
  /** The gap, in bases, that ends a barcode's molecule. */
  readonly maxBarcodeGap: number;
  /** The most molecules that a sample keeps at a site, in each of its files. */
  readonly maxDepth: number;
  /** Whether to allow for the C>T and G>A changes of ancient and bisulfite libraries, as each sample shows them. */
  readonly damage?: boolean;
  /** The share of reads kept, chosen by name so that mates stay together. */
  readonly keepFraction: number;
  /** Decides which those are. It has no effect when all are kept. */
  readonly seed: number;
}

export const DEFAULT_READ_FILTERS: ReadFilters = {
  excludeFlags: FLAG.secondary | FLAG.failedQc | FLAG.duplicate,
  minBaseQuality: 10,
  minMappingQuality: 20,
  maxInsertSize: 2000,
  useSoftClips: false,
  linkBarcodes: true,
  maxBarcodeGap: 50_000,
  maxDepth: 50,
  damage: false,
  keepFraction: 1,
  seed: 1,
};
