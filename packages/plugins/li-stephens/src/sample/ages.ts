// The sequentially Markov conditional sampling distribution (Paul, Steinrücken and Song 2011), with its time cut into bins.
import { range, sum } from 'weft/plugin-kit';

/** Each bin's share of the prior, youngest first. */
export const AGE_SHARES = [0.1, 0.2, 0.3, 0.4];

/** The paper's y and z. */
export interface AgeTransition {
  /** By age: the chance of no recombination. */
  readonly stays: readonly number[];
  /** `[from][to]`: that of one, after which the copy has the second age. */
  readonly switches: readonly (readonly number[])[];
}

/** `distance` is the paper's ρ/n. */
export function ageTransition(distance: number, shares: readonly number[] = AGE_SHARES): AgeTransition {
  if (distance === Infinity) return { stays: shares.map(() => 0), switches: shares.map(() => shares) };
  // The closed form has a removable pole at 1.
  const r = Math.abs(distance - 1) < 1e-5 ? 1 + 1e-5 : distance;
  // A bin's edges, as the chance of being older: e^-x.
  const older = range(0, shares.length + 1).map((bin) => sum(shares.slice(bin)));
  const integral = (bin: number, rate: number) => (older[bin] ** rate - older[bin + 1] ** rate) / rate;
  const stays = shares.map((share, bin) => integral(bin, 1 + r) / share);
  const joint = (young: number, old: number) =>
    ((shares[old] * r) / (1 - r)) * (integral(young, r) - shares[young]);
  const switches = shares.map((share, from) => {
    const row = shares.map((_, to) =>
      to === from ? 0 : joint(Math.min(from, to), Math.max(from, to)) / share,
    );
    row[from] = 1 - stays[from] - sum(row);
    return row;
  });
  return { stays, switches };
}

/** As with the plain chain, no switch may be so unlikely that products of messages become denormals. */
const LEAST_DISTANCE = 1e-5;

/** Every edge's, as the kernel takes them. */
export function ageTransitions(distances: Float64Array): Float32Array {
  const all = new Float32Array(20 * distances.length);
  distances.forEach((distance, edge) => {
    const { stays, switches } = ageTransition(Math.max(LEAST_DISTANCE, distance));
    all.set([...stays, ...switches.flat()], 20 * edge);
  });
  return all;
}
