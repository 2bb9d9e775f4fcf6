import { gunzipSync } from 'node:zlib';
import { BAI, CSI } from '@gmod/bam';
import { isBgzf, readStart, type VirtualOffset } from '../../bgzf/reader/index.ts';
import { damagedIndex } from './find.ts';
import { memoryFile } from './memory-file.ts';

/** Negative if `a` is earlier in the file than `b`, and 0 if they are equal. */
export function compareOffsets(a: VirtualOffset, b: VirtualOffset): number {
  return a.blockPosition - b.blockPosition || a.dataPosition - b.dataPosition;
}

const earlier = (a: VirtualOffset, b: VirtualOffset) => (compareOffsets(a, b) <= 0 ? a : b);
const later = (a: VirtualOffset, b: VirtualOffset) => (compareOffsets(a, b) <= 0 ? b : a);

/** A part of a BAM: from a record to the end of a block. */
interface Stretch {
  readonly from: VirtualOffset;
  readonly lastBlock: number;
}

interface Extent {
  readonly from: VirtualOffset;
  readonly to: VirtualOffset;
}

type Parsed = Awaited<ReturnType<(BAI | CSI)['parse']>>;

/** A BAI's linear index has an entry for every 2^14 bases. */
const LINEAR_SHIFT = 14;

/** GMOD's parser believes every count, so a damaged one would have it loop or allocate without end. */
function hasBaiLayout(bytes: Buffer): boolean {
  let at = 4;
  const count = () => bytes.readUInt32LE((at += 4) - 4);
  for (let contigs = count(); contigs > 0; contigs--) {
    for (let bins = count(); bins > 0; bins--) {
      at += 4;
      const chunks = count();
      at += 16 * chunks;
    }
    const windows = count();
    at += 8 * windows;
  }
  // The number of reads without a place may follow.
  return at === bytes.length || at + 8 === bytes.length;
}

/** A BAI or CSI: where in a BAM the reads of a range are. */
export class BamIndex {
  readonly #path: string;
  readonly #index: BAI | CSI;
  readonly #parsed: Parsed;

  static async read(path: string): Promise<BamIndex> {
    const bytes = readStart(path);
    try {
      const compressed = isBgzf(bytes);
      // GMOD inflates a CSI without its checksums, so zlib goes first and throws if one fails.
      if (compressed) gunzipSync(bytes);
      else if (!hasBaiLayout(bytes)) throw new RangeError('the counts do not add up to its length');
      const index = new (compressed ? CSI : BAI)({ filehandle: memoryFile(bytes) });
      return new BamIndex(path, index, await index.parse());
    } catch (error) {
      throw damagedIndex(path, error);
    }
  }

  private constructor(path: string, index: BAI | CSI, parsed: Parsed) {
    this.#path = path;
    this.#index = index;
    this.#parsed = parsed;
  }

  get contigCount(): number {
    return this.#parsed.refCount;
  }

  /** From the first read to the end of the last that has a place; undefined if there is none. */
  extent(): Extent | undefined {
    let first: Extent | undefined;
    let last: Extent | undefined;
    for (let contig = 0; contig < this.contigCount && !first; contig++) first = this.#extentOf(contig);
    for (let contig = this.contigCount - 1; first && !last; contig--) last = this.#extentOf(contig);
    return first && last && { from: first.from, to: last.to };
  }

  /** The parts of the file, in order, that hold every read that overlaps a range (0-based, half-open). */
  async stretches(range: { contig: number; start: number; end: number }): Promise<Stretch[]> {
    const bins = this.#binsOf(range.contig);
    if (!bins) return [];
    if (!('linearBlockPositions' in bins)) {
      const chunks = await this.#index.blocksForRange(range.contig, range.start, range.end);
      return chunks.map(({ minv, maxv }) => ({ from: minv, lastBlock: maxv.blockPosition }));
    }
    const extent = this.#extentOf(range.contig);
    if (!extent) return [];
    const { linearBlockPositions, linearDataPositions } = bins;
    const entry = (i: number) =>
      i < 0 ? extent.from : { blockPosition: linearBlockPositions[i], dataPosition: linearDataPositions[i] };
    const window = Math.min(range.start >> LINEAR_SHIFT, linearBlockPositions.length - 1);
    // A BAI has no checksum. With the earlier of two entries, one that is damaged cannot lose reads.
    const from = earlier(entry(window - 1), entry(window));
    // Some writers leave zeros before the first read.
    return [{ from: from.blockPosition + from.dataPosition > 0 ? from : extent.from, lastBlock: Infinity }];
  }

  #extentOf(contig: number): Extent | undefined {
    const chunks = Object.values(this.#binsOf(contig)?.binIndex ?? {}).flat();
    if (chunks.length === 0) return undefined;
    return {
      from: chunks.reduce<VirtualOffset>((first, { minv }) => earlier(first, minv), chunks[0].minv),
      to: chunks.reduce<VirtualOffset>((last, { maxv }) => later(last, maxv), chunks[0].maxv),
    };
  }

  #binsOf(
    contig: number,
  ): ReturnType<Parsed['indices']> | ReturnType<Awaited<ReturnType<BAI['parse']>>['indices']> {
    try {
      return this.#parsed.indices(contig);
    } catch (error) {
      throw damagedIndex(this.#path, error);
    }
  }
}
