import { readSync } from 'node:fs';

/** The most that one system call moves. */
const MOST_BYTES = 2 ** 30;

/** Reads `length` bytes, or as many as the file has, into a buffer of their own that any typed array can view. */
export function readAt(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let done = 0;
  while (done < length) {
    const count = readSync(descriptor, bytes, done, Math.min(MOST_BYTES, length - done), offset + done);
    if (count === 0) break;
    done += count;
  }
  return bytes.subarray(0, done);
}
