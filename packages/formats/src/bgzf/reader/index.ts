export { EOF_MARKER, isBgzf, MAX_BLOCK_BYTES } from './block.ts';
export { damagedFile, readStart, SeekableFile, truncatedFile } from './file.ts';
export { BgzfReader, type VirtualOffset } from './reader.ts';
