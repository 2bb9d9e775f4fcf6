import { deflateRawSync } from 'node:zlib';
import { BgzfWriter } from '../../bgzf/writer/index.ts';
import { bamIndex, BinIndex, commitWithIndex } from '../../index/writer/index.ts';
import { encodeRecord, type Alignment } from './record.ts';

/** The header of one sample's BAM. */
export interface BamHeader {
  readonly sample: string;
  readonly contigs: readonly { readonly name: string; readonly length: number }[];
}

const READ_GROUP = '1';
const TAGS = Buffer.from(`RGZ${READ_GROUP}\0`);

/** Writes one sample's alignments, which must come in coordinate order, as a BAM with its index. */
export class BamWriter {
  readonly #output: BgzfWriter;
  readonly #index = new BinIndex();
  readonly #contigCount: number;

  constructor(path: string, header: BamHeader) {
    this.#contigCount = header.contigs.length;
    this.#output = new BgzfWriter(path, (data) => deflateRawSync(data, { level: 1 }));
    this.#output.write(encodeHeader(header));
    this.#output.flush();
  }

  add(alignment: Alignment): void {
    const { contig, position, bases } = alignment;
    const start = this.#output.offset;
    this.#output.write(encodeRecord(alignment, TAGS));
    this.#index.add(contig, position - 1, position - 1 + bases.length, start, this.#output.offset);
  }

  finish(): void {
    this.#output.end();
    commitWithIndex(this.#output.file, bamIndex(this.#index, this.#contigCount));
  }

  abort(): void {
    this.#output.abort();
  }
}

function encodeHeader({ sample, contigs }: BamHeader): Buffer {
  const int32 = (value: number) => Buffer.from(Int32Array.of(value).buffer);
  const withLength = (text: string) => [int32(Buffer.byteLength(text)), Buffer.from(text)];
  const lines = [
    '@HD\tVN:1.6\tSO:coordinate',
    ...contigs.map(({ name, length }) => `@SQ\tSN:${name}\tLN:${length}`),
    `@RG\tID:${READ_GROUP}\tSM:${sample}`,
  ];
  return Buffer.concat([
    Buffer.from('BAM\x01'),
    ...withLength(`${lines.join('\n')}\n`),
    int32(contigs.length),
    ...contigs.flatMap(({ name, length }) => [...withLength(`${name}\0`), int32(length)]),
  ]);
}
