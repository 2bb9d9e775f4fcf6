import { dot, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { fishFilter, mergedFishFilter, pairFilter } from '../src/reference/chains.ts';
import { unitsOfLikelihoods } from '../src/sample/units.ts';
import { allPaths, greatestGap, normalised, samplerOf, tinyCase } from './cases.ts';

/** As one or two reads give them. */
const readLikelihoods = (random) => {
  const reads = range(0, 1 + random.below(2)).map(() => (random.below(2) ? [0.97, 0.01] : [0.01, 0.97]));
  return [0, 0.5, 1].map((share) =>
    reads.reduce((product, [ref, alt]) => product * ((1 - share) * ref + share * alt), 1),
  );
};

test('the exact filter over pairs ends as the enumeration of all pairs of paths does', () => {
  const { chain, random } = tinyCase(1, { sites: 4, haplotypes: 3 });
  const likelihoods = chain.alleles.map(() => readLikelihoods(random));
  const ends = new Array(9).fill(0);
  for (const a of allPaths(chain)) {
    for (const b of allPaths(chain))
      ends[3 * a.path[3] + b.path[3]] += likelihoods.reduce(
        (p, own, site) => p * own[a.copied[site] + b.copied[site]],
        a.prior * b.prior,
      );
  }
  expect(greatestGap(pairFilter(chain, likelihoods)[3].flat(), normalised(ends))).toBeLessThan(1e-12);
});

test.each([1, 2, 5, 12])('merging equal haplotypes in segments of %d sites loses nothing', (length) => {
  const { chain, random } = tinyCase(length, { sites: 12, haplotypes: 30 });
  const likelihoods = chain.alleles.map(() => readLikelihoods(random));
  expect(
    greatestGap(mergedFishFilter(chain, likelihoods, length), fishFilter(chain, likelihoods)[11]),
  ).toBeLessThan(1e-12);
});

test('with only homozygous genotypes, FISH is the exact filter', () => {
  const { chain, random } = tinyCase(2, { sites: 8, haplotypes: 5 });
  const likelihoods = chain.alleles.map(() => (random.below(2) ? [1, 0.01, 1e-4] : [1e-4, 0.01, 1]));
  const products = fishFilter(chain, likelihoods).flatMap((own) => own.flatMap((a) => own.map((b) => a * b)));
  expect(greatestGap(products, pairFilter(chain, likelihoods).flat(2))).toBeLessThan(1e-12);
});

test('it cannot say "one copy of each", which the exact filter does', () => {
  const chain = { alleles: range(0, 4).map(() => [0, 1]), switches: [1, 0.01, 0.01, 0.01] };
  const heterozygous = range(0, 4).map(() => [1e-3, 1, 1e-3]);
  expect(greatestGap(fishFilter(chain, heterozygous).flat(), new Array(8).fill(0.5))).toBeLessThan(1e-12);
  const [[same, other]] = pairFilter(chain, heterozygous)[3];
  expect(other).toBeGreaterThan(0.499);
  expect(same).toBeLessThan(1e-4);
});

test("the kernel draws paths by the paper's equation 13, from the twin's filter", () => {
  const { chain, random, reference, altGiven } = tinyCase(3, { sites: 3, haplotypes: 3 });
  const own = chain.alleles.map(() => readLikelihoods(random));
  const copied = own.map((values, site) =>
    [
      [0, 0],
      [0, 1],
      [1, 1],
    ].map((pair) => {
      const [a, b] = pair.map((allele) => altGiven(site, allele));
      return dot(values, [(1 - a) * (1 - b), a * (1 - b) + b * (1 - a), a * b]);
    }),
  );
  const filtered = fishFilter(chain, copied);
  const pairs = range(0, 9).map((i) => [Math.floor(i / 3), i % 3]);
  const expected = [];
  let ahead;
  for (let site = 2; site >= 0; site--) {
    const [row, switching] = [chain.alleles[site], chain.switches[site]];
    const prior = range(0, 3).map((k) => (1 - switching) * (filtered[site - 1]?.[k] ?? 0) + switching / 3);
    const joint = pairs.map(([a, b]) => prior[a] * prior[b] * copied[site][row[a] + row[b]]);
    const move = (from, to) =>
      (1 - chain.switches[site + 1]) * Number(from === to) + chain.switches[site + 1] / 3;
    const given = ([c, d]) => normalised(pairs.map(([a, b], i) => joint[i] * move(a, c) * move(b, d)));
    const next = ahead;
    ahead = next
      ? pairs.map((_, i) => sum(pairs.map((pair, j) => next[j] * given(pair)[i])))
      : normalised(joint);
    expected.unshift(sum(pairs.map(([a, b], i) => ahead[i] * (row[a] + row[b]))));
  }

  const sampler = samplerOf(reference, unitsOfLikelihoods(reference, Float32Array.from(own.flat()), false));
  const draws = 20_000;
  sampler.filterForwards();
  for (let draw = 0; draw < draws; draw += 2) {
    sampler.drawPaths();
    sampler.keep(false);
  }
  const found = range(0, 3).map((site) => (sampler.totals[4 * site] + sampler.totals[4 * site + 2]) / draws);
  // Four standard errors of independent dosages, whose deviation is at most 1.
  expect(greatestGap(found, expected)).toBeLessThan(4 / Math.sqrt(draws));
});
