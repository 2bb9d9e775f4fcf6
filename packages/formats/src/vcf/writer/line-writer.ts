import { BgzfWriter } from '../../bgzf/writer/index.ts';
import { OutputFile } from '../../files/index.ts';
import { BinIndex, commitWithIndex, vcfIndex } from '../../index/writer/index.ts';
import type { Joiner } from '../../posteriors/index.ts';

/** The header of a VCF, or one record with the positions that it covers, 1-based and both included. */
export interface VcfLine {
  /** With its line end. */
  readonly text: Uint8Array;
  readonly contig?: string;
  readonly start?: number;
  readonly end?: number;
}

/**
 * Writes lines that are already text, such as an edited copy of an input. The file is compressed unless its
 * name ends in `.vcf`, and indexed if its records turn out to be in order.
 */
export class VcfLineWriter implements Joiner<VcfLine> {
  readonly #output: OutputFile | BgzfWriter;
  readonly #index = new BinIndex();
  readonly #contigs = new Map<string, number>();
  #lastStart = 0;
  #sorted = true;

  constructor(path: string) {
    this.#output = isPlainVcf(path) ? new OutputFile(path) : new BgzfWriter(path);
  }

  append({ text, contig, start = 1, end = start }: VcfLine): void {
    const output = this.#output;
    if (contig === undefined || output instanceof OutputFile) return output.write(text);
    if (!this.#contigs.has(contig)) {
      this.#contigs.set(contig, this.#contigs.size);
      this.#lastStart = 0;
    }
    const current = this.#contigs.size - 1;
    this.#sorted &&= this.#contigs.get(contig) === current && start >= this.#lastStart;
    this.#lastStart = start;
    const { offset } = output;
    output.write(text);
    this.#index.add(current, Math.max(0, start - 1), Math.max(1, start, end), offset, output.offset);
  }

  finish(): void {
    if (this.#output instanceof OutputFile) return this.#output.commit();
    this.#output.end();
    commitWithIndex(
      this.#output.file,
      this.#sorted ? vcfIndex(this.#index, [...this.#contigs.keys()]) : undefined,
    );
  }

  abort(): void {
    this.#output.abort();
  }
}

/** Whether a name asks for a VCF that is not compressed. */
export function isPlainVcf(path: string): boolean {
  return /\.vcf$/i.test(path);
}
