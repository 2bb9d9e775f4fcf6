import { Random, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { AllelePrior } from '../src/fit/allele-prior.ts';
import { flip, searchAlleles } from '../src/fit/allele-search.ts';
import { writeAltPairs } from '../src/fit/founder-alleles.ts';
import { pairCount, pairIndex } from '../src/hmm/markers.ts';

const assignments = (count) =>
  range(0, 2 ** count).map((bits) => Uint8Array.from(range(0, count), (h) => (bits >> h) & 1));

test.each([2, 4, 7])('the prior of %d haplotypes sums to 1, before and after it has learnt', (count) => {
  const prior = new AllelePrior(count);
  const total = () => sum(assignments(count).map((alleles) => Math.exp(prior.logOf(alleles))));
  expect(total()).toBeCloseTo(1, 10);
  const common = assignments(count)[1];
  const before = prior.logOf(common);
  prior.count(common, 50);
  prior.learn();
  expect(total()).toBeCloseTo(1, 10);
  expect(prior.logOf(common)).toBeGreaterThan(before);
});

test.each([3, 4, 8])(
  'the alleles of %d haplotypes have the posterior of enumeration, where at most four are in doubt',
  (count) => {
    const random = new Random(count);
    const ofDoubtful = range(0, 16).map(() => random.normal());
    // The first four go together, and each other is all but surely ALT.
    const logOf = (alleles) =>
      ofDoubtful[sum(range(0, 4).map((h) => (alleles[h] ?? 0) << h))] + 20 * sum(alleles.subarray(4));
    const around = (centre) => ({
      centre,
      score: logOf(centre),
      scoreOf: (haplotypes, flips) => logOf(flip(new Uint8Array(count), centre, haplotypes, flips)),
    });
    const altPairs = new Float32Array(pairCount(count));
    writeAltPairs(searchAlleles(new Uint8Array(count), around, { outbred: false, noise: () => 0 }), altPairs);

    const weightOf = (isIt) =>
      sum(
        assignments(count)
          .filter(isIt)
          .map((alleles) => Math.exp(logOf(alleles))),
      );
    for (const a of range(0, count)) {
      for (const b of range(0, a + 1))
        expect(altPairs[pairIndex(a, b)]).toBeCloseTo(
          weightOf((alleles) => alleles[a] & alleles[b]) / weightOf(() => true),
          5,
        );
    }
  },
);
