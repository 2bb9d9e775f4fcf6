import { Random, range, sum, UNKNOWN_ALLELE } from '@weft/core';
import { expect } from 'vitest';
import { allocateChain } from '../src/chain/chain.ts';

export function randomBins(random, sites) {
  return Uint32Array.from([0, ...range(1, sites).filter(() => random.uniform() < 0.6), sites]);
}

/** `sharpness` above 1 gives probabilities near 0 and 1, as training does. */
export function randomChain(random, founderCount, binStarts, sharpness = 1) {
  const chain = allocateChain(founderCount, binStarts);
  const weights = (count) => {
    const raw = range(0, count).map(() => random.uniform() ** sharpness + 1e-3);
    return raw.map((weight) => weight / sum(raw));
  };
  for (let row = 0; row < chain.transitions.length; row += founderCount)
    chain.transitions.set(weights(founderCount), row);
  chain.alleles.forEach((_, i) => (chain.alleles[i] = weights(2)[0]));
  return chain;
}

/** A third of the sites have no evidence. */
export function randomLikelihoods(random, sites, sharpness = 2) {
  return Float32Array.from(
    range(0, sites).flatMap(() => {
      const raw = range(0, 3).map(() => random.uniform() ** sharpness);
      return random.below(3) === 0 ? [1, 1, 1] : raw.map((value) => value / Math.max(...raw));
    }),
  );
}

/** Two chains of one to three founders, and one sample, on few enough sites to enumerate. */
export function tinyCase(seed) {
  const random = new Random(seed);
  const sites = 1 + random.below(4);
  const binStarts = randomBins(random, sites);
  const pair = [0, 1].map(() => randomChain(random, 1 + random.below(3), binStarts, 2));
  return { random, sites, pair, likelihoods: randomLikelihoods(random, sites) };
}

export function panelOf(name, haplotypes) {
  return {
    name,
    haplotypeSamples: haplotypes.map((_, h) => `${name}${h >> 1}`),
    alleles: Uint8Array.from(
      range(0, haplotypes[0].length).flatMap((site) => haplotypes.map((own) => own[site])),
    ),
  };
}

/** The likelihoods of calls, each wrong with probability `error`; a negative one is missing. */
export function calledLikelihoods(genotypes, error = 1e-3) {
  const missing = (genotype) => genotype < 0 || genotype === UNKNOWN_ALLELE;
  return Float32Array.from(
    [...genotypes].flatMap((call) => [0, 1, 2].map((g) => (missing(call) || g === call ? 1 : error))),
  );
}

/** A window of samples given as likelihoods. */
export function windowOf(positions, samples, panels = [], ploidy = samples.map(() => 2)) {
  return {
    sites: {
      contig: 'chr1',
      positions: Uint32Array.from(positions),
      ref: positions.map(() => 'A'),
      alt: positions.map(() => 'G'),
    },
    samples: samples.map((_, i) => `S${i + 1}`),
    ploidy: Uint8Array.from(ploidy),
    evidence: { form: 'likelihoods', values: Float32Array.from(samples.flatMap((own) => [...own])) },
    panels,
  };
}

export function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  const worst = [...actual].reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
  expect(worst).toBeLessThan(tolerance);
}
