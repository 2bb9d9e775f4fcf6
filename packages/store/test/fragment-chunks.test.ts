import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { evenSpans, packFragments, range } from '@weft/core';
import { assembleFragments, DamagedChunkError, encodeChunk } from '@weft/store';
import { damagedCopies } from '@weft/testing/alignments';
import { repoPath } from '@weft/testing/paths';
import fc from 'fast-check';
import { pack } from 'msgpackr';
import { expect, test } from 'vitest';
import { spell, unpack } from '../../reads/test/alignments/helpers.ts';

const SITES = 200;
const observation = fc.record({ site: fc.nat(SITES - 1), allele: fc.nat(1), quality: fc.nat(255) });
const fragment = fc
  .uniqueArray(observation, { minLength: 1, maxLength: 5, selector: ({ site }) => site })
  .map((own) => own.toSorted((a, b) => a.site - b.site));
const file = fc.record({
  sample: fc.integer({ min: -1, max: 2 }),
  fragments: fc.array(fragment, { maxLength: 40, size: 'max' }),
});
const window = fc
  .tuple(fc.nat(SITES), fc.nat(SITES))
  .map((ends) => ({ from: Math.min(...ends), to: Math.max(...ends) }));

function throughCache(files, batchSize, chunkSites, span) {
  const chunks = evenSpans(files.length, batchSize).flatMap(({ from, to }) => {
    const batch = files.slice(from, to);
    const parts = batch.map(({ fragments }) => packFragments([fragments]));
    return evenSpans(SITES, chunkSites)
      .filter((chunk) => chunk.from < span.to && chunk.to > span.from)
      .map((chunk) => ({
        bytes: encodeChunk(parts, chunk),
        name: 'chunk',
        samples: batch.map(({ sample }) => sample),
      }));
  });
  return unpack(assembleFragments(chunks, 3, span));
}

test("a window has each sample's fragments cut to it, however files are ordered, batched and chunked", () => {
  fc.assert(
    fc.property(
      fc.array(file, { maxLength: 5 }),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 5, max: 90 }),
      window,
      (files, batchSize, chunkSites, span) => {
        const found = throughCache(files, batchSize, chunkSites, span);
        const cut = (own) =>
          own
            .filter(({ site }) => site >= span.from && site < span.to)
            .map((seen) => ({ ...seen, site: seen.site - span.from }));
        for (const sample of range(0, 3)) {
          const expected = files
            .flatMap((own) => (own.sample === sample ? own.fragments.map(cut) : []))
            .filter(({ length }) => length > 0);
          expect(found[sample].map(spell).sort()).toEqual(expected.map(spell).sort());
          expect(
            found[sample].every((own, i) => i === 0 || found[sample][i - 1][0].site <= own[0].site),
          ).toBe(true);
        }
        expect(throughCache(files.toReversed(), 9, SITES, span)).toEqual(found);
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

const stored = readFileSync(repoPath('test-data/alignments/fragments-v1.chunk'));
const open = (bytes) =>
  assembleFragments([{ bytes, name: 'work/batch-1', samples: [0, 1, 2] }], 3, { from: 0, to: 2 ** 31 });

test('a chunk of version 1 still opens, into shared memory', () => {
  expect(unpack(open(stored)).map((own) => own.map(spell))).toEqual([
    ['3A30 40C17', '40C60'],
    [],
    ['7C2 2000000000A93'],
  ]);
  expect(open(stored).sites.buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('a damaged chunk, or one of another version, is refused by name', () => {
  fc.assert(
    fc.property(damagedCopies(stored), (bytes) => void expect(() => open(bytes)).toThrow(DamagedChunkError)),
    { seed: 2, numRuns: 100 },
  );
  const later = pack({ format: 'weft-fragments', version: 1000 });
  const checksum = Buffer.from(Uint32Array.of(crc32(later)).buffer);
  expect(() => open(Buffer.concat([later, checksum]))).toThrow(/work\/batch-1 is from another version/);
});
