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

/** `[bin][fragment][founder]`, and `[bin][fragment]`. */
type Likelihoods = number[][][];
type PerFragment = number[][];

/** Forward-backward of one haplotype, whose fragments may instead come from another, with likelihood `other`. */
function singlePosterior(chain: FounderChain, likelihoods: Likelihoods, other: PerFragment) {
  const founders = range(0, chain.founderCount);
  const emissions = likelihoods.map((own, bin) =>
    founders.map((k) => own.reduce((product, p, f) => product * (p[k] + other[bin][f]), 1)),
  );
  const forward = [founders.map(() => 0)];
  const scales = emissions.map((E, bin) => {
    const q = chain.switchProbabilities[bin];
    const next = founders.map((k) => E[k] * ((1 - q) * forward[bin][k] + q * alphaOf(chain, bin, k)));
    forward.push(next.map((value) => value / sum(next)));
    return sum(next);
  });

  const states: number[][] = [];
  const switches: number[][] = [];
  for (let bin = emissions.length - 1, B = founders.map(() => 1); bin >= 0; bin--) {
    const q = chain.switchProbabilities[bin];
    const W = founders.map((k) => (emissions[bin][k] * B[k]) / scales[bin]);
    states[bin] = founders.map((k) => forward[bin + 1][k] * B[k]);
    switches[bin] = founders.map((k) => q * alphaOf(chain, bin, k) * W[k]);
    B = founders.map((k) => (1 - q) * W[k] + sum(switches[bin]));
  }

  const perFragment = <T>(make: (p: number[], without: number[]) => T) =>
    likelihoods.map((own, bin) =>
      own.map((p, f) =>
        make(
          p,
          founders.map((k) => states[bin][k] / (p[k] + other[bin][f])),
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

const likelihoodsOf = (chain: FounderChain, bins: SampleBins, maxRatio: number): Likelihoods =>
  bins.map((fragments) => fragments.map((fragment) => fragmentLikelihoods(chain, fragment, maxRatio)));

/** The posterior of a haploid sample or an inbred line. */
export function inbredPosterior(chain: FounderChain, bins: SampleBins, maxRatio: number) {
  const likelihoods = likelihoodsOf(chain, bins, maxRatio);
  const posterior = singlePosterior(
    chain,
    likelihoods,
    likelihoods.map((own) => own.map(() => 0)),
  );
  const genotypes = Array.from(binsOfSites(chain.binStarts), (bin, site) => {
    const given = (k: number) =>
      withOwnReads([1 - thetaOf(chain, site, k), 0, thetaOf(chain, site, k)], bins, site);
    return [0, 1, 2].map((g) =>
      sum(posterior.states[bin].map((probability, k) => probability * given(k)[g])),
    );
  });
  return { ...posterior, genotypes };
}

/** A diploid as two haplotypes: one against the average founder, the other against it, and the first again. */
export function pseudoHaploidPosterior(
  chain: FounderChain,
  bins: SampleBins,
  maxRatio: number,
): ExpectedCopies & { genotypes: number[][] } {
  const likelihoods = likelihoodsOf(chain, bins, maxRatio);
  const average = likelihoods.map((own) => own.map((p) => sum(p) / p.length));
  const other = singlePosterior(chain, likelihoods, singlePosterior(chain, likelihoods, average).predicted);
  const one = singlePosterior(chain, likelihoods, other.predicted);
  const add = (a: number[][], b: number[][]) => a.map((row, i) => row.map((value, k) => value + b[i][k]));
  return {
    switches: add(one.switches, other.switches),
    shares: one.shares.map((own, bin) => add(own, other.shares[bin])),
    genotypes: Array.from(binsOfSites(chain.binStarts), (bin, site) => {
      const [a, b] = [one, other].map(({ states }) =>
        sum(states[bin].map((p, k) => p * thetaOf(chain, site, k))),
      );
      return withOwnReads(genotypePrior(a, b), bins, site);
    }),
  };
}
