import { gunzipSync } from 'node:zlib';
import { BAI, CSI } from '@gmod/bam';
import { isBgzf, readStart, type VirtualOffset } from '../../bgzf/reader/index.ts';
import { damagedIndex } from './find.ts';
import { memoryFile } from './memory-file.ts';
import { compareOffsets, contigExtents, type Extent } from './offsets.ts';

/** A part of a BAM: from a record to the end of a block. */
interface Stretch {
  readonly from: VirtualOffset;
  readonly lastBlock: number;
}

/** A BAI's linear index has an entry for every 2^14 bases. */
const LINEAR_SHIFT = 14;

/** A BAI or CSI: where in a BAM the reads of a range are. */
export class BamIndex {
  readonly #path: string;
  readonly #bins: BAI | CSI;
  readonly #extents: readonly (Extent | undefined)[];

  constructor(path: string) {
    const bytes = readStart(path);
    const compressed = isBgzf(bytes);
    this.#path = path;
    this.#bins = new (compressed ? CSI : BAI)({ filehandle: memoryFile(bytes) });
    try {
      // zlib checks the checksums, which GMOD does not.
      this.#extents = contigExtents(compressed ? gunzipSync(bytes) : bytes);
    } catch (error) {
      throw damagedIndex(path, error);
    }
  }

  get contigCount(): number {
    return this.#extents.length;
  }

  /** Where the reads that have a place lie; undefined if there is none. */
  extent(): Extent | undefined {
    const [first, last] = [this.#extents.find(Boolean), this.#extents.findLast(Boolean)];
    return first && last && { from: first.from, to: last.to };
  }

  /** The parts of the file, in order, that hold every read that overlaps a range (0-based, half-open). */
  async stretches({
    contig,
    start,
    end,
  }: {
    contig: number;
    start: number;
    end: number;
  }): Promise<Stretch[]> {
    const extent = this.#extents[contig];
    if (!extent) return [];
    if (start >> LINEAR_SHIFT === 0) return [{ from: extent.from, lastBlock: Infinity }];
    try {
      if (this.#bins instanceof BAI) {
        const from = await linearOffset(this.#bins, contig, start);
        // Before a contig's first read, some writers leave zeros or the last contig's offsets.
        return [
          { from: from && compareOffsets(from, extent.from) > 0 ? from : extent.from, lastBlock: Infinity },
        ];
      }
      const chunks = await this.#bins.blocksForRange(contig, start, end);
      return chunks.map(({ minv, maxv }) => ({ from: minv, lastBlock: maxv.blockPosition }));
    } catch (error) {
      throw damagedIndex(this.#path, error);
    }
  }
}

/** A record at or before the first that reaches `start`; undefined for the contig's first. */
async function linearOffset(index: BAI, contig: number, start: number): Promise<VirtualOffset | undefined> {
  const { linearBlockPositions = [], linearDataPositions = [] } = (await index.parse()).indices(contig) ?? {};
  const window = Math.min(start >> LINEAR_SHIFT, linearBlockPositions.length - 1);
  if (window < 1) return undefined;
  // A BAI has no checksum. With the earlier of two entries, one that is damaged cannot lose reads.
  return [window - 1, window]
    .map((i) => ({ blockPosition: linearBlockPositions[i], dataPosition: linearDataPositions[i] }))
    .sort(compareOffsets)[0];
}
