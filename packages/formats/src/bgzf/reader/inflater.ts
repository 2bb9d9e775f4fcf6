import { crc32 } from 'node:zlib';
import { Kernel } from '@weft/core';
import binary from '../../../build/inflate.wasm.js';
import { MAX_BLOCK_BYTES } from './block.ts';

interface Exports {
  prepare(): void;
  inflate(from: number, to: number, start: number, length: number): number;
  shortenForCrc(data: number, length: number, work: number, remainder: number): number;
}

const INPUT_BYTES = 4 * MAX_BLOCK_BYTES;
/** More than the kernel writes beyond a block, or needs for the remainder of a checksum. */
const MARGIN = 8192;

/** Inflates and checks BGZF blocks in WebAssembly, at about two thirds of the cost of `node:zlib`. */
class Inflater {
  /** Where the compressed bytes are to be put. */
  readonly input: Buffer;
  readonly #memory: Buffer;
  readonly #exports: Exports;
  readonly #at: Record<'input' | 'output' | 'work' | 'remainder', number>;

  constructor() {
    const kernel = new Kernel<Exports>(binary);
    // A damaged block can be read 128 KiB beyond the input, which is why the rest lies after that.
    this.#at = {
      input: kernel.allocate(INPUT_BYTES),
      output: kernel.allocate(MAX_BLOCK_BYTES + MARGIN),
      work: kernel.allocate(MAX_BLOCK_BYTES + 2 * MARGIN) + MARGIN,
      remainder: kernel.allocate(MARGIN),
    };
    this.#memory = Buffer.from(kernel.view(Uint8Array, 0, 0).buffer);
    this.input = this.#memory.subarray(this.#at.input, this.#at.input + INPUT_BYTES);
    this.#exports = kernel.exports;
    this.#exports.prepare();
  }

  /** What a stretch of the input inflates to, if that is `length` bytes. The next call overwrites it. */
  inflate(from: number, to: number, length: number): Uint8Array | undefined {
    const { input, output } = this.#at;
    const sound = this.#exports.inflate(input + from, input + to, output, length);
    return sound ? this.#memory.subarray(output, output + length) : undefined;
  }

  /** The CRC-32 of what {@link inflate} gave. */
  checksum(data: Uint8Array): number {
    const { work, remainder } = this.#at;
    const length = this.#exports.shortenForCrc(data.byteOffset, data.length, work, remainder);
    return crc32(this.#memory.subarray(remainder, remainder + length));
  }
}

let inflater: Inflater | undefined;

/** The one inflater of this thread. */
export const threadInflater = (): Inflater => (inflater ??= new Inflater());
