import type { GenericFilehandle } from 'generic-filehandle2';

/**
 * Shows GMOD's readers some bytes as the part of a file that starts at `start`. They then open nothing, keep
 * no descriptor, and see only what has passed its checksums.
 */
export function memoryFile(bytes: Uint8Array, start = 0): GenericFilehandle {
  return {
    read: (length, position) => Promise.resolve(bytes.subarray(position - start, position - start + length)),
    readFile: () => Promise.resolve(bytes),
    stat: () => Promise.resolve({ size: start + bytes.length }),
    close: () => Promise.resolve(),
  } as GenericFilehandle;
}
