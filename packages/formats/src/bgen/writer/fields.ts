import { WeftError } from '@weft/core';

/** A little-endian unsigned integer of `width` bytes. */
export function unsigned(value: number, width: 2 | 4): Buffer {
  const bytes = Buffer.allocUnsafe(width);
  bytes.writeUIntLE(value, 0, width);
  return bytes;
}

/** Text behind its length in bytes, which takes `width` bytes. */
export function withLength(text: string, width: 2 | 4): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length >= 256 ** width) {
    throw new WeftError(
      `The name that begins '${text.slice(0, 40)}' is too long for BGEN. Write a VCF instead.`,
    );
  }
  return Buffer.concat([unsigned(bytes.length, width), bytes]);
}
