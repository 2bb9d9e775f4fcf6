import { OutputFile } from '../../files/index.ts';
import { BGZF_EOF, BLOCK_BYTES, compressBlocks, type Deflate } from './blocks.ts';

/** Writes a BGZF file a little at a time, with the guarantees of an {@link OutputFile}. */
export class BgzfWriter {
  readonly file: OutputFile;
  readonly #deflate: Deflate | undefined;
  readonly #waiting = new Uint8Array(BLOCK_BYTES);
  #length = 0;

  constructor(path: string, deflate?: Deflate) {
    this.file = new OutputFile(path);
    this.#deflate = deflate;
  }

  /** The virtual offset of the next byte to be written. */
  get offset(): bigint {
    return (BigInt(this.file.size) << 16n) + BigInt(this.#length);
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let from = 0; from < bytes.length;) {
      const part = bytes.subarray(from, from + BLOCK_BYTES - this.#length);
      this.#waiting.set(part, this.#length);
      this.#length += part.length;
      from += part.length;
      if (this.#length === BLOCK_BYTES) this.flush();
    }
  }

  /** Ends the current block. */
  flush(): void {
    this.file.write(compressBlocks(this.#waiting.subarray(0, this.#length), this.#deflate).bytes);
    this.#length = 0;
  }

  /** Writes the last block and the end marker, and leaves {@link file} to be committed. */
  end(): void {
    this.flush();
    this.file.write(BGZF_EOF);
  }

  commit(): void {
    this.end();
    this.file.commit();
  }

  abort(): void {
    this.file.abort();
  }
}
