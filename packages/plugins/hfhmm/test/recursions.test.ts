import { argmax, Random, range, sum } from '@weft/core';
import { describe, expect, it } from 'vitest';
import { packChain, unpackChain } from '../src/chain/packed.ts';
import { PairRecursions } from '../src/chain/pair-recursions.ts';
import { applyLikelihoods, predict } from '../src/decoders/predict.ts';
import { forwardBackward } from '../src/reference/forward-backward.ts';
import * as brute from './brute-force.ts';
import {
  calledLikelihoods,
  expectClose,
  randomBins,
  randomChain,
  randomLikelihoods,
  tinyCase,
} from './random-cases.ts';

const CASES = range(1, 41).map(tinyCase);

const decode = (decoder, chains, likelihoods) =>
  applyLikelihoods(predict(decoder, chains, [likelihoods])[0], likelihoods);
const calls = (p) => range(0, p.length / 3).map((site) => argmax(p.slice(3 * site, 3 * site + 3)));

describe('the plain recursions', () => {
  it('give the forward and backward probabilities that enumeration does', () => {
    for (const { pair, sites, likelihoods } of CASES.slice(0, 20).filter(({ sites }) => sites < 4)) {
      const { forward, backward } = forwardBackward(pair, likelihoods);
      const [firsts, seconds] = pair.map(brute.outcomes);
      const columns = pair[1].founderCount;
      for (const site of range(0, sites)) {
        const [prior, before, after] = [0, 1, 2].map(() => new Float64Array(pair[0].founderCount * columns));
        for (const a of firsts) {
          for (const b of seconds) {
            const genotypes = a.haplotype.map((allele, i) => allele + b.haplotype[i]);
            const [state, p] = [a.bySite[site] * columns + b.bySite[site], a.probability * b.probability];
            prior[state] += p;
            before[state] += p * brute.fitOf(genotypes.slice(0, site), likelihoods);
            after[state] += p * brute.fitOf(genotypes.slice(site + 1), likelihoods.slice(3 * site + 3));
          }
        }
        const unscaled = ({ values, log }) => values.flat().map((value) => value * Math.exp(log));
        expectClose(unscaled(forward[site]), before, 1e-6);
        expectClose(
          unscaled(backward[site]),
          after.map((p, state) => p / prior[state]),
          1e-6,
        );
      }
    }
  });
});

describe('the kernel', () => {
  it('gives the likelihood that enumeration does', () => {
    for (const { pair, likelihoods } of CASES) {
      const expected = brute.likelihoodOf(brute.genotypePrior(pair), likelihoods);
      expect(new PairRecursions(pair).forward(likelihoods)).toBeCloseTo(Math.log(expected), 5);
    }
  });

  it.each([
    [4, 4],
    [7, 13],
    [20, 9],
  ])('equals its twin with %i and %i founders', (first, second) => {
    const random = new Random(first);
    const bins = randomBins(random, 60);
    const pair = [first, second].map((founderCount) => randomChain(random, founderCount, bins, 6));
    const recursions = new PairRecursions(pair);
    for (const likelihoods of [2, 20].map((sharpness) => randomLikelihoods(random, 60, sharpness))) {
      const expected = forwardBackward(pair, likelihoods);
      expect(recursions.forward(likelihoods)).toBeCloseTo(expected.logLikelihood, 3);
      expectClose(recursions.predict(likelihoods), expected.predictions, 1e-5);
    }
  });

  it('stays finite, and follows the evidence, when certain genotypes fit no founder', () => {
    const random = new Random(3);
    const chain = randomChain(
      random,
      6,
      Uint32Array.from(range(0, 13), (bin) => 64 * bin),
      30,
    );
    const genotypes = range(0, 768).map(() => random.below(3));
    const likelihoods = calledLikelihoods(genotypes, 0);
    for (const decoder of ['posterior', 'greedy', 'markov']) {
      expectClose(decode(decoder, [chain, chain], likelihoods), likelihoods, 1e-6);
    }
    const { logLikelihood } = forwardBackward([chain, chain], likelihoods);
    expect(new PairRecursions([chain, chain]).forward(likelihoods) / logLikelihood).toBeCloseTo(1, 2);
  });
});

describe.each([
  ['a diploid', 2],
  ['a haploid', 1],
])('the decoders, on %s', (_, ploidy) => {
  const cases = CASES.map(({ pair, likelihoods }) => {
    const chains = pair.slice(0, ploidy);
    return { chains, likelihoods, prior: brute.genotypePrior(chains) };
  });

  it('posterior equals enumeration', () => {
    for (const { chains, likelihoods, prior } of cases) {
      expectClose(decode('posterior', chains, likelihoods), brute.posteriors(prior, likelihoods), 1e-5);
    }
  });

  it('greedy equals enumeration', () => {
    for (const { chains, likelihoods, prior } of cases) {
      expectClose(decode('greedy', chains, likelihoods), brute.greedy(prior, likelihoods), 1e-5);
    }
  });

  it('markov finds the best of all genotype sequences', () => {
    for (const { chains, likelihoods, prior } of cases) {
      expect(calls(decode('markov', chains, likelihoods))).toEqual(brute.markov(prior, likelihoods));
    }
  });
});

it('packs a chain to within a few percent of each probability', () => {
  const random = new Random(5);
  const chain = randomChain(random, 9, randomBins(random, 50), 8);
  const { transitions, alleles } = unpackChain(packChain(chain));
  const logOdds = (p) => Math.log(p / (1 - p));
  expectClose(alleles.map(logOdds), chain.alleles.map(logOdds), 0.032);
  expectClose(transitions.map(Math.log), chain.transitions.map(Math.log), 0.055);
  expect(sum(transitions.subarray(0, 9))).toBeCloseTo(1, 6);
});
