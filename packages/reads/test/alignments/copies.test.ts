import { Random, range } from '@weft/core';
import { DEFAULT_READ_FILTERS, filterWarnings } from '@weft/reads';
import { makeRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { extract, sitesAt, writeBam } from './helpers.ts';

const folder = scratchFolder();
const POSITIONS = range(1, 201).map((site) => 1000 * site);

/** A heterozygote with three pairs at each site, of which two have the same ends. */
async function countsOf(areCopies, filters = {}) {
  const random = new Random(1);
  const reads = POSITIONS.flatMap((position) => {
    const [first, second, third] = range(0, 3).map(() => 'AC'[random.below(2)]);
    return [first, areCopies ? first : second, third].map((bases, i) => {
      const [start, templateLength] = [position - 1, i < 2 ? 300 : 310];
      const name = `${position}.${i}`;
      return makeRead({
        name,
        start,
        bases,
        flags: 0x41,
        templateLength,
        mateStart: start + templateLength - 1,
      });
    });
  });
  return (await extract(writeBam(folder, reads), [sitesAt(POSITIONS)], filters))[0].counts[0];
}

test('unmarked duplicates count once, with a warning', async () => {
  const counts = await countsOf(true);
  expect(counts).toMatchObject({ fragments: 400, copies: 200 });
  expect(filterWarnings(counts, DEFAULT_READ_FILTERS).join()).toContain(
    '33% of the read pairs are duplicates',
  );
});

test('amplicons with the same ends show both alleles, and all count', async () => {
  expect((await countsOf(false)).fragments).toBe(600);
});

test('unmarked duplicates stay if the marked ones are to', async () => {
  expect((await countsOf(true, { excludeFlags: 768 })).fragments).toBe(600);
});
