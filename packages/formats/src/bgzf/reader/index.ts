export { isBgzf } from './block.ts';
export { BgzfReader, type VirtualOffset } from './reader.ts';
