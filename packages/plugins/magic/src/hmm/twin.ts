// The origin HMM for one offspring, in float64 and as the equations have it. The kernel must agree with it.
import { dot, range, sum } from 'weft/plugin-kit';
import type { ExchangeableProcess, ExplicitProcess, Origin, Process } from '../process/process.ts';
import { allelicErrors, inheritedGenotypes, type Faults, type Markers } from './markers.ts';

type Matrix = readonly (readonly number[])[];

/** One offspring, and all that is known besides. */
export interface Offspring {
  readonly process: Process;
  readonly markers: Markers;
  readonly faults: Faults;
  readonly offspringError: number;
  readonly impure?: boolean;
  readonly misplaced?: readonly number[];
  /** `[site][genotype]`. */
  readonly likelihoods: Matrix;
}

const GENOTYPES = [0, 1, 2];
const times = (row: readonly number[], matrix: Matrix) =>
  matrix[0].map((_, j) => sum(row.map((x, i) => x * matrix[i][j])));
const product = (a: Matrix, b: Matrix) => a.map((row) => times(row, b));
const square = (entries: ArrayLike<number>): Matrix =>
  GENOTYPES.map((i) => GENOTYPES.map((j) => entries[3 * i + j]));

/** An exchangeable process, with each density shared among the moves of its kind. */
function spelt({ haplotypes, inbreeding, shared, parting, apart }: ExchangeableProcess): ExplicitProcess {
  const n = haplotypes.length;
  const states = haplotypes
    .flatMap((a) => haplotypes.map((b): Origin => [a, b]))
    .map((origin) => ({
      origin,
      probability: origin[0] === origin[1] ? inbreeding / n : (1 - inbreeding) / (n * (n - 1)),
    }))
    .filter(({ probability }) => probability > 0);
  const density = ([a, b]: Origin, [c, d]: Origin) => {
    if (a === b && c === d) return a === c ? 0 : shared / (n * (n - 1));
    if ((a === c) === (b === d)) return 0;
    return a === b || c === d ? parting / (n * (n - 1)) : apart / (n * (n - 1) * (n - 2));
  };
  const junctions = states.flatMap(({ origin: from }) =>
    states.map(({ origin: to }) => ({ from, to, density: density(from, to) })),
  );
  return { kind: 'explicit', states, junctions };
}

/** The ordered origins, their distribution π, and exp(Q d). */
export function plainChain(process: Process) {
  const { states, junctions } = process.kind === 'explicit' ? process : spelt(process);
  const origins = states.map(({ origin }) => origin);
  const start = states.map(({ probability }) => probability);
  const indexOf = ([a, b]: Origin) => origins.findIndex(([c, d]) => a === c && b === d);
  const generator = origins.map(() => origins.map(() => 0));
  for (const { from, to, density } of junctions) {
    const [i, j] = [indexOf(from), indexOf(to)];
    generator[i][j] += density / start[i];
    generator[i][i] -= density / start[i];
  }
  /** The limit of (I + Q d / n)ⁿ, by squaring what it adds to I. */
  function transition(morgans: number): Matrix {
    const halvings = 40;
    let excess: Matrix = generator.map((row) => row.map((rate) => (rate * morgans) / 2 ** halvings));
    for (let i = 0; i < halvings; i++) {
      const half = excess;
      excess = product(half, half).map((row, s) => row.map((x, t) => x + 2 * half[s][t]));
    }
    return excess.map((row, s) => row.map((x, t) => x + Number(s === t)));
  }
  return { origins, start, transition };
}

/** For each reported genotype, its probability together with that of the site's data, given an origin. */
export function plainEmission(offspring: Offspring, site: number, [a, b]: Origin): number[] {
  const { markers, faults, offspringError, likelihoods, impure, misplaced } = offspring;
  const { mixture, foreign, dropout } = faults;
  const kept = 1 - mixture - foreign;
  // From the inherited genotype to the one that is read.
  const stages = [
    square(markers.confusion.subarray(9 * site)),
    square([kept, mixture, foreign, 0, 1, 0, foreign, mixture, kept]),
    square([1, 0, 0, dropout / 2, 1 - dropout, dropout / 2, 0, 0, 1]),
    square(allelicErrors(offspringError, false)),
  ];
  const real = impure ? 3 : misplaced?.includes(site) ? 1 : 0;
  const prior = stages.slice(0, real).reduce(times, inheritedGenotypes(markers, site, a, b));
  const read = stages.slice(real).reduce(product);
  return GENOTYPES.map((genotype) => prior[genotype] * dot(read[genotype], likelihoods[site]));
}

/** Forward-backward, unscaled: for short chromosomes only. */
export function plainPosteriors(offspring: Offspring) {
  const { origins, start, transition } = plainChain(offspring.process);
  const sites = range(0, offspring.likelihoods.length);
  const steps = Array.from(offspring.markers.gaps, transition);
  const joint = sites.map((site) => origins.map((origin) => plainEmission(offspring, site, origin)));
  const withData = (row: readonly number[], site: number) => row.map((x, s) => x * sum(joint[site][s]));

  const before = [start];
  const after = [start.map(() => 1)];
  for (const site of sites.slice(0, -1)) before.push(times(withData(before[site], site), steps[site]));
  for (const site of sites.slice(1).reverse()) {
    const onwards = withData(after[0], site);
    after.unshift(steps[site - 1].map((row) => dot(row, onwards)));
  }
  const likelihood = dot(withData(before[0], 0), after[0]);
  const around = sites.map((site) => before[site].map((x, s) => (x * after[site][s]) / likelihood));
  return {
    origins,
    logLikelihood: Math.log(likelihood),
    /** `[site][origin]`. */
    states: sites.map((site) => withData(around[site], site)),
    /** `[site][genotype]`. */
    genotypes: sites.map((site) => times(around[site], joint[site])),
  };
}
