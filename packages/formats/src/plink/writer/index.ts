export { BedJoiner, bedCompanions, encodeBed } from './bed.ts';
export { famText, readFamSexes } from './fam.ts';
