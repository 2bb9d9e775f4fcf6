export type { Alignment } from './record.ts';
export { BamWriter, type BamHeader } from './writer.ts';
