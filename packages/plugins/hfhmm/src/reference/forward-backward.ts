// The kernel's twin in float64, site by site as in Kennedy (2009), section 4.3.1. Only tests run it.
import { range, sum } from 'weft/plugin-kit';
import type { HaplotypeChain, ChainPair } from '../chain/chain.ts';

type Matrix = number[][];

/** A matrix over pairs of founders that sums to 1, and the log of what it was divided by. */
interface Scaled {
  readonly values: Matrix;
  readonly log: number;
}

const matrix = (rows: number, columns: number, value: (a: number, b: number) => number): Matrix =>
  range(0, rows).map((a) => range(0, columns).map((b) => value(a, b)));

const total = (values: Matrix) => sum(values.flat());

const sumOver = (count: number, term: (founder: number) => number) => sum(range(0, count).map(term));

function scaled(values: Matrix, log: number): Scaled {
  const divisor = total(values);
  return { values: values.map((row) => row.map((value) => value / divisor)), log: log + Math.log(divisor) };
}

/** P(founder at `site` | founder at the site before). Within a bin, a founder stays. */
function transition({ founderCount, binStarts, transitions }: HaplotypeChain, site: number): Matrix {
  const bin = binStarts.indexOf(site);
  return matrix(founderCount, founderCount, (from, to) =>
    bin < 0 ? Number(from === to) : transitions[(bin * founderCount + from) * founderCount + to],
  );
}

/** P(genotype | a, b), for each genotype. */
function genotypes([first, second]: ChainPair, site: number, a: number, b: number): number[] {
  const [x, y] = [
    first.alleles[site * first.founderCount + a],
    second.alleles[site * second.founderCount + b],
  ];
  return [(1 - x) * (1 - y), x * (1 - y) + (1 - x) * y, x * y];
}

/** `forward[i]` is P(reads before i, a, b), and `backward[i]` is P(reads after i | a, b). */
export function forwardBackward(pair: ChainPair, likelihoods: Float32Array) {
  const [rows, columns] = pair.map(({ founderCount }) => founderCount);
  const last = likelihoods.length / 3 - 1;
  const each = (value: (a: number, b: number) => number) => matrix(rows, columns, value);

  // Equation 4.11.
  const emission = (site: number, a: number, b: number) =>
    sum(genotypes(pair, site, a, b).map((p, g) => p * likelihoods[3 * site + g]));
  const withEmission = ({ values }: Scaled, site: number) =>
    each((a, b) => values[a][b] * emission(site, a, b));

  // Equations 4.9, 4.12 and 4.13.
  const forward: Scaled[] = [];
  for (let site = 0; site <= last; site++) {
    const [A, B] = pair.map((chain) => transition(chain, site));
    const before =
      site === 0 ? each((a, b) => Number(a + b === 0)) : withEmission(forward[site - 1], site - 1);
    const C = each((a, to) => sumOver(columns, (b) => before[a][b] * B[b][to]));
    const F = each((to, b) => sumOver(rows, (a) => A[a][to] * C[a][b]));
    forward[site] = scaled(F, site === 0 ? 0 : forward[site - 1].log);
  }

  // Equations 4.14 to 4.16.
  const backward: Scaled[] = [];
  backward[last] = { values: each(() => 1 / (rows * columns)), log: Math.log(rows * columns) };
  for (let site = last; site > 0; site--) {
    const [A, B] = pair.map((chain) => transition(chain, site));
    const after = withEmission(backward[site], site);
    const D = each((a, from) => sumOver(columns, (b) => after[a][b] * B[from][b]));
    const next = each((from, b) => sumOver(rows, (a) => A[from][a] * D[a][b]));
    backward[site - 1] = scaled(next, backward[site].log);
  }

  // Equation 3.7: each site's genotype, given the reads at all other sites.
  const predictions = forward.flatMap(({ values }, site) => {
    const weights = [0, 1, 2].map((g) =>
      total(each((a, b) => values[a][b] * backward[site].values[a][b] * genotypes(pair, site, a, b)[g])),
    );
    return weights.map((weight) => weight / sum(weights));
  });
  const logLikelihood = forward[last].log + Math.log(total(withEmission(forward[last], last)));
  return { forward, backward, predictions, logLikelihood };
}
