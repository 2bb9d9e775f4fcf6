/** No block is larger than this, compressed or not. */
export const MAX_BLOCK_BYTES = 65536;
/** The CRC32 and the length of the data, which end every block. */
export const TRAILER_BYTES = 8;
/** The gzip header as far as the length of its extra field. */
const FIXED_HEADER_BYTES = 12;

/** The empty block that ends a whole file. */
export const EOF_MARKER = Buffer.from('1f8b08040000000000ff0600424302001b0003000000000000000000', 'hex');

const uint16 = (bytes: Uint8Array, at: number) => bytes[at] | (bytes[at + 1] << 8);

/** The length of the gzip header of the block at `at`. */
export function headerBytes(bytes: Uint8Array, at: number): number {
  return FIXED_HEADER_BYTES + uint16(bytes, at + 10);
}

/** The whole length of the block at `at`, or 0 if the bytes before `end` do not start a block. */
export function blockBytes(bytes: Uint8Array, at: number, end: number): number {
  if (at + FIXED_HEADER_BYTES > end) return 0;
  if (bytes[at] !== 0x1f || bytes[at + 1] !== 0x8b || bytes[at + 2] !== 8 || bytes[at + 3] !== 4) return 0;
  const extraEnd = Math.min(end, at + headerBytes(bytes, at));
  for (let field = at + FIXED_HEADER_BYTES; field + 6 <= extraEnd; field += 4 + uint16(bytes, field + 2)) {
    const isBlockSize = bytes[field] === 0x42 && bytes[field + 1] === 0x43 && uint16(bytes, field + 2) === 2;
    if (isBlockSize) return uint16(bytes, field + 4) + 1;
  }
  return 0;
}

/** Whether a file that starts with `bytes` (18 are enough) is BGZF, rather than plain gzip or anything else. */
export function isBgzf(bytes: Uint8Array): boolean {
  return blockBytes(bytes, 0, bytes.length) > 0;
}
