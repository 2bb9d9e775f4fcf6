import { expect, test } from 'vitest';
import { imputeSummary } from '../../../packages/report/test/summaries.ts';
import { summaryLines } from '../src/print/summary.ts';

const clean = imputeSummary();
const addedLines = (changes) =>
  summaryLines({ ...clean, ...changes }).filter((line) => !summaryLines(clean).includes(line));

test('the closing lines say what was allowed for', () => {
  const faults = { temperedShare: 0.251, referenceBias: { altShare: 0.44, isClear: true } };
  expect(addedLines({ faults })).toEqual([
    expect.stringContaining('At 26% of the sites'),
    expect.stringContaining('ALT in 44.0% of their reads'),
  ]);
  expect(
    addedLines({ faults: { temperedShare: 0, referenceBias: { altShare: 0.49, isClear: false } } }),
  ).toEqual([]);
});

test.each([
  [0.33, true],
  [0.6, false],
])('at an r2 of %d against 0.3 for single sites, that imputation added little is %s', (r2, isSaid) => {
  const lines = addedLines({ accuracy: { ...clean.accuracy, r2, singleSiteR2: 0.3 } });
  expect(lines.some((line) => line.startsWith('Imputation added little'))).toBe(isSaid);
});

test("a model's findings are among them", () => {
  expect(addedLines({ modelFindings: { lines: ['The map has 99 cM.'] } })).toEqual(['The map has 99 cM.']);
});
