import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { writeFailure } from '@weft/formats/files';

/** Where some bytes are in a scratch file. */
export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** Disk space for what a window cannot keep in memory. The file has no name, so not even a kill leaves it. */
export class Scratch {
  readonly #folder: string;
  #descriptor?: number;
  #size = 0;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Any thread may read from it. */
  get descriptor(): number {
    this.#descriptor ??= this.#attempt(() => {
      const path = join(this.#folder, `scratch-${randomUUID()}`);
      const descriptor = openSync(path, 'wx+');
      unlinkSync(path);
      return descriptor;
    });
    return this.#descriptor;
  }

  append(view: ArrayBufferView): Extent {
    const extent = { offset: this.#size, length: view.byteLength };
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let done = 0; done < bytes.length;) {
      done += this.#attempt(() =>
        writeSync(this.descriptor, bytes, done, bytes.length - done, this.#size + done),
      );
    }
    this.#size += bytes.length;
    return extent;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeFailure(`a scratch file in ${this.#folder}`, error);
    }
  }
}
