import type { Window } from '@weft/core';

/** Without a map, a megabase is taken for a centimorgan. */
export const CENTIMORGANS_PER_BASE = 1e-6;

/** Maps have flat stretches, in which crossovers are rare but not impossible. */
const LEAST_CROSSOVER = 1e-7;

/** Each site's place on the genetic map, in centimorgans; by {@link CENTIMORGANS_PER_BASE} if there is none. */
export function geneticPositions({
  centimorgans,
  sites,
}: Pick<Window, 'sites' | 'centimorgans'>): Float64Array {
  return centimorgans ?? Float64Array.from(sites.positions, (position) => position * CENTIMORGANS_PER_BASE);
}

/** Each site's distance from the one before it, in Morgans; 0 for the first. */
export function morgansBefore(window: Pick<Window, 'sites' | 'centimorgans'>): Float32Array {
  const places = geneticPositions(window);
  return Float32Array.from(places, (place, site) => (site ? (place - places[site - 1]) / 100 : 0));
}

/** For each site, the probability of a crossover just before it in one meiosis, by Haldane's map function. */
export function crossoverProbabilities(window: Pick<Window, 'sites' | 'centimorgans'>): Float32Array {
  return morgansBefore(window).map((morgans) => Math.max(LEAST_CROSSOVER, -Math.expm1(-2 * morgans) / 2));
}
