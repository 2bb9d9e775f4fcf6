// The kernel's twin in float64, site by site as in Kennedy (2009), section 4.3.1. Matrices are [a][b].
import { range, sum } from '@weft/core';

const matrix = (rows, columns, value) => range(0, rows).map((a) => range(0, columns).map((b) => value(a, b)));
const total = (m) => sum(m.flat());

/** P(founder at `site` | founder at the site before). Within a cell, a founder stays. */
function transition({ founders, cellStarts, transitions }, site) {
  const cell = cellStarts.indexOf(site);
  return matrix(founders, founders, (from, to) =>
    cell < 0 ? Number(from === to) : transitions[(cell * founders + from) * founders + to],
  );
}

/** P(genotype | a, b), for each genotype. */
function genotypeChances([first, second], site, a, b) {
  const [x, y] = [first.alleles[site * first.founders + a], second.alleles[site * second.founders + b]];
  return [(1 - x) * (1 - y), x * (1 - y) + (1 - x) * y, x * y];
}

/**
 * `forward[i]` is P(reads before i, a, b) and `backward[i]` is P(reads after i | a, b), each as a matrix that
 * sums to 1 and the log of what it was divided by.
 */
export function forwardBackward(pair, likelihoods) {
  const [rows, columns] = pair.map(({ founders }) => founders);
  const sites = likelihoods.length / 3;
  const each = (value) => matrix(rows, columns, value);
  const over = (count, term) => sum(range(0, count).map(term));
  const scaled = (m, log) => {
    const divisor = total(m);
    return { values: each((a, b) => m[a][b] / divisor), log: log + Math.log(divisor) };
  };
  // Equation 4.11.
  const withEmission = ({ values }, site) =>
    each(
      (a, b) =>
        values[a][b] * sum(genotypeChances(pair, site, a, b).map((p, g) => p * likelihoods[3 * site + g])),
    );

  // Equations 4.9, 4.12 and 4.13.
  const forward = [];
  for (const site of range(0, sites)) {
    const [A, B] = pair.map((chain) => transition(chain, site));
    const F = site === 0 ? each((a, b) => Number(a + b === 0)) : withEmission(forward[site - 1], site - 1);
    const C = each((a, to) => over(columns, (b) => F[a][b] * B[b][to]));
    forward[site] = scaled(
      each((to, b) => over(rows, (a) => A[a][to] * C[a][b])),
      forward[site - 1]?.log ?? 0,
    );
  }

  // Equations 4.14 to 4.16.
  const backward = [];
  backward[sites - 1] = scaled(
    each(() => 1),
    0,
  );
  for (const site of range(1, sites).reverse()) {
    const [A, B] = pair.map((chain) => transition(chain, site));
    const W = withEmission(backward[site], site);
    const D = each((a, from) => over(columns, (b) => W[a][b] * B[from][b]));
    backward[site - 1] = scaled(
      each((from, b) => over(rows, (a) => A[from][a] * D[a][b])),
      backward[site].log,
    );
  }

  // Equation 3.7, without the site's own reads.
  const predictions = range(0, sites).flatMap((site) => {
    const weights = [0, 1, 2].map((g) =>
      total(
        each(
          (a, b) =>
            forward[site].values[a][b] * backward[site].values[a][b] * genotypeChances(pair, site, a, b)[g],
        ),
      ),
    );
    return weights.map((weight) => weight / sum(weights));
  });
  const logLikelihood = forward[sites - 1].log + Math.log(total(withEmission(forward[sites - 1], sites - 1)));
  return { forward, backward, predictions, logLikelihood };
}
