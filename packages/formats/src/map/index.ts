export type { GeneticMap, MapPoints } from './genetic-map.ts';
export { placeSites } from './place-sites.ts';
export { readGeneticMap } from './reader.ts';
