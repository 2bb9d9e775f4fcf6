import { gunzipSync } from 'node:zlib';
import { WeftError, type Sites } from '@weft/core';
import { BGZF_EOF, compressBlocks } from '../../bgzf/writer/index.ts';
import { OutputFile } from '../../files/index.ts';
import { BinIndex, commitWithIndex, vcfIndex } from '../../index/writer/index.ts';
import type { Joiner, Records } from '../../posteriors/index.ts';
import { headerText, type VcfHeader } from './header.ts';
import { isPlainVcf } from './line-writer.ts';

/**
 * Copies records behind a header without recompressing them, and indexes the file. A name that ends in `.vcf`
 * gets plain text instead, and a stream gets no index.
 */
export class VcfJoiner implements Joiner<Records> {
  readonly #file: OutputFile;
  readonly #plain: boolean;
  readonly #index = new BinIndex();
  readonly #longestContig: number;
  /** Declared, and not yet begun. */
  readonly #unwritten: Set<string>;
  readonly #written: string[] = [];
  #lastPosition = 0;

  constructor(path: string, header: VcfHeader) {
    const text = Buffer.from(headerText(header));
    this.#unwritten = new Set(header.contigs.map(({ name }) => name));
    this.#longestContig = header.contigs.reduce((most, { length = 0 }) => Math.max(most, length), 0);
    this.#plain = isPlainVcf(path);
    this.#file = new OutputFile(path);
    this.#file.write(this.#plain ? text : compressBlocks(text).bytes);
  }

  append({ sites, bytes, offsets }: Records): void {
    if (sites.positions.length === 0) return;
    this.#checkOrder(sites);
    if (this.#plain) return this.#file.write(gunzipSync(bytes));
    const base = BigInt(this.#file.size) << 16n;
    sites.positions.forEach((position, i) => {
      const from = Math.max(0, position - 1);
      const [start, end] = [base + BigInt(offsets[i]), base + BigInt(offsets[i + 1])];
      this.#index.add(this.#written.length - 1, from, from + Math.max(1, sites.ref[i].length), start, end);
    });
    this.#file.write(bytes);
  }

  finish(): void {
    if (this.#plain) return this.#file.commit();
    this.#file.write(BGZF_EOF);
    commitWithIndex(this.#file, vcfIndex(this.#index, this.#written, this.#longestContig));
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
