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

/** `[cell][fragment][founder]`, and `[cell][fragment]`. */
type Likelihoods = number[][][];
type PerFragment = number[][];

/** Forward-backward of one haplotype, whose fragments may instead come from another, with likelihood `other`. */
function singlePosterior(chain: FounderChain, likelihoods: Likelihoods, other: PerFragment) {
  const founders = range(0, chain.founderCount);
  const emissions = likelihoods.map((own, cell) =>
    founders.map((k) => own.reduce((product, p, f) => product * (p[k] + other[cell][f]), 1)),
  );
  const forward = [founders.map(() => 0)];
  const scales = emissions.map((E, cell) => {
    const q = chain.switchProbabilities[cell];
    const next = founders.map((k) => E[k] * ((1 - q) * forward[cell][k] + q * alphaOf(chain, cell, k)));
    forward.push(next.map((value) => value / sum(next)));
    return sum(next);
  });

  const states: number[][] = [];
  const switches: number[][] = [];
  for (let cell = emissions.length - 1, B = founders.map(() => 1); cell >= 0; cell--) {
    const q = chain.switchProbabilities[cell];
    const W = founders.map((k) => (emissions[cell][k] * B[k]) / scales[cell]);
    states[cell] = founders.map((k) => forward[cell + 1][k] * B[k]);
    switches[cell] = founders.map((k) => q * alphaOf(chain, cell, k) * W[k]);
    B = founders.map((k) => (1 - q) * W[k] + sum(switches[cell]));
  }

  const perFragment = <T>(make: (p: number[], without: number[]) => T) =>
    likelihoods.map((own, cell) =>
      own.map((p, f) =>
        make(
          p,
          founders.map((k) => states[cell][k] / (p[k] + other[cell][f])),
        ),
      ),
    );
  return {
    logLikelihood: sum(scales.map(Math.log)),
    states,
    switches,
    shares: perFragment((p, without) => founders.map((k) => without[k] * p[k])),
    /** Each fragment's likelihood under this haplotype, as the other fragments predict it. */
    predicted: perFragment((p, without) => sum(founders.map((k) => without[k] * p[k])) / sum(without)),
  };
}

const likelihoodsOf = (chain: FounderChain, cells: SampleCells, maxRatio: number): Likelihoods =>
  cells.map((fragments) => fragments.map((fragment) => fragmentLikelihoods(chain, fragment, maxRatio)));

/** The posterior of a haploid sample or an inbred line. */
export function inbredPosterior(chain: FounderChain, cells: SampleCells, maxRatio: number) {
  const likelihoods = likelihoodsOf(chain, cells, maxRatio);
  const posterior = singlePosterior(
    chain,
    likelihoods,
    likelihoods.map((own) => own.map(() => 0)),
  );
  const genotypes = Array.from(cellsOfSites(chain.cellStarts), (cell, site) => {
    const given = (k: number) =>
      withOwnReads([1 - thetaOf(chain, site, k), 0, thetaOf(chain, site, k)], cells, site);
    return [0, 1, 2].map((g) =>
      sum(posterior.states[cell].map((probability, k) => probability * given(k)[g])),
    );
  });
  return { ...posterior, genotypes };
}

/** A diploid as two haplotypes: one against the average founder, the other against it, and the first again. */
export function pseudoHaploidPosterior(
  chain: FounderChain,
  cells: SampleCells,
  maxRatio: number,
): ExpectedCopies & { genotypes: number[][] } {
  const likelihoods = likelihoodsOf(chain, cells, maxRatio);
  const average = likelihoods.map((own) => own.map((p) => sum(p) / p.length));
  const other = singlePosterior(chain, likelihoods, singlePosterior(chain, likelihoods, average).predicted);
  const one = singlePosterior(chain, likelihoods, other.predicted);
  const add = (a: number[][], b: number[][]) => a.map((row, i) => row.map((value, k) => value + b[i][k]));
  return {
    switches: add(one.switches, other.switches),
    shares: one.shares.map((own, cell) => add(own, other.shares[cell])),
    genotypes: Array.from(cellsOfSites(chain.cellStarts), (cell, site) => {
      const [a, b] = [one, other].map(({ states }) =>
        sum(states[cell].map((p, k) => p * thetaOf(chain, site, k))),
      );
      return withOwnReads(genotypePrior(a, b), cells, site);
    }),
  };
}
