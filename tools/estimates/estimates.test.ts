import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { compare, tally, TOLERANCE } from './compare.ts';
import { Maker, populationTrials, quickTrials } from './trials.ts';

const folder = scratchFolder();

test('the estimate of accuracy is near the truth, for good runs and bad', async () => {
  const comparisons = [];
  for await (const trial of quickTrials(new Maker(folder, 1))) comparisons.push(compare(trial, folder, 1));
  const { runs, estimated, close, wronglyAccurate } = tally(comparisons);
  // Only the run of four samples has no estimate. If nine in ten are close, six of eight are 96 times in 100.
  expect([runs, estimated, wronglyAccurate]).toEqual([9, 8, 0]);
  expect(close).toBeGreaterThanOrEqual(6);
  expect(comparisons.filter(({ r2, estimate }) => estimate && estimate.r2 > r2 + TOLERANCE)).toEqual([]);
  expect(comparisons.filter(({ r2, estimate }) => estimate && r2 < 0.8).length).toBeGreaterThanOrEqual(3);
  // Calls from a read or two carry nearly all that their reads do.
  const ofCalls = comparisons.filter(({ input }) => /calls|pseudo/.test(input));
  expect(ofCalls.map(({ r2 }) => r2 > 0.9)).toEqual([true, true, true]);
  expect(ofCalls.map(({ isCalledAccurate }) => isCalledAccurate)).toEqual([true, true, true]);
});

test('it falls with the truth when the panel is of another population', () => {
  const [own, ...others] = Array.from(populationTrials(new Maker(folder, 2), 0.15), (trial) =>
    compare(trial, folder, 2),
  );
  expect(Math.max(...others.map(({ r2 }) => r2))).toBeLessThan(Math.min(0.8, own.r2));
  expect(Math.abs(own.estimate.r2 - own.r2)).toBeLessThan(TOLERANCE);
  expect(others.filter(({ r2, estimate }) => estimate?.r2 > r2 + TOLERANCE)).toEqual([]);
  expect(others.some(({ isCalledAccurate }) => isCalledAccurate)).toBe(false);
});
