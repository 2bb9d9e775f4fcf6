export { screenSites, SITE_FILTERS } from './screen-sites.ts';
export { SiteCounts } from './site-counts.ts';
