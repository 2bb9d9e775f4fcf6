import { copyFileSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { endOf } from '@weft/testing/alignments';
import { repoPath } from '@weft/testing/paths';
import fc from 'fast-check';

export const fixture = (name) => repoPath('test-data/alignments', name);

/** Copies fixtures, in order, to a new folder in `parent`, and gives the path of the first. */
export function copyFixtures(parent, ...names) {
  const folder = mkdtempSync(join(parent, 'copy-'));
  for (const name of names) copyFileSync(fixture(name), join(folder, name));
  return join(folder, names[0]);
}

/** A few ranges of the fixture's contigs, in any order. */
export const someRanges = fc.array(
  fc
    .tuple(fc.constantFrom(0, 0, 0, 1, 2, 3), fc.noBias(fc.nat(75_000)), fc.integer({ min: 1, max: 20_000 }))
    .map(([contig, place, length]) => {
      const start = contig === 0 ? place : place % 1500;
      return { contig, start, end: start + length };
    }),
  { minLength: 1, maxLength: 4 },
);

/** The starts of the reads that overlap each of `ranges`. */
export function startsIn(reads, ranges) {
  return ranges.flatMap(({ contig, start, end }) =>
    reads
      .filter((read) => read.contig === contig && read.start < end && endOf(read) > start)
      .map((read) => read.start),
  );
}
