import type { VirtualOffset } from '../bgzf/reader/index.ts';
import { walkChunks } from '../index/reader/bins.ts';
import { readChunks } from '../text/bytes.ts';

/** One chunk of a bin: where it starts in the file, and the bin's last position. */
interface Chunk {
  readonly offset: bigint;
  readonly binEnd: number;
}

/** The tabix header's fields before the length of its names. */
const TABIX_FIELD_BYTES = 24;

/** What is needed of a TBI or CSI to start reading near a position. It throws a `RangeError` if it is damaged. */
export class VariantIndex {
  /** By number. The index of a BCF has none, as they are in the file's header. */
  readonly contigs: readonly string[] = [];
  readonly #bytes: Buffer;
  readonly #isCsi: boolean;
  readonly #shift: number = 14;
  readonly #depth: number = 5;
  readonly #firstContigAt: number;

  static async read(path: string): Promise<VariantIndex> {
    const chunks: Buffer[] = [];
    for await (const chunk of readChunks(path)) chunks.push(chunk);
    return new VariantIndex(Buffer.concat(chunks));
  }

  private constructor(bytes: Buffer) {
    const magic = bytes.toString('latin1', 0, 4);
    this.#bytes = bytes;
    this.#isCsi = magic === 'CSI\x01';
    if (!this.#isCsi && magic !== 'TBI\x01') throw new RangeError('not an index');
    const namesAt = (this.#isCsi ? 16 : 8) + TABIX_FIELD_BYTES + 4;
    const namesEnd = this.#isCsi ? 16 + bytes.readUInt32LE(12) : namesAt + bytes.readUInt32LE(namesAt - 4);
    if (namesEnd > namesAt) this.contigs = bytes.toString('utf8', namesAt, namesEnd - 1).split('\0');
    if (this.#isCsi) [this.#shift, this.#depth] = [bytes.readUInt32LE(4), bytes.readUInt32LE(8)];
    this.#firstContigAt = namesEnd + (this.#isCsi ? 4 : 0);
  }

  /** A record of the contig that comes no later than the first at or after `position`; undefined if it has none. */
  startOf(contig: number, position: number): VirtualOffset | undefined {
    const chunks = this.#chunksOf(contig).sort((a, b) => Number(a.offset - b.offset));
    // The file is sorted, so every record of a bin that ends before the position is earlier than those wanted.
    const chunk = chunks.findLast(({ binEnd }) => binEnd < position) ?? chunks.at(0);
    return (
      chunk && { blockPosition: Number(chunk.offset >> 16n), dataPosition: Number(chunk.offset & 0xffffn) }
    );
  }

  #chunksOf(wanted: number): Chunk[] {
    const chunks: Chunk[] = [];
    const view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
    const table = { view, start: this.#firstContigAt, isCsi: this.#isCsi, depth: this.#depth };
    walkChunks(table, wanted + 1, (contig, bin, at) => {
      if (contig === wanted) chunks.push({ offset: view.getBigUint64(at, true), binEnd: this.#endOf(bin) });
    });
    return chunks;
  }

  /** The last position of a bin. */
  #endOf(bin: number): number {
    let [level, first] = [0, 0];
    while (bin >= first + 8 ** level) first += 8 ** level++;
    return (bin - first + 1) * 2 ** (this.#shift + 3 * (this.#depth - level));
  }
}
