import { range, sum } from 'weft/plugin-kit';
import { cellsOfSites } from '../cells.ts';
import type { FounderChain } from '../chain.ts';
import {
  alphaOf,
  fragmentLikelihoods,
  genotypePrior,
  thetaOf,
  withOwnReads,
  type ExpectedCopies,
  type SampleCells,
} from './emission.ts';

type Matrix = number[][];

/** The posterior of a diploid sample. */
export interface PairPosterior extends ExpectedCopies {
  readonly logLikelihood: number;
  /** γ, `[cell][a][b]`. */
  readonly pairs: Matrix[];
  /** `[site][3]`. */
  readonly genotypes: number[][];
}

/** Forward-backward over ordered founder pairs, in O(K²) for each cell. */
export function pairPosterior(chain: FounderChain, cells: SampleCells, maxRatio: number): PairPosterior {
  const founders = range(0, chain.founderCount);
  const matrix = (entry: (a: number, b: number) => number) =>
    founders.map((a) => founders.map((b) => entry(a, b)));
  const over = (term: (k: number) => number) => sum(founders.map(term));
  const step = (cell: number) => {
    const q = chain.switchProbabilities[cell];
    return { q, s: 1 - q, alpha: founders.map((k) => alphaOf(chain, cell, k)) };
  };
  const likelihoods = cells.map((fragments) =>
    fragments.map((fragment) => fragmentLikelihoods(chain, fragment, maxRatio)),
  );
  const emissions = likelihoods.map((own) =>
    matrix((a, b) => own.reduce((product, p) => (product * (p[a] + p[b])) / 2, 1)),
  );

  // forward[cell + 1] belongs to the cell; what precedes the first is of no account, as its q is 1.
  const forward = [matrix(() => 0)];
  const scales = emissions.map((E, cell) => {
    const [{ q, s, alpha }, F] = [step(cell), forward[cell]];
    const R = F.map(sum);
    const next = matrix(
      (a, b) =>
        E[a][b] *
        (s * s * F[a][b] + s * q * (alpha[a] * R[b] + alpha[b] * R[a]) + q * q * alpha[a] * alpha[b]),
    );
    const scale = sum(next.flat());
    forward.push(matrix((a, b) => next[a][b] / scale));
    return scale;
  });

  const pairs: Matrix[] = [];
  const switches: number[][] = [];
  for (let cell = cells.length - 1, B = matrix(() => 1); cell >= 0; cell--) {
    const { q, s, alpha } = step(cell);
    const R = forward[cell].map(sum);
    const W = matrix((a, b) => (emissions[cell][a][b] * B[a][b]) / scales[cell]);
    const u = founders.map((a) => over((b) => alpha[b] * W[a][b]));
    const v = over((a) => alpha[a] * u[a]);
    pairs[cell] = matrix((a, b) => forward[cell + 1][a][b] * B[a][b]);
    switches[cell] = founders.map((k) => 2 * q * alpha[k] * over((b) => (s * R[b] + q * alpha[b]) * W[k][b]));
    B = matrix((a, b) => s * s * W[a][b] + s * q * (u[a] + u[b]) + q * q * v);
  }

  const shares = likelihoods.map((own, cell) =>
    own.map((p) => founders.map((k) => 2 * p[k] * over((b) => pairs[cell][k][b] / (p[k] + p[b])))),
  );
  const genotypes = Array.from(cellsOfSites(chain.cellStarts), (cell, site) => {
    const given = (a: number, b: number) =>
      withOwnReads(genotypePrior(thetaOf(chain, site, a), thetaOf(chain, site, b)), cells, site);
    return [0, 1, 2].map((g) => over((a) => over((b) => pairs[cell][a][b] * given(a, b)[g])));
  });
  return { logLikelihood: sum(scales.map(Math.log)), pairs, switches, shares, genotypes };
}
