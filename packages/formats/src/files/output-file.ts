import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { destinationOf, type Destination } from './destination.ts';
import { codeOf, writeFailure } from './failure.ts';
import { temporaryIn } from './temporaries.ts';

/** How an {@link OutputFile} is written. */
export interface OutputOptions {
  /** False skips the wait for the disk. It is for a file whose damage by a power cut would be noticed. */
  readonly sync?: boolean;
}

/**
 * A file that bears its name only once it is whole; until then, an older one of that name is untouched.
 * Standard output (`-`), pipes and devices are written directly. A failure removes what was written, and is a
 * `WeftError` that names the path.
 */
export class OutputFile {
  readonly path: string;
  /** The number of bytes written so far. */
  size = 0;
  readonly #destination: Destination;
  readonly #sync: boolean;
  #descriptor: number | undefined;
  #temporary: string | undefined;

  constructor(path: string, { sync = true }: OutputOptions = {}) {
    this.path = path;
    this.#sync = sync;
    const destination = this.#attempt(() => destinationOf(path));
    this.#destination = destination;
    this.#descriptor = this.#attempt(() => {
      if (destination.kind === 'descriptor') return destination.descriptor;
      if (destination.kind === 'device') return openSync(path, 'w');
      this.#temporary = temporaryIn(dirname(destination.target));
      // A file that was private stays so.
      return openSync(this.#temporary, 'w', destination.mode);
    });
  }

  /** Whether it is a pipe or the like, which can have no index beside it. */
  get isStream(): boolean {
    return this.#destination.kind !== 'file';
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.#attempt(() => writeAll(this.#open(), bytes));
    this.size += bytes.length;
  }

  /** Replaces bytes that were written earlier. */
  overwrite(offset: number, bytes: Uint8Array): void {
    this.#attempt(() => writeSync(this.#open(), bytes, 0, bytes.length, offset));
  }

  /** Ends the writing, so that a full disk shows now. Seal files that belong together, then commit each. */
  seal(): void {
    this.#attempt(() => {
      if (this.#descriptor !== undefined && this.#sync && !this.isStream) fsyncSync(this.#descriptor);
      this.#close();
    });
  }

  /** Removes the older file of this name, which would not fit the new ones that are about to lie beside it. */
  removeOlder(): void {
    const destination = this.#destination;
    if (destination.kind === 'file') this.#attempt(() => rmSync(destination.target, { force: true }));
  }

  /** Gives the file its name. */
  commit(): void {
    this.seal();
    const [temporary, destination] = [this.#temporary, this.#destination];
    if (temporary && destination.kind === 'file')
      this.#attempt(() => renameSync(temporary, destination.target));
    this.#temporary = undefined;
  }

  /** Removes what was written. It never throws, and does nothing after {@link commit}. */
  abort(): void {
    for (const step of [() => this.#close(), () => this.#temporary && rmSync(this.#temporary)]) {
      try {
        step();
      } catch {
        // The failure that led here is the one to report.
      }
    }
    this.#temporary = undefined;
  }

  #open(): number {
    if (this.#descriptor === undefined) throw new Error('it is already closed');
    return this.#descriptor;
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined && this.#destination.kind !== 'descriptor') closeSync(descriptor);
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.abort();
      throw writeFailure(this.path, error);
    }
  }
}

/** Writes a whole {@link OutputFile} at once. */
export function writeWhole(path: string, data: Uint8Array | string, options?: OutputOptions): void {
  const file = new OutputFile(path, options);
  file.write(data);
  file.commit();
}

/** Throws now what writing `path` would throw after hours of work. It leaves nothing behind. */
export function checkWritable(path: string): void {
  try {
    // Opening and closing a named pipe would tell its reader that all is done.
    if (destinationOf(path).kind === 'file') new OutputFile(path).abort();
  } catch (error) {
    throw writeFailure(path, error);
  }
}

const PAUSE_MS = 2;

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // Standard output may be a pipe that does not block, with a slow reader.
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}
