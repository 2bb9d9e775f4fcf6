import { morgansBefore, sum, type Window } from 'weft/plugin-kit';

// These constants were tuned on the development trios.
/** The age of the founder haplotypes, as a first guess. */
const GENERATIONS = 1000;
/** With sparse markers a guess of many switches would leave the founders nothing to learn. */
const MOST_MEAN_SWITCHES = 0.02;
/** Gene conversion and repeated mutation break haplotypes even between close sites. */
const SWITCHES_PER_SITE = 0.003;

/** For each site, a guess at the probability that a haplotype changes founder just before it. */
export function expectedSwitches(window: Pick<Window, 'sites' | 'centimorgans'>): Float32Array {
  const switches = morgansBefore(window).map((morgans) => -Math.expm1(-GENERATIONS * morgans));
  const scale = Math.min(1, (MOST_MEAN_SWITCHES * switches.length) / sum(switches));
  return switches.map((probability) => Math.min(0.5, scale * probability + SWITCHES_PER_SITE));
}
