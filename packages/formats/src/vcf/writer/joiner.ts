import { gunzipSync } from 'node:zlib';
import { WeftError, type Sites } from '@weft/core';
import { BGZF_EOF, compressBlocks } from '../../bgzf/writer/index.ts';
import { OutputFile } from '../../files/index.ts';
import { BinIndex, commitWithIndex, vcfIndex, type IndexFile } from '../../index/writer/index.ts';
import type { Joiner, Records } from '../../posteriors/index.ts';
import { headerText, type Contig, type VcfHeader } from './header.ts';
import { isPlainVcf } from './line-writer.ts';

/** What sets one kind of file apart. */
interface Container {
  /** The header, as the file has it. */
  readonly head: Uint8Array;
  /** Makes the index, whose contigs are numbered as in `written`. A file without one is not compressed. */
  readonly index?: (index: BinIndex, written: readonly string[], longestContig: number) => IndexFile;
}

/** Copies records behind a header without recompressing them, and indexes the file. A stream gets no index. */
export class RecordJoiner implements Joiner<Records> {
  readonly #file: OutputFile;
  readonly #makeIndex: Container['index'];
  readonly #index = new BinIndex();
  readonly #longestContig: number;
  /** Declared, and not yet begun. */
  readonly #unwritten: Set<string>;
  readonly #written: string[] = [];
  #lastPosition = 0;

  constructor(path: string, contigs: readonly Contig[], { head, index }: Container) {
    this.#unwritten = new Set(contigs.map(({ name }) => name));
    this.#longestContig = contigs.reduce((most, { length = 0 }) => Math.max(most, length), 0);
    this.#makeIndex = index;
    this.#file = new OutputFile(path);
    this.#file.write(head);
  }

  append({ sites, bytes, offsets }: Records): void {
    if (sites.positions.length === 0) return;
    this.#checkOrder(sites);
    if (!this.#makeIndex) return this.#file.write(gunzipSync(bytes));
    const base = BigInt(this.#file.size) << 16n;
    sites.positions.forEach((position, i) => {
      const from = Math.max(0, position - 1);
      const [start, end] = [base + BigInt(offsets[i]), base + BigInt(offsets[i + 1])];
      this.#index.add(this.#written.length - 1, from, from + Math.max(1, sites.ref[i].length), start, end);
    });
    this.#file.write(bytes);
  }

  finish(): void {
    if (!this.#makeIndex) return this.#file.commit();
    this.#file.write(BGZF_EOF);
    commitWithIndex(this.#file, this.#makeIndex(this.#index, this.#written, this.#longestContig));
  }

  abort(): void {
    this.#file.abort();
  }

  /** An index of records that are out of order would silently lose some. */
  #checkOrder({ contig, positions }: Sites): void {
    if (contig !== this.#written.at(-1) && this.#unwritten.delete(contig)) {
      this.#written.push(contig);
      this.#lastPosition = 0;
    }
    for (const position of positions) {
      if (contig !== this.#written.at(-1) || position < this.#lastPosition) {
        this.abort();
        throw new WeftError(
          `Cannot write ${this.#file.path}: ${contig}:${position} is out of order, or its contig is not in the header.`,
        );
      }
      this.#lastPosition = position;
    }
  }
}

/** Joins records into a VCF: plain text if its name ends in `.vcf`, and else compressed and indexed. */
export class VcfJoiner extends RecordJoiner {
  constructor(path: string, header: VcfHeader) {
    const text = Buffer.from(headerText(header));
    super(
      path,
      header.contigs,
      isPlainVcf(path) ? { head: text } : { head: compressBlocks(text).bytes, index: vcfIndex },
    );
  }
}
