import { argmax, Random, range, sum } from '@weft/core';
import { describe, expect, test } from 'vitest';
import { haplotypeLogProbability, sliceChain } from '../src/chain.ts';
import { logLikelihood, predictGenotypes } from '../src/exact/likelihood.ts';
import {
  predictByViterbiHaplotypes,
  viterbiHaplotypesLogLikelihood,
} from '../src/exact/viterbi-haplotypes.ts';
import { plainLikelihood } from '../src/reference/likelihood.ts';
import { normalised, randomChain, randomRelatives, SHAPES, tuples } from './random-cases.ts';

/** Every haplotype, with the probability of the chain's emitting it along all paths and along the best. */
function enumerateHaplotypes({ founderCount, alleles, switchTo, noSwitch }) {
  return tuples(2, noSwitch.length).map((haplotype) => {
    const terms = tuples(founderCount, noSwitch.length).map((path) =>
      path.reduce((p, k, site) => {
        const at = site * founderCount + k;
        return (
          p *
          (switchTo[at] + (k === path[site - 1] ? noSwitch[site] : 0)) *
          (haplotype[site] ? alleles[at] : 1 - alleles[at])
        );
      }, 1),
    );
    return { haplotype, total: sum(terms), viterbi: Math.max(...terms) };
  });
}

/** Goes through every choice of the parents' own haplotypes, and of which they pass on at each site. */
function bruteForce({ chain, crossovers, likelihoods }, [childPloidy, ...parentPloidies]) {
  const sites = chain.noSwitch.length;
  const all = enumerateHaplotypes(chain);
  const meioses = tuples(2, sites - 1).map((switches) => ({
    sides: [0, ...switches.map((_, i) => sum(switches.slice(0, i + 1)) % 2)],
    chance: switches.reduce((p, crossed, i) => p * (crossed ? crossovers[i + 1] : 1 - crossovers[i + 1]), 1),
  }));
  const fit = (member, own) =>
    range(0, sites).reduce(
      (p, site) => p * likelihoods[member][3 * site + own[0][site] + own.at(-1)[site]],
      1,
    );
  const lone = (data) =>
    all.map((one) => ({ gamete: one.haplotype, own: [one], weight: data(one.haplotype) }));
  const sources = parentPloidies.map((ploidy, i) =>
    ploidy === 1
      ? lone((haplotype) => fit(i + 1, [haplotype]))
      : all
          .flatMap((first) => all.map((second) => [first, second]))
          .flatMap((own) =>
            meioses.map(({ sides, chance }) => ({
              gamete: sides.map((side, site) => own[side].haplotype[site]),
              own,
              weight: chance * fit(i + 1, [own[0].haplotype, own[1].haplotype]),
            })),
          ),
  );
  while (sources.length < childPloidy) sources.push(lone(() => 1));

  const [first, second = [undefined]] = sources.map((ways) => ways.filter(({ weight }) => weight > 0));
  const terms = first.flatMap((a) =>
    second.map((b) => {
      const ways = b ? [a, b] : [a];
      const data =
        fit(
          0,
          ways.map(({ gamete }) => gamete),
        ) *
        a.weight *
        (b?.weight ?? 1);
      const over = (kind) => ways.flatMap(({ own }) => own).reduce((p, one) => p * one[kind], 1);
      return { total: data * over('total'), viterbi: data * over('viterbi'), haplotypes: over('total') };
    }),
  );
  const viterbi = terms[argmax(terms.map((term) => term.viterbi))].viterbi;
  const best = terms.filter((term) => term.viterbi > viterbi * (1 - 1e-5));
  return {
    total: sum(terms.map((term) => term.total)),
    viterbi,
    haplotypes: best.map((term) => term.haplotypes),
  };
}

function withGenotype(relatives, member, site, genotype) {
  const own = relatives.likelihoods[member].slice();
  own.set(
    [0, 1, 2].map((g) => Number(g === genotype)),
    3 * site,
  );
  return { ...relatives, likelihoods: relatives.likelihoods.with(member, own) };
}

describe.each(Object.entries(SHAPES))('%s', (_, ploidies) => {
  test.each([false, true])(
    'has the total and Viterbi probabilities of brute force (called: %s)',
    (called) => {
      const relatives = randomRelatives(ploidies, { seed: 1, sites: 3, founderCount: 3, called });
      const expected = bruteForce(relatives, ploidies);
      for (const probability of ['total', 'viterbi']) {
        expect(plainLikelihood(relatives, probability) / expected[probability]).toBeCloseTo(1, 9);
        expect(logLikelihood(relatives, probability)).toBeCloseTo(Math.log(expected[probability]), 4);
      }
    },
  );

  test('has the probability of the Viterbi haplotypes of brute force', () => {
    for (const seed of range(0, 6)) {
      const relatives = randomRelatives(ploidies, {
        seed,
        sites: 3,
        founderCount: 3,
        called: seed % 2,
        crossover: 0,
      });
      const found = viterbiHaplotypesLogLikelihood(relatives);
      const misses = bruteForce(relatives, ploidies).haplotypes.map((p) => Math.abs(Math.log(p) - found));
      expect(Math.min(...misses)).toBeLessThan(1e-5);
    }
  });

  test.each(['total', 'viterbi'])('predicts each genotype as replacing it would (%s)', (probability) => {
    const relatives = randomRelatives(ploidies, { seed: 2, sites: 6, founderCount: 6 });
    predictGenotypes(relatives, probability).forEach((predictions, member) => {
      for (const site of [0, 3, 5]) {
        const replaced = [0, 1, 2].map((g) =>
          g === 1 && ploidies[member] === 1
            ? 0
            : Math.exp(logLikelihood(withGenotype(relatives, member, site, g), probability)),
        );
        normalised(replaced).forEach((p, g) => expect(predictions[3 * site + g]).toBeCloseTo(p, 5));
      }
    });
  });
});

test.each(['total', 'viterbi'])(
  'the kernel equals its twin when founderCount fill several vectors (%s)',
  (probability) => {
    for (const [ploidies, founderCount, sites] of [
      [SHAPES['one person'], 11, 5],
      [SHAPES['a duo'], 5, 4],
      [SHAPES['a trio'], 5, 2],
    ]) {
      const relatives = randomRelatives(ploidies, { seed: 3, sites, founderCount });
      expect(logLikelihood(relatives, probability)).toBeCloseTo(
        Math.log(plainLikelihood(relatives, probability)),
        4,
      );
    }
  },
);

test('Viterbi haplotypes give their own ratio wherever the best path disagrees with a call', () => {
  const relatives = randomRelatives(SHAPES['a trio'], { seed: 4, sites: 12, founderCount: 3, called: true });
  const predictions = predictByViterbiHaplotypes(relatives);
  let compared = 0;
  predictGenotypes(relatives, 'viterbi').forEach((row, member) => {
    for (const site of range(0, 12)) {
      const [own, data] = [row, relatives.likelihoods[member]].map((all) =>
        all.subarray(3 * site, 3 * site + 3),
      );
      if (data[argmax(own)] === 1) continue;
      const [better, worse] = [own, data].map((values) =>
        viterbiHaplotypesLogLikelihood(withGenotype(relatives, member, site, argmax(values))),
      );
      const ratio =
        predictions[member][3 * site + argmax(own)] / predictions[member][3 * site + argmax(data)];
      expect(Math.log(ratio)).toBeCloseTo(Math.max(0, better - worse), 4);
      compared++;
    }
  });
  expect(compared).toBeGreaterThan(5);
});

test('a slice of a chain gives the marginal probability of its sites', () => {
  const chain = randomChain(new Random(5), 5, 3);
  const whole = enumerateHaplotypes(chain).filter(
    ({ haplotype }) => haplotype[2] === 1 && haplotype[3] === 0,
  );
  const expected = Math.log(sum(whole.map(({ total }) => total)));
  expect(haplotypeLogProbability(sliceChain(chain, { from: 2, to: 4 }), [1, 0])).toBeCloseTo(expected, 5);
});

test('thousands of sites neither underflow nor overflow', () => {
  const relatives = randomRelatives(SHAPES['a trio'], {
    seed: 6,
    sites: 3000,
    founderCount: 3,
    called: true,
  });
  expect(logLikelihood(relatives, 'total')).toBeGreaterThan(logLikelihood(relatives, 'viterbi'));
  expect(predictGenotypes(relatives, 'total').every((row) => row.every((p) => p > 0 && p <= 1))).toBe(true);
});
