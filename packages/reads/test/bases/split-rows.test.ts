import { makeRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { extract, writeBam } from '../alignments/helpers.ts';

const folder = scratchFolder();

test("a read with one ALT of a split site is REF in the other ALT's row, and no error", async () => {
  const sites = {
    contig: 'chr1',
    positions: Uint32Array.of(1, 2, 2, 3),
    ref: ['A', 'A', 'A', 'A'],
    alt: ['T', 'C', 'G', 'T'],
  };
  const seen = [];
  for (const base of 'ACGTM') {
    const path = writeBam(folder, [makeRead({ start: 1, bases: base })]);
    const [{ spelled, counts, bases }] = await extract(path, [sites]);
    seen.push([spelled[0].join(), counts[0].lostBases.otherAllele, Math.max(...bases()[0].strays)]);
  }
  // `A` is spelled for REF and `C` for ALT.
  expect(seen).toEqual([
    ['1A30 2A30', 0, 0],
    ['1C30 2A30', 0, 0],
    ['1A30 2C30', 0, 0],
    ['', 2, 0],
    ['', 2, 0],
  ]);
});
