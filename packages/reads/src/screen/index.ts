export { SITE_FILTERS } from '@weft/core';
export { screenSites } from './screen-sites.ts';
export { SiteCounts } from './site-counts.ts';
export {
  allowForForeign,
  FOREIGN_SHARES,
  foreignLikelihoods,
  likeliestShare,
  misfitLikelihood,
  type SampleReads,
} from './contamination.ts';
export { addBalance, allowForBias, altShareOf, isBiased, type BalanceTally } from './reference-bias.ts';
export { doubtFiltered, weakenFiltered, weakenLikelihoods, weakReadsOf } from './weaken.ts';
