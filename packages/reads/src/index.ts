export { scanAlignmentFile, type AlignmentFile } from './alignments/file.ts';
export { closeReference } from './alignments/reference.ts';
export * from './bases/index.ts';
export { assembleFragments, type StoredChunk } from './cache/assemble.ts';
export { CHUNK_VERSION, DamagedChunkError, encodeChunk } from './cache/chunk.ts';
export { addReadCounts, emptyReadCounts, filterWarnings, type ReadCounts } from './counts.ts';
export { DEFAULT_READ_FILTERS, type ReadFilters } from './filters.ts';
export { extractFragments, type ContigEvidence, type Extraction } from './fragments/extract.ts';
export { packSites, type PackedSites } from './fragments/packed-sites.ts';
export { alleleWeights, allelicDepths, fragmentLikelihoods } from './pileup.ts';
export {
  CANDIDATE_FIELDS,
  candidateInfo,
  discoverSites,
  DISCOVERY_OPTIONS,
  discoveryRegions,
  type Candidates,
  type Discovery,
} from './discovery/discover.ts';
export type { Review } from './discovery/review.ts';
export * from './calls/index.ts';
export * from './screen/index.ts';
