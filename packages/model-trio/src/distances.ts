import { sum, type Window } from '@weft/core';

const CENTIMORGANS_PER_BASE = 1e-6;
/** Maps have flat stretches, in which crossovers are rare but not impossible. */
const LEAST_CROSSOVER = 1e-7;
/** The age of the founder haplotypes, as a first guess. */
const GENERATIONS = 1000;
/** With sparse markers a guess of many jumps would leave the founders nothing to learn. */
const MOST_MEAN_JUMPS = 0.02;
/** Gene conversion and repeated mutation break haplotypes even between close sites. */
const JUMPS_PER_SITE = 0.003;

type Mapped = Pick<Window, 'sites' | 'centimorgans'>;

function morgansBefore({ sites: { positions }, centimorgans }: Mapped): Float32Array {
  const place = (site: number) => centimorgans?.[site] ?? positions[site] * CENTIMORGANS_PER_BASE;
  return Float32Array.from(positions, (_, site) => (site ? (place(site) - place(site - 1)) / 100 : 0));
}

/** For each site, the probability of a crossover just before it in one meiosis. */
export function crossoverProbabilities(window: Mapped): Float32Array {
  return morgansBefore(window).map((morgans) => Math.max(LEAST_CROSSOVER, -Math.expm1(-2 * morgans) / 2));
}

/** For each site, a guess at the probability that a haplotype changes founder just before it. */
export function expectedJumps(window: Mapped): Float32Array {
  const jumps = morgansBefore(window).map((morgans) => -Math.expm1(-GENERATIONS * morgans));
  const scale = Math.min(1, (MOST_MEAN_JUMPS * jumps.length) / sum(jumps));
  return jumps.map((jump) => Math.min(0.5, scale * jump + JUMPS_PER_SITE));
}
