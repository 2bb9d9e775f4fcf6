export {
  BGZF_EOF,
  BLOCK_BYTES,
  compressBlocks,
  deflateFast,
  virtualOffset,
  type Blocks,
  type Deflate,
} from './blocks.ts';
export { BgzfWriter } from './writer.ts';
export { deflateCells } from './deflate-cells.ts';
