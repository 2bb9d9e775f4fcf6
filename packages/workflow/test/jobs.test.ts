import { repoPath } from '@weft/testing/paths';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupByTime, jobsOf } from '../src/jobs.ts';
import { readPlan } from '../src/plan-file.ts';

test('groups hold every item once and in order, and none is much longer than the limit', () => {
  const seconds = fc.array(fc.integer({ min: 0, max: 1000 }), { maxLength: 60 });
  const property = fc.property(seconds, fc.integer({ min: 1, max: 5000 }), (times, limit) => {
    const groups = groupByTime(times, limit);
    expect(groups.flat()).toEqual([...times.keys()]);
    const total = (group) => group.reduce((sum, index) => sum + times[index], 0);
    for (const group of groups) expect(total(group)).toBeLessThanOrEqual(limit + Math.max(...times));
    expect(groups.length).toBeLessThanOrEqual(Math.ceil(total([...times.keys()]) / limit) + 1);
  });
  fc.assert(property, { seed: 1 });
});

test('a job gets the threads that it can use and that fit its memory', () => {
  const GIGABYTE = 2 ** 30;
  const cost = (seconds) => (parts, threads) => ({
    cpuSeconds: 1 + seconds * parts.length,
    memoryBytes: threads * GIGABYTE,
    diskBytes: 0,
  });
  const outline = {
    out: 'out',
    passes: [],
    batches: [{ file: 'a' }, { file: 'b' }],
    windows: [{ file: 'c' }, { file: 'd' }],
    costs: { extract: cost(300), windows: cost(7000), join: (threads) => cost(0)([], threads) },
  };
  const { extract, tune, impute, join } = jobsOf(
    outline,
    { threads: 8, memory: 5 * GIGABYTE, minutes: 15 },
    false,
  );
  expect(extract).toMatchObject([{ makes: ['a', 'b'], threads: 2, memoryMb: 2560 }]);
  expect(tune).toEqual([]);
  expect(impute).toMatchObject([0, 1].map((part) => ({ parts: [part], threads: 5, memoryMb: 5120 })));
  expect(join).toMatchObject([{ makes: ['out'], threads: 1 }]);
});

test('a plan of format 1 is read', () => {
  const { stages, review } = readPlan(repoPath('test-data/workflow'));
  expect(stages.impute.map(({ parts }) => parts)).toEqual([[0], [1]]);
  expect(review.report).toBe('/study/report.html');
});
