import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32, inflateRawSync } from 'node:zlib';
import { WeftError } from '@weft/core';
import { blockBytes, EOF_MARKER, headerBytes, MAX_BLOCK_BYTES, TRAILER_BYTES } from './block.ts';

/** A place in a BGZF file: a block's offset in the file, and an offset in its data. */
export interface VirtualOffset {
  readonly blockPosition: number;
  readonly dataPosition: number;
}

/** Reads a BGZF file block by block. Any damage, and a missing end, is an error that names the file. */
export class BgzfReader {
  readonly path: string;
  /** The length of the file. */
  readonly size: number;
  /** Where the data that {@link nextBlock} last returned begin. */
  offset: VirtualOffset = { blockPosition: 0, dataPosition: 0 };
  readonly #descriptor: number;
  readonly #input = Buffer.allocUnsafe(MAX_BLOCK_BYTES);
  #position = 0;
  #skip = 0;

  constructor(path: string) {
    this.path = path;
    this.#descriptor = openSync(path, 'r');
    this.size = fstatSync(this.#descriptor).size;
    const tail = Buffer.alloc(EOF_MARKER.length);
    readSync(this.#descriptor, tail, 0, tail.length, Math.max(0, this.size - tail.length));
    if (!tail.equals(EOF_MARKER)) {
      this.close();
      throw new WeftError(
        `${path} is cut short: it lacks the BGZF end-of-file marker. Copy or make it again.`,
      );
    }
  }

  /** Makes {@link nextBlock} go on from `offset`. */
  seek(offset: VirtualOffset): void {
    this.#position = offset.blockPosition;
    this.#skip = offset.dataPosition;
  }

  /** The next block's data, never empty, or undefined at the end. The next call may overwrite them. */
  nextBlock(): Buffer | undefined {
    while (this.#position < this.size) {
      const input = this.#input;
      const got = readSync(this.#descriptor, input, 0, input.length, this.#position);
      const length = blockBytes(input, 0, got);
      if (length < TRAILER_BYTES || length > got) throw this.#damaged();
      let data: Buffer;
      try {
        data = inflateRawSync(input.subarray(headerBytes(input, 0), length - TRAILER_BYTES));
      } catch {
        throw this.#damaged();
      }
      if (data.length !== input.readUInt32LE(length - 4) || crc32(data) !== input.readUInt32LE(length - 8)) {
        throw this.#damaged();
      }
      this.offset = { blockPosition: this.#position, dataPosition: this.#skip };
      data = data.subarray(this.#skip);
      this.#skip = 0;
      this.#position += length;
      if (data.length > 0) return data;
    }
    return undefined;
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #damaged(): WeftError {
    return new WeftError(`${this.path} is damaged at byte ${this.#position}. Copy or make it again.`);
  }
}
