import { packFragments } from '@weft/core';
import { alleleWeights, allelicDepths, fragmentLikelihoods } from '@weft/reads';
import { expect, test } from 'vitest';

const seen = (site, allele, quality) => ({ site, allele, quality });
const close = (values) => values.map((value) => expect.closeTo(value, 6));
const fragments = packFragments([
  [[seen(0, 0, 10), seen(2, 1, 20)], [seen(0, 1, 20)]],
  [],
  [[seen(0, 1, 10)]],
]);

test('allelic depths count molecules', () => {
  expect([...allelicDepths(fragments, 3)]).toEqual([
    1,
    1,
    0,
    0,
    0,
    1,
    ...[0, 0, 0, 0, 0, 0],
    0,
    1,
    0,
    0,
    0,
    0,
  ]);
});

test('likelihoods multiply over reads, and are flat without any', () => {
  const het = ((0.9 + 0.1 / 3) / 2) * ((0.99 + 0.01 / 3) / 2);
  const { values } = fragmentLikelihoods(fragments, 3, Uint8Array.of(2, 2, 1));
  expect([...values]).toEqual(
    close([
      ...[
        (0.9 * 0.01) / 3 / het,
        1,
        (0.1 * 0.99) / 3 / het,
        1,
        1,
        1,
        0.01 / 3 / 0.99,
        (0.99 + 0.01 / 3) / 2 / 0.99,
        1,
      ],
      ...Array(9).fill(1),
      ...[0.1 / 3 / 0.9, 0, 1, 1, 1, 1, 1, 1, 1],
    ]),
  );
});

test('the likelihoods of a very deep sample are finite and follow its reads', () => {
  const deep = packFragments([Array.from({ length: 3000 }, (_, i) => [seen(0, i % 2, 40), seen(1, 1, 40)])]);
  const { values } = fragmentLikelihoods(deep, 2);
  expect([...values]).toEqual(close([0, 1, 0, 0, 0, 1]));
  expect(values.every((value) => value > 0)).toBe(true);
});

test('a base weighs 1 - ε for its allele and ε / 3 for the other', () => {
  const { ref, alt } = alleleWeights(fragments, 3);
  expect([...ref]).toEqual(close([0.9 + 0.01 / 3 + 0.1 / 3, 0, 0.01 / 3]));
  expect([...alt]).toEqual(close([0.1 / 3 + 0.99 + 0.9, 0, 0.99]));
});
