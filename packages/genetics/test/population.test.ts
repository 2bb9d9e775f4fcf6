import { range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { altFrequencies, crossoverProbabilities } from '../src/index.ts';

test('the probability of a crossover is that of an odd number of them, at 1 cM a megabase without a map', () => {
  const poisson = (mean, count) => range(1, count + 1).reduce((p, k) => (p * mean) / k, Math.exp(-mean));
  const odd = (morgans) => sum(range(0, 20).map((k) => poisson(morgans, 2 * k + 1)));
  const sites = { positions: Uint32Array.of(1e6, 2e6, 52e6) };
  const after = (window) => [...crossoverProbabilities(window).subarray(1)];
  expect(after({ sites })).toEqual([0.01, 0.5].map((morgans) => expect.closeTo(odd(morgans), 6)));
  expect(after({ sites, centimorgans: Float64Array.of(0, 20, 220) })).toEqual(
    [0.2, 2].map((morgans) => expect.closeTo(odd(morgans), 6)),
  );
});

test.each([0.1, 0.5, 0.8])('a frequency of %d is found from one read of each sample', (frequency) => {
  // Under Hardy-Weinberg proportions, the likeliest frequency is the share of ALT among such reads.
  const likelihoodsOf = (sample) =>
    sample < 1000 * frequency ? Float32Array.of(0, 0.5, 1) : Float32Array.of(1, 0.5, 0);
  // Each of the four rounds of EM halves the distance from the start, which is 0.3.
  const expected = frequency + (0.3 - frequency) / 16;
  expect(altFrequencies(1, range(0, 1000), likelihoodsOf)[0]).toBeCloseTo(expected, 2);
});
