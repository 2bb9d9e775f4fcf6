export type { GeneticMap } from './genetic-map.ts';
export { placeSites } from './place-sites.ts';
export { readGeneticMap } from './reader.ts';
