export { Carriers } from './carriers.ts';
export { Cells, MISSING_ALLELE, OTHER_ALLELE, type AllelePair, type NumericField } from './cells.ts';
export { matchRecords, ownSites, recordLocator, REPEATED, type RecordMatch } from './match.ts';
export { openGenotypes, type GenotypeOptions } from './open.ts';
export { streamPieces, type Collector } from './pieces.ts';
export type { Contig, GenotypeRecord, GenotypeSource } from './source.ts';
