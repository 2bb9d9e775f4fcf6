import { expect, test } from 'vitest';
import { timeKeeper } from '../src/print/time-left.ts';

test('the time left goes by the pace of the present stage', () => {
  let now = 0;
  const timeLeft = timeKeeper(() => now);
  const at = (seconds, stage, fraction) => ((now = seconds), timeLeft({ stage, fraction }));
  expect([at(0, 'reading', 0), at(1, 'reading', 0.1), at(500, 'imputing', 0)]).toEqual(['', '', '']);
  expect(at(510, 'imputing', 0.2)).toMatch(/about 40(\.0)? s left/);
});
