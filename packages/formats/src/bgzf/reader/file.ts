import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { WeftError } from '@weft/core';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  EACCES: 'permission is denied. Check who may read it',
  EMFILE: 'too many files are open. Raise `ulimit -n`',
};

/** An open file that is read at any offset. What the system refuses becomes an error that names the file. */
export class SeekableFile {
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
  #descriptor: number;

  constructor(path: string) {
    this.path = path;
    try {
      this.#descriptor = openSync(path, 'r');
    } catch (error) {
      throw this.#unreadable(error);
    }
    const status = fstatSync(this.#descriptor);
    this.size = status.size;
    this.modifiedMs = status.mtimeMs;
    if (!status.isFile()) {
      this.close();
      throw new WeftError(`Cannot read ${path}: it is a folder or a pipe. Give the path of a file.`);
    }
  }

  /** Fills `target` with the bytes from `position` on, and says how many there were. */
  readInto(target: Uint8Array, position: number): number {
    const wanted = Math.min(target.length, this.size - position);
    let filled = 0;
    try {
      while (filled < wanted) {
        const got = readSync(this.#descriptor, target, filled, wanted - filled, position + filled);
        if (got === 0) break;
        filled += got;
      }
    } catch (error) {
      throw this.#unreadable(error);
    }
    return filled;
  }

  /** `length` bytes from `position` on, or fewer where the file ends. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - position)));
    return bytes.subarray(0, this.readInto(bytes, position));
  }

  endsWith(marker: Uint8Array): boolean {
    return this.read(Math.max(0, this.size - marker.length), marker.length).equals(marker);
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }

  #unreadable(error: unknown): WeftError {
    const { code = '', message } = error as NodeJS.ErrnoException;
    return new WeftError(`Cannot read ${this.path}: ${CAUSES[code] ?? message}.`, { cause: error });
  }
}

/** The first `length` bytes of a file; all of them by default. */
export function readStart(path: string, length = Infinity): Buffer {
  const file = new SeekableFile(path);
  try {
    return file.read(0, length);
  } finally {
    file.close();
  }
}

/** The error for a file whose bytes break its format. */
export function damagedFile(path: string, position: number, cause: string): WeftError {
  return new WeftError(`${path} is damaged at byte ${position}: ${cause}. Copy or make the file again.`);
}

/** The error for a file whose end-of-file marker is missing. */
export function truncatedFile(path: string): WeftError {
  return new WeftError(
    `${path} is cut short: its end-of-file marker is missing. Copy or make the file again.`,
  );
}
