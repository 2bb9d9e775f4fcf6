import { crc32, deflateRawSync } from 'node:zlib';

/** The data in a full block: little enough that the block fits in 64 kB even if it does not compress. */
export const BLOCK_BYTES = 0xff00;

/** The empty block that ends a BGZF file. */
export const BGZF_EOF: Uint8Array = Buffer.from(
  '1f8b08040000000000ff0600424302001b0003000000000000000000',
  'hex',
);

const HEADER_BYTES = 18;
const TRAILER_BYTES = 8;
const BLOCK_SIZE_AT = 16;

/** Makes a raw DEFLATE stream of at most {@link BLOCK_BYTES}. Its result may be overwritten by the next call. */
export type Deflate = (data: Uint8Array) => Uint8Array;

/** For records that are many and not cells of text. */
export const deflateFast: Deflate = (data) => deflateRawSync(data, { level: 2 });

/** Whole BGZF blocks, which can be copied into any place between the blocks of a file. */
export interface Blocks {
  readonly bytes: Uint8Array;
  /** Where each block starts in `bytes`, and lastly their length. */
  readonly starts: readonly number[];
}

/** Compresses `data` as blocks that each hold {@link BLOCK_BYTES} of it, but for the last. */
export function compressBlocks(data: Uint8Array, deflate: Deflate = deflateRawSync): Blocks {
  const blocks: Uint8Array[] = [];
  const starts = [0];
  for (let from = 0; from < data.length; from += BLOCK_BYTES) {
    const content = data.subarray(from, from + BLOCK_BYTES);
    const deflated = deflate(content);
    const block = Buffer.allocUnsafe(HEADER_BYTES + deflated.length + TRAILER_BYTES);
    block.set(BGZF_EOF.subarray(0, BLOCK_SIZE_AT));
    block.writeUInt16LE(block.length - 1, BLOCK_SIZE_AT);
    block.set(deflated, HEADER_BYTES);
    block.writeUInt32LE(crc32(content), block.length - TRAILER_BYTES);
    block.writeUInt32LE(content.length, block.length - 4);
    starts.push(starts[blocks.length] + block.length);
    blocks.push(block);
  }
  return { bytes: Buffer.concat(blocks), starts };
}

/** The virtual offset, within `blocks`, of the byte that was at `offset` in their `length` bytes of data. */
export function virtualOffset({ starts }: Blocks, length: number, offset: number): number {
  if (offset === length) return starts[starts.length - 1] * 2 ** 16;
  return starts[Math.floor(offset / BLOCK_BYTES)] * 2 ** 16 + (offset % BLOCK_BYTES);
}
