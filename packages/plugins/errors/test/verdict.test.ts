import { range } from 'weft/plugin-kit';
import { expect, test } from 'vitest';
import { figuresOf, verdictOf } from '../src/verdict.ts';

const ratesAround = (rate) => ({
  bySample: range(0, 30).map((i) => ({ sample: `S${i}`, rate: rate * (0.5 + i / 30) })),
  bySite: [],
});
const PLAIN = { wrongParents: 0, flags: 5, isCorrected: false };

test('the verdict follows the rate of errors, and does not praise what was not tested', () => {
  const levels = [0.001, 0.01, 0.05, NaN].map((rate) => verdictOf(ratesAround(rate), PLAIN).level);
  expect(levels).toEqual(['good', 'caution', 'poor', 'unknown']);
});

test('a wrong parent comes first', () => {
  expect(verdictOf(ratesAround(0.001), { ...PLAIN, wrongParents: 1 })).toMatchObject({
    level: 'caution',
    headline: 'The pedigree has 1 doubtful parent',
    next: [expect.stringMatching(/^Mend the pedigree/), expect.stringContaining('--corrected')],
  });
});

test('only a sample far above the rest is flagged', () => {
  const rates = ratesAround(0.001);
  rates.bySample[9].rate = 0.03;
  const flagged = figuresOf(rates).bySample.rows.filter(({ flag }) => flag);
  expect(flagged).toMatchObject([{ sample: 'S9', cells: [3] }]);
});
