export { BinIndex, binNumber, smallestBin } from './bin-index.ts';
export { commitWithIndex, type IndexFile } from './commit.ts';
export { bamIndex, vcfIndex } from './encode.ts';
