import type { OriginChain } from '../process/chain.ts';
import { originKey, type Origin } from '../process/process.ts';

/** A chain's origins without regard to which parent gave which haplotype, as the data cannot tell. */
export interface Pairs {
  readonly origins: readonly Origin[];
  /** For each pair, whether only that order is possible. */
  readonly ordered: readonly boolean[];
  /** The pair of each state. */
  readonly ofState: readonly number[];
}

export function pairsOf(chain: OriginChain): Pairs {
  const indices = new Map<number, number>();
  const [origins, ordered]: [Origin[], boolean[]] = [[], []];
  const ofState = chain.origins.map(([a, b]) => {
    const mirrored = indices.get(originKey([b, a]));
    const index = mirrored ?? origins.push([a, b]) - 1;
    indices.set(originKey([a, b]), index);
    ordered[index] = !chain.folded && mirrored === undefined;
    return index;
  });
  return { origins, ordered, ofState };
}

/** A run of sites with one likeliest origin. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly origin: Origin;
  readonly probability: number;
}

/**
 * Cuts an offspring into stretches, from its likeliest pair at each site and that pair's probability. Where the
 * design leaves a pair's order open, it takes the one that keeps a haplotype of the stretch before.
 */
export function mosaicOf(pairs: Pairs, likeliest: Uint16Array, probabilities: Float32Array): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = 0, to = 0; from < likeliest.length; from = to) {
    let total = 0;
    while (likeliest[to] === likeliest[from]) total += probabilities[to++];
    const [a, b] = pairs.origins[likeliest[from]];
    const before = stretches.at(-1)?.origin ?? [a, b];
    const kept = (first: number, second: number) =>
      Number(first === before[0]) + Number(second === before[1]);
    const mirror = !pairs.ordered[likeliest[from]] && kept(b, a) > kept(a, b);
    stretches.push({ from, to, origin: mirror ? [b, a] : [a, b], probability: total / (to - from) });
  }
  return stretches;
}
