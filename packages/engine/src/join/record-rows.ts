import { readAt, type Extent, type Scratch } from '@weft/store';
import type { TableFile } from './table-file.ts';

interface Entry extends Extent {
  /** The contig's place in the output. */
  readonly rank: number;
  readonly position: number;
}

const [TAB, NEWLINE] = Buffer.from('\t\n');

/**
 * The rows of one table that come from a genotype file's records. The file may be unsorted, so they wait on the disk,
 * and are then written among the windows' rows in genome order.
 */
export class RecordRows {
  readonly #scratch: Scratch;
  readonly #ranks: ReadonlyMap<string, number>;
  readonly #entries: Entry[] = [];
  #next = 0;

  constructor(scratch: Scratch, contigs: readonly string[]) {
    this.#scratch = scratch;
    this.#ranks = new Map(contigs.map((name, rank) => [name, rank]));
  }

  /** Takes the lines of one record. */
  add(contig: string, position: number, text: string): void {
    const extent = this.#scratch.append(Buffer.from(text));
    this.#entries.push({ rank: this.#ranks.get(contig) ?? 0, position, ...extent });
  }

  /** Call it after the last record. */
  sort(): void {
    this.#entries.sort((a, b) => a.rank - b.rank || a.position - b.position);
  }

  /** Writes a window's `lines`, each after the waiting rows that come before it. */
  writeAmong(file: TableFile, contig: string, lines: Uint8Array): void {
    const rank = this.#ranks.get(contig) ?? 0;
    const text = Buffer.from(lines.buffer, lines.byteOffset, lines.length);
    let written = 0;
    for (let at = 0; at < text.length && this.#isDue(rank, Infinity); at = text.indexOf(NEWLINE, at) + 1) {
      const from = text.indexOf(TAB, at) + 1;
      const position = parseInt(text.toString('latin1', from, from + 11));
      if (!this.#isDue(rank, position)) continue;
      file.addLines(text.subarray(written, at));
      written = at;
      while (this.#isDue(rank, position)) this.#writeNext(file);
    }
    file.addLines(text.subarray(written));
  }

  writeRest(file: TableFile): void {
    while (this.#next < this.#entries.length) this.#writeNext(file);
  }

  #isDue(rank: number, position: number): boolean {
    const entry = this.#entries.at(this.#next);
    return !!entry && (entry.rank - rank || entry.position - position) < 0;
  }

  #writeNext(file: TableFile): void {
    const { offset, length } = this.#entries[this.#next++];
    file.addLines(readAt(this.#scratch.descriptor, offset, length));
  }
}
