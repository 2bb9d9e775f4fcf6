export { BamIndex, compareOffsets } from './bam-index.ts';
export { damagedIndex, findIndex, foreignIndex, type IndexFile } from './find.ts';
export { memoryFile } from './memory-file.ts';
