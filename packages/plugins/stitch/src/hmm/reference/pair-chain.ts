import { range, sum } from 'weft/plugin-kit';
import { binsOfSites } from '../bins.ts';
import type { FounderChain } from '../chain.ts';
import {
  alphaOf,
  fragmentLikelihoods,
  genotypePrior,
  thetaOf,
  withOwnReads,
  type ExpectedCopies,
  type SampleBins,
} from './emission.ts';

type Matrix = number[][];

/** The posterior of a diploid sample. */
export interface PairPosterior extends ExpectedCopies {
  readonly logLikelihood: number;
  /** γ, `[bin][a][b]`. */
  readonly pairs: Matrix[];
  /** `[site][3]`. */
  readonly genotypes: number[][];
}

/** Forward-backward over ordered founder pairs, in O(K²) for each bin. `emissions` is `[bin][a][b]`. */
export function pairChain(chain: FounderChain, emissions: readonly Matrix[]) {
  const founders = range(0, chain.founderCount);
  const matrix = (entry: (a: number, b: number) => number) =>
    founders.map((a) => founders.map((b) => entry(a, b)));
  const over = (term: (k: number) => number) => sum(founders.map(term));
  const step = (bin: number) => {
    const q = chain.switchProbabilities[bin];
    return { q, s: 1 - q, alpha: founders.map((k) => alphaOf(chain, bin, k)) };
  };

  // forward[bin + 1] belongs to the bin; what precedes the first is of no account, as its q is 1.
  const forward = [matrix(() => 0)];
  const scales = emissions.map((E, bin) => {
    const [{ q, s, alpha }, F] = [step(bin), forward[bin]];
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
  for (let bin = emissions.length - 1, B = matrix(() => 1); bin >= 0; bin--) {
    const { q, s, alpha } = step(bin);
    const R = forward[bin].map(sum);
    const W = matrix((a, b) => (emissions[bin][a][b] * B[a][b]) / scales[bin]);
    const u = founders.map((a) => over((b) => alpha[b] * W[a][b]));
    const v = over((a) => alpha[a] * u[a]);
    pairs[bin] = matrix((a, b) => forward[bin + 1][a][b] * B[a][b]);
    switches[bin] = founders.map((k) => 2 * q * alpha[k] * over((b) => (s * R[b] + q * alpha[b]) * W[k][b]));
    B = matrix((a, b) => s * s * W[a][b] + s * q * (u[a] + u[b]) + q * q * v);
  }

  return { logLikelihood: sum(scales.map(Math.log)), pairs, switches };
}

export function pairPosterior(chain: FounderChain, bins: SampleBins, maxRatio: number): PairPosterior {
  const founders = range(0, chain.founderCount);
  const over = (term: (k: number) => number) => sum(founders.map(term));
  const likelihoods = bins.map((fragments) =>
    fragments.map((fragment) => fragmentLikelihoods(chain, fragment, maxRatio)),
  );
  const emissions = likelihoods.map((own) =>
    founders.map((a) => founders.map((b) => own.reduce((product, p) => (product * (p[a] + p[b])) / 2, 1))),
  );
  const { logLikelihood, pairs, switches } = pairChain(chain, emissions);
  const shares = likelihoods.map((own, bin) =>
    own.map((p) => founders.map((k) => 2 * p[k] * over((b) => pairs[bin][k][b] / (p[k] + p[b])))),
  );
  const genotypes = Array.from(binsOfSites(chain.binStarts), (bin, site) => {
    const given = (a: number, b: number) =>
      withOwnReads(genotypePrior(thetaOf(chain, site, a), thetaOf(chain, site, b)), bins, site);
    return [0, 1, 2].map((g) => over((a) => over((b) => pairs[bin][a][b] * given(a, b)[g])));
  });
  return { logLikelihood, pairs, switches, shares, genotypes };
}
