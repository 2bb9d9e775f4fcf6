import { morgansBefore, sum, type Window } from 'weft/plugin-kit';

/** The age of the founder haplotypes, as a first guess. */
const GENERATIONS = 1000;
/** With sparse markers a guess of many jumps would leave the founders nothing to learn. */
const MOST_MEAN_JUMPS = 0.02;
/** Gene conversion and repeated mutation break haplotypes even between close sites. */
const JUMPS_PER_SITE = 0.003;

/** For each site, a guess at the probability that a haplotype changes founder just before it. */
export function expectedJumps(window: Pick<Window, 'sites' | 'centimorgans'>): Float32Array {
  const jumps = morgansBefore(window).map((morgans) => -Math.expm1(-GENERATIONS * morgans));
  const scale = Math.min(1, (MOST_MEAN_JUMPS * jumps.length) / sum(jumps));
  return jumps.map((jump) => Math.min(0.5, scale * jump + JUMPS_PER_SITE));
}
