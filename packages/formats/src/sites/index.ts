export { matchContigs, type ContigMatchOptions } from './contig-names.ts';
export { ContigSites, type Piece, type SiteList } from './contig-sites.ts';
export { parseRegion, withinRegion, type ReadOptions } from './region.ts';
export { readSiteList } from './site-list.ts';
export { SiteLog, type Variant } from './site-log.ts';
