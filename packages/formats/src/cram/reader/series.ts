// The values of a slice, which come from its external blocks byte by byte, or from its core block bit by bit.
import { sum } from '@weft/core';
import { CORE, type Encoding } from './compression-header.ts';
import { Cursor } from './cursor.ts';
import type { SliceMemory } from './slice-memory.ts';

/** The most bytes that a slice may unpack and decode to. */
const MOST_BYTES = 2 ** 30;

/** The unpacked blocks of a slice, end to end, so that any run of bytes is one number. */
export class SliceBytes {
  /** Runs that are decoded from the core block are added at its end. */
  bytes: Buffer;
  readonly memory: SliceMemory;
  #used: number;
  readonly #cursors = new Map<number, Cursor>();
  readonly #core: Cursor;
  #coreByte = 0;
  #coreBits = 0;

  constructor(blocks: ReadonlyMap<number, Uint8Array>, memory: SliceMemory) {
    this.bytes = Buffer.from(memory.blocks.take(sum([...blocks.values()].map(({ length }) => length))));
    this.memory = memory;
    this.#used = 0;
    for (const [id, block] of blocks) {
      this.bytes.set(block, this.#used);
      this.#cursors.set(id, new Cursor(this.bytes, this.#used, (this.#used += block.length)));
    }
    this.#core = this.cursorOf(CORE);
  }

  /** A block that nothing was written to may be left out. */
  cursorOf(block: number): Cursor {
    return this.#cursors.get(block) ?? new Cursor(this.bytes, 0, 0);
  }

  bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      if (this.#coreBits === 0) [this.#coreByte, this.#coreBits] = [this.#core.byte(), 8];
      value = (value << 1) | ((this.#coreByte >> --this.#coreBits) & 1);
    }
    return value;
  }

  /** The number of bits of one value before the first of the other. */
  run(bit: number): number {
    let count = 0;
    while (this.bits(1) === bit) count++;
    return count;
  }

  /** Room for `count` more bytes. */
  grow(count: number): number {
    const from = this.#used;
    if (count < 0 || (this.#used += count) > MOST_BYTES) throw new RangeError('a slice holds over 1 GiB');
    if (this.#used > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.#used);
    return from;
  }
}

/** Gives a function that reads one number from the core block. */
function coreReader(encoding: Encoding | undefined, data: SliceBytes, name: string): () => number {
  switch (encoding?.codec) {
    case 'huffman':
      return huffmanReader(encoding, data);
    case 'beta':
      return () => data.bits(encoding.bits) - encoding.offset;
    case 'gamma':
      return () => {
        const bits = data.run(0);
        return ((1 << bits) | data.bits(bits)) - encoding.offset;
      };
    case 'subexponential':
      return () => {
        const ones = data.run(1);
        const bits = encoding.bits + Math.max(0, ones - 1);
        return ((ones > 0 ? 1 << bits : 0) | data.bits(bits)) - encoding.offset;
      };
    default:
      return () => {
        throw new RangeError(`${name} has no encoding that weft knows for its kind of value`);
      };
  }
}

/** Canonical codes count up in the order of their lengths, and then of their symbols. */
function huffmanReader({ symbols, lengths }: Extract<Encoding, { codec: 'huffman' }>, data: SliceBytes) {
  const codes = symbols.map((symbol, i) => ({ symbol, length: lengths[i] }));
  codes.sort((a, b) => a.length - b.length || a.symbol - b.symbol);
  return () => {
    // What was read, less the code of the symbol at hand.
    let [excess, length] = [0, 0];
    for (const code of codes) {
      for (; length < code.length; length++) excess = 2 * excess + data.bits(1);
      if (excess-- === 0) return code.symbol;
    }
    throw new RangeError('a Huffman code stands for nothing');
  };
}

const onlySymbol = (encoding?: Encoding) =>
  encoding?.codec === 'huffman' && encoding.lengths.join() === '0' ? encoding.symbols[0] : undefined;

/** One data series or tag. It is one class for all encodings, so that the loop over records calls nothing polymorphic. */
export class Series {
  /** Of the last {@link array}. */
  length = 0;
  readonly #data: SliceBytes;
  readonly #external: Cursor | undefined;
  readonly #constant: number | undefined;
  readonly #fromCore: () => number;
  readonly #stop: number;
  readonly #lengths: Series | undefined;

  constructor(name: string, encoding: Encoding | undefined, data: SliceBytes) {
    const values = encoding?.codec === 'withLength' ? encoding.values : encoding;
    this.#data = data;
    this.#external = values && 'block' in values ? data.cursorOf(values.block) : undefined;
    this.#constant = onlySymbol(values);
    this.#fromCore = coreReader(values, data, name);
    this.#stop = values?.codec === 'withStop' ? values.stop : -1;
    this.#lengths = encoding?.codec === 'withLength' ? new Series(name, encoding.length, data) : undefined;
  }

  integer(): number {
    return this.#external ? this.#external.itf8() : (this.#constant ?? this.#fromCore());
  }

  byte(): number {
    return this.#external ? this.#external.byte() : (this.#constant ?? this.#fromCore()) & 255;
  }

  /** The place of the next `count` values among the slice's bytes. */
  bytes(count: number): number {
    if (this.#external) return this.#external.skip(count);
    const from = this.#data.grow(count);
    for (let at = from; at < from + count; at++) this.#data.bytes[at] = this.byte();
    return from;
  }

  /** The same of a value that has a length of its own. */
  array(): number {
    if (this.#lengths) return this.bytes((this.length = this.#lengths.integer()));
    const cursor = this.#external;
    if (!cursor || this.#stop < 0) throw new RangeError('a value of many bytes has no length');
    const { bytes, end } = cursor;
    let stop = cursor.at;
    while (stop < end && bytes[stop] !== this.#stop) stop++;
    this.length = stop - cursor.at;
    return cursor.skip(this.length + 1);
  }
}
