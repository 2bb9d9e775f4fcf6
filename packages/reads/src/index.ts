export { scanAlignmentFile, type AlignmentFile } from './alignments/file.ts';
export { closeReference } from './alignments/reference.ts';
export * from './bases/index.ts';
export { addReadCounts, emptyReadCounts, filterWarnings, type ReadCounts } from './counts.ts';
export { DEFAULT_READ_FILTERS, type ReadFilters } from './filters.ts';
export { extractFragments, type ContigEvidence, type Extraction } from './fragments/extract.ts';
export { FragmentList, packCall } from './fragments/fragment-list.ts';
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
export { readImputed, type ImputedPiece } from './imputed/read-imputed.ts';
