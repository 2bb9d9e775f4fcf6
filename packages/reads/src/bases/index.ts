export { learnErrorRates, lowerQualities, type ErrorRate } from './error-rates.ts';
export { findDamage, type DamageFinding } from './find-damage.ts';
export {
  addWatchedSites,
  conversionsPerSite,
  SiteWatch,
  strayRateOfSites,
  type WatchedSites,
} from './site-watch.ts';
export { addBaseCounts, type BaseCounts } from './tally.ts';
export { describeDamage, describeQualities } from './wording.ts';
