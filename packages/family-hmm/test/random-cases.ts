import { Random, range, sum } from '@weft/core';
import { layoutOf } from '../src/exact/layout.ts';

/** The ploidy of the child, then of its parents. */
export const SHAPES = {
  'a haploid': [1],
  'one person': [2],
  'a duo': [2, 2],
  'a trio': [2, 2, 2],
  'a son and his mother on X': [1, 2],
  'a daughter and her parents on X': [2, 1, 2],
};

export function randomChain(random, sites, founderCount) {
  const noSwitch = Float32Array.from(range(0, sites), (site) => (site ? 0.5 + 0.45 * random.uniform() : 0));
  const switchTo = [...noSwitch].flatMap((stay) => {
    const weights = range(0, founderCount).map(() => 0.1 + random.uniform());
    return weights.map((weight) => ((1 - stay) * weight) / sum(weights));
  });
  const alleles = Float32Array.from(switchTo, () => 0.02 + 0.96 * random.uniform());
  return { founderCount, alleles, switchTo: Float32Array.from(switchTo), noSwitch };
}

/** Likelihoods as reads give them, or as calls do with some missing. */
export function randomLikelihoods(random, sites, ploidy, called) {
  const rows = range(0, sites).map(() => {
    if (!called) return [0, 1, 2].map(() => 0.01 + random.uniform());
    const call = ploidy === 1 ? 2 * random.below(2) : random.below(3);
    const missing = random.uniform() < 0.2;
    return [0, 1, 2].map((g) => (missing || g === call ? 1 : 0.001));
  });
  return Float32Array.from(rows.flat());
}

export function randomRelatives(ploidies, { seed, sites, founderCount, called = false, crossover = 0.1 }) {
  const random = new Random(seed);
  const [child, ...parents] = ploidies.map((ploidy, sample) => ({ sample, ploidy }));
  return {
    chain: randomChain(random, sites, founderCount),
    crossovers: Float32Array.from(range(0, sites), () => crossover * random.uniform()),
    layout: layoutOf(child, parents),
    likelihoods: ploidies.map((ploidy) => randomLikelihoods(random, sites, ploidy, called)),
  };
}

/** Every list of `length` numbers below `base`. */
export const tuples = (base, length) =>
  range(0, base ** length).map((code) => range(0, length).map((i) => Math.floor(code / base ** i) % base));

export const normalised = (values) => Array.from(values, (value) => value / sum(values));
