// The posterior of the founder haplotypes' alleles at one site. With L haplotypes there are 2^L assignments, so it
// climbs by flipping one allele at a time, and then enumerates the few that are most in doubt, at a cost of L².
import { range } from 'weft/plugin-kit';
import { softmax } from './learnt-prior.ts';

/** So many haplotypes are enumerated together. With no more than this, the posterior is exact. */
export const MOST_ENUMERATED = 4;
/** A flip that costs more log-likelihood than this is not worth trying with others. */
const SETTLED = 12;
/** A smaller gain is rounding. */
const LEAST_GAIN = 1e-3;

/** The log-posterior, up to a constant, of one assignment of alleles and of those near it. */
export interface Neighbourhood {
  readonly centre: Uint8Array;
  readonly score: number;
  /** Of the centre with those of `haplotypes` flipped whose bit in `flips` is set. */
  scoreOf(haplotypes: readonly number[], flips: number): number;
}

/** The haplotypes in `enumerated` have a joint posterior, and each other is independent of the rest. */
export interface AllelePosterior {
  readonly centre: Uint8Array;
  readonly enumerated: readonly number[];
  /** The probability of each set of flips among those. */
  readonly weights: Float64Array;
  /** For each other haplotype, the log-odds that it differs from the centre. */
  readonly gains: readonly number[];
}

/** Writes the centre with those of `haplotypes` flipped whose bit in `flips` is set. */
export function flip(target: Uint8Array, centre: Uint8Array, haplotypes: readonly number[], flips: number) {
  for (let h = 0; h < centre.length; h++) target[h] = centre[h];
  for (let i = 0; i < haplotypes.length; i++) target[haplotypes[i]] ^= (flips >> i) & 1;
  return target;
}

/** Searches from `start`. `noise` is added to the score of each assignment that is enumerated. */
export function searchAlleles(
  start: Uint8Array,
  around: (centre: Uint8Array) => Neighbourhood,
  { outbred, noise }: { readonly outbred: boolean; readonly noise: () => number },
): AllelePosterior {
  const { top, enumerated, gains } =
    start.length > MOST_ENUMERATED
      ? climb(start, around, outbred)
      : { top: around(start), enumerated: range(0, start.length), gains: [] };
  const weights = new Float64Array(1 << enumerated.length);
  for (let flips = 0; flips < weights.length; flips++)
    weights[flips] = top.scoreOf(enumerated, flips) + noise();
  softmax(weights);
  return { centre: top.centre, enumerated, weights, gains };
}

/** Makes the best move while one gains, and names the haplotypes that are then most in doubt. */
function climb(start: Uint8Array, around: (centre: Uint8Array) => Neighbourhood, outbred: boolean) {
  const centre = start.slice();
  for (let made = 0; ; made++) {
    const top = around(centre);
    const moves = movesFrom(top, outbred);
    const gains = moves.map(({ gain }) => gain);
    const [best] = moves.sort((a, b) => b.gain - a.gain);
    if (best.gain < LEAST_GAIN || made > 2 * centre.length) {
      const open = moves.filter(({ gain }) => gain > -SETTLED).flatMap(({ haplotypes }) => haplotypes);
      return { top, enumerated: [...new Set(open)].slice(0, MOST_ENUMERATED), gains };
    }
    for (const haplotype of best.haplotypes) centre[haplotype] ^= 1;
  }
}

/** The flip of each haplotype, and then the change of phase of each heterozygous founder. */
function movesFrom(near: Neighbourhood, outbred: boolean) {
  const { centre, score } = near;
  const moves = range(0, centre.length).map((h) => [h]);
  for (let h = 0; outbred && h < centre.length; h += 2)
    if (centre[h] !== centre[h + 1]) moves.push([h, h + 1]);
  return moves.map((haplotypes) => ({ haplotypes, gain: near.scoreOf(haplotypes, 0b11) - score }));
}
