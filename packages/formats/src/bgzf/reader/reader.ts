import { WeftError } from '@weft/core';
import { blockBytes, EOF_MARKER, headerBytes, isBgzf, MAX_BLOCK_BYTES, TRAILER_BYTES } from './block.ts';
import { damagedFile, SeekableFile, truncatedFile } from './file.ts';
import { threadInflater } from './inflater.ts';

/** A place in a BGZF file: a block's offset in the file, and an offset in its data. */
export interface VirtualOffset {
  readonly blockPosition: number;
  readonly dataPosition: number;
}

const FIRST_READ_BYTES = 4096;

/** The stretch of a file that is in the inflater's input, which all readers of a thread share. */
const loaded = { file: undefined as SeekableFile | undefined, from: 0, to: 0 };

/** Reads a BGZF file block by block. Any damage, and a missing end, is an error that names the file. */
export class BgzfReader {
  readonly path: string;
  /** The length of the file. */
  readonly size: number;
  /** Where the data that were last read begin. */
  offset: VirtualOffset = { blockPosition: 0, dataPosition: 0 };
  readonly #file: SeekableFile;
  #data: Buffer | undefined;
  #position = 0;
  #skip = 0;

  constructor(path: string) {
    this.#file = new SeekableFile(path);
    this.path = path;
    this.size = this.#file.size;
    if (!this.#file.endsWith(EOF_MARKER)) {
      const foreign = this.size >= EOF_MARKER.length && !isBgzf(this.#file.read(0, 1024));
      this.close();
      throw foreign ? new WeftError(`${path} is not BGZF. Compress it with bgzip.`) : truncatedFile(path);
    }
  }

  /** The offset in the file of the block that is read next. */
  get nextPosition(): number {
    return this.#position;
  }

  /** Makes the next read go on from `offset`. */
  seek(offset: VirtualOffset): void {
    this.#position = offset.blockPosition;
    this.#skip = offset.dataPosition;
  }

  /** The next block's data, never empty, or undefined at the end. The next call overwrites them. */
  nextBlock(): Buffer | undefined {
    this.#data ??= Buffer.allocUnsafe(MAX_BLOCK_BYTES);
    const length = this.readBlockInto(this.#data, 0);
    return length > 0 ? this.#data.subarray(0, length) : undefined;
  }

  /** Puts the next block's data at `at`, where 64 KiB must be free, and gives their length: 0 at the end. */
  readBlockInto(target: Uint8Array, at: number): number {
    while (this.#position < this.size) {
      this.offset = { blockPosition: this.#position, dataPosition: this.#skip };
      const data = this.#inflateBlock().subarray(this.#skip);
      this.#skip = 0;
      target.set(data, at);
      if (data.length > 0) return data.length;
    }
    return 0;
  }

  /** Steps over the next block without inflating it, and gives the length that it states for its data. */
  skipBlock(): number {
    const { input } = threadInflater();
    const { end } = this.#loadBlock();
    this.#position = loaded.from + end;
    return input.readUInt32LE(end - 4);
  }

  close(): void {
    this.#file.close();
  }

  #inflateBlock(): Uint8Array {
    const inflater = threadInflater();
    const { input } = inflater;
    const { start, end } = this.#loadBlock();
    const length = input.readUInt32LE(end - 4);
    if (length > MAX_BLOCK_BYTES) throw this.#damaged('a block claims more than the 64 KiB that BGZF allows');
    if (length < this.#skip) throw this.#damaged('a block is shorter than the index says');
    const data = inflater.inflate(start + headerBytes(input, start), end - TRAILER_BYTES, length);
    if (!data) throw this.#damaged('a block does not inflate to its stated size');
    if (inflater.checksum(data) !== input.readUInt32LE(end - TRAILER_BYTES))
      throw this.#damaged('a block fails its checksum');
    this.#position += end - start;
    return data;
  }

  /** Makes sure that the next block is in the inflater's input, and says where. */
  #loadBlock(): { start: number; end: number } {
    const { input } = threadInflater();
    const position = this.#position;
    const goesOn = loaded.file === this.#file && position >= loaded.from && position <= loaded.to;
    // Read far ahead only for a reader that is streaming: one that wants a header would waste it.
    for (const ahead of goesOn ? [0, input.length] : [FIRST_READ_BYTES, MAX_BLOCK_BYTES]) {
      if (ahead > 0) {
        loaded.file = undefined;
        const length = this.#file.readInto(input.subarray(0, ahead), position);
        Object.assign(loaded, { file: this.#file, from: position, to: position + length });
      }
      const start = position - loaded.from;
      const length = blockBytes(input, start, loaded.to - loaded.from);
      const whole = length >= headerBytes(input, start) + TRAILER_BYTES && position + length <= loaded.to;
      if (whole) return { start, end: start + length };
    }
    throw this.#damaged('no whole BGZF block starts there');
  }

  #damaged(cause: string): WeftError {
    return damagedFile(this.path, this.#position, cause);
  }
}
