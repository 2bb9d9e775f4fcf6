export { BamIndex } from './bam-index.ts';
export { damagedIndex, findIndex, foreignIndex, type IndexFile } from './find.ts';
export { memoryFile } from './memory-file.ts';
export { compareOffsets } from './offsets.ts';
