// What the command line needs besides the published API.
export { readSampleNames } from '@weft/formats/lists';
export { DEFAULT_CALL_OPTIONS, DEFAULT_READ_FILTERS, DISCOVERY_OPTIONS, EVIDENCE_FIELDS } from '@weft/reads';
export { savedModelInfo } from '@weft/store';
export { extractOnly } from './extract-only.ts';
export { findSites } from './find-sites.ts';
export { writePileup } from './pileup.ts';
export { countPanelHaplotypes, preparePanel } from './prepare-panel.ts';
export { readWindow } from './read-window.ts';
