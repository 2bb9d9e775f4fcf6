export { BinIndex, binNumber, smallestBin } from './bin-index.ts';
export { commitWithIndex, type IndexFile } from './commit.ts';
export { bamIndex, bcfIndex, vcfIndex } from './encode.ts';
