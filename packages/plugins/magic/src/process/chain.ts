import { range } from 'weft/plugin-kit';
import {
  originKey,
  type ExchangeableProcess,
  type ExplicitProcess,
  type Origin,
  type Process,
} from './process.ts';

/** A weighted sum, as `[row, weight]` terms. */
export type Combination = readonly (readonly [number, number])[];

/**
 * A process as a reversible Markov chain. Where mother and father play the same part, an origin and its
 * mirror image are one state, which nearly halves the work.
 */
export interface OriginChain {
  readonly origins: readonly Origin[];
  /** Whether each origin also stands for its mirror image. */
  readonly folded: boolean;
  /** The stationary distribution (π). */
  readonly start: readonly number[];
  /** Sums of states that several flows share. They are the rows after the states'. */
  readonly sums: readonly Combination[];
  /** The generator (Q): each state's gain per Morgan. Its first term is its own, the only negative one. */
  readonly flows: readonly Combination[];
}

const TOLERANCE = 1e-12;

export function chainOf(process: Process): OriginChain {
  return process.kind === 'exchangeable' ? exchangeableChain(process) : explicitChain(process);
}

/** A few terms for each state, whatever the number of haplotypes, so that a step costs O(L²). */
function exchangeableChain(process: ExchangeableProcess): OriginChain {
  const { haplotypes, inbreeding, shared, parting, apart } = process;
  const count = haplotypes.length;
  const all = range(0, count);
  const same = inbreeding > 0 ? all : [];
  const mixed = inbreeding < 1 ? all.flatMap((b) => range(0, b).map((a) => [a, b] as const)) : [];
  const rate = (density: number, ways: number) => (ways > 0 ? density / ways : 0);
  const sameToSame = rate(shared, inbreeding * (count - 1));
  const sameToMixed = rate(2 * parting, inbreeding * (count - 1));
  const mixedToSame = rate(parting, 1 - inbreeding);
  const mixedToMixed = rate(apart, (1 - inbreeding) * (count - 2));

  const allSame = same.length + mixed.length;
  const allMixedWith = (haplotype: number) => allSame + 1 + haplotype;
  const total = (rows: readonly number[]): Combination => rows.map((row) => [row, 1]);
  const holding = (haplotype: number) =>
    mixed.flatMap((pair, i) => (pair.includes(haplotype) ? same.length + i : []));
  const when = (condition: boolean, ...terms: Combination) => (condition ? terms : []);
  return {
    origins: [...same.map((a) => [a, a]), ...mixed].map(([a, b]) => [haplotypes[a], haplotypes[b]]),
    folded: true,
    start: [...same.map(() => inbreeding / count), ...mixed.map(() => (1 - inbreeding) / mixed.length)],
    sums: [total(same), ...(mixed.length > 0 ? all.map((haplotype) => total(holding(haplotype))) : [])],
    // A sum holds the state itself, which its own term takes out again.
    flows: [
      ...same.map((a): Combination => [
        [a, -count * sameToSame - (count - 1) * sameToMixed],
        [allSame, sameToSame],
        ...when(mixed.length > 0, [allMixedWith(a), mixedToSame]),
      ]),
      ...mixed.map(([a, b], i): Combination => [
        [same.length + i, -2 * mixedToSame - 2 * (count - 1) * mixedToMixed],
        ...when(same.length > 0, [a, sameToMixed], [b, sameToMixed]),
        ...when(count > 2, [allMixedWith(a), mixedToMixed], [allMixedWith(b), mixedToMixed]),
      ]),
    ],
  };
}

const mirror = ([a, b]: Origin): Origin => [b, a];

function isSymmetric({ states, junctions }: ExplicitProcess): boolean {
  const probabilities = new Map(states.map(({ origin, probability }) => [originKey(origin), probability]));
  const densities = new Map(junctions.map(({ from, to, density }) => [[from, to].join(), density]));
  const close = (a: number, b = 0) => Math.abs(a - b) < TOLERANCE;
  return (
    states.every((state) => close(state.probability, probabilities.get(originKey(mirror(state.origin))))) &&
    junctions.every(({ from, to, density }) =>
      close(density, densities.get([mirror(from), mirror(to)].join())),
    )
  );
}

function explicitChain(process: ExplicitProcess): OriginChain {
  const folded = isSymmetric(process);
  const kept = (origin: Origin) => (folded && origin[0] > origin[1] ? mirror(origin) : origin);
  const origins = process.states.map(({ origin }) => origin).filter((origin) => kept(origin) === origin);
  const rows = new Map(origins.map((origin, row) => [originKey(origin), row]));
  const rowOf = (origin: Origin) => rows.get(originKey(kept(origin))) ?? -1;

  const start = origins.map(() => 0);
  for (const { origin, probability } of process.states) start[rowOf(origin)] += probability;
  const flows = origins.map((_, row) => new Map([[row, 0]]));
  for (const junction of process.junctions) {
    const [from, to] = [rowOf(junction.from), rowOf(junction.to)];
    const rate = junction.density / start[from];
    flows[to].set(from, (flows[to].get(from) ?? 0) + rate);
    flows[from].set(from, (flows[from].get(from) ?? 0) - rate);
  }
  return { origins, folded, start, sums: [], flows: flows.map((terms) => [...terms]) };
}
