import { deflateRawSync, gunzipSync, inflateRawSync } from 'node:zlib';
import { Random, range } from '@weft/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BLOCK_BYTES, compressBlocks, deflateCells } from '../../src/bgzf/writer/index.ts';

const survives = (bytes) => inflateRawSync(deflateCells(bytes)).equals(bytes);

describe('zlib inflates what deflateCells makes', () => {
  test('of runs of repeated cells of any length', () => {
    const vocabulary = fc.array(
      fc.string({ unit: fc.constantFrom(...'01.,:\n'), maxLength: 300, size: 'max' }),
      {
        minLength: 1,
      },
    );
    const runs = fc.array(fc.tuple(fc.nat(), fc.nat(100)), { maxLength: 200, size: 'max' });
    const property = fc.property(vocabulary, runs, fc.nat(300), (cells, picks, longest) => {
      const text = picks.map(([cell, times]) =>
        `\t${cells[cell % cells.length].slice(0, longest)}`.repeat(times),
      );
      return survives(Buffer.from(text.join('')).subarray(0, BLOCK_BYTES));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('of any bytes', () => {
    const bytes = fc.uint8Array({ maxLength: 3000, size: 'max', max: 12 });
    fc.assert(
      fc.property(bytes, (data) => survives(Buffer.from(data))),
      { seed: 2, numRuns: 150 },
    );
  });

  test.each([
    ['nothing', ''],
    ['only tabs', '\t'.repeat(BLOCK_BYTES)],
    ['one long cell', 'x'.repeat(BLOCK_BYTES)],
    ['a twin beyond the reach of a match', `\tfar away${'\t0/0'.repeat(9000)}\tfar away`],
  ])('of %s', (_, text) => {
    expect(survives(Buffer.from(text))).toBe(true);
  });

  test('of counts so uneven that the best code would be too long', () => {
    // Cells that never repeat keep their bytes as literals, and Fibonacci counts make the deepest tree.
    const counts = range(0, 20).reduce((list) => [...list, list.at(-1) + list.at(-2)], [1, 1]);
    const bytes = counts.flatMap((count, i) => Array(count).fill(65 + i));
    expect(survives(Buffer.from(new Random(1).shuffled(bytes)))).toBe(true);
  });
});

test('a block depends on nothing but its own text', () => {
  const text = Buffer.from('\t0/0:1,0,0:0\t0/1:0,1,0:1'.repeat(50));
  const first = Buffer.from(deflateCells(text));
  deflateCells(Buffer.from('\t0/0:1,0,0:0\t0/1:0,1,0:1'.repeat(900)));
  expect(first.equals(deflateCells(text))).toBe(true);
});

test('genotypes come out about as small as zlib makes them', () => {
  const random = new Random(3);
  const cell = (doubt) => `\t0/0:${(1000 - doubt) / 1000},${doubt / 1000},0:${doubt / 1000}`;
  const text = Buffer.from(
    range(0, 2500)
      .map(() => cell(Math.floor(random.exponential(3))))
      .join(''),
  );
  expect(deflateCells(text).length).toBeLessThan(1.15 * deflateRawSync(text).length);
});

test('noise still fits in BGZF blocks', () => {
  const random = new Random(4);
  const noise = Buffer.from(new Uint8Array(2 * BLOCK_BYTES + 5).map(() => random.below(256)));
  const { bytes, starts } = compressBlocks(noise, deflateCells);
  expect(starts).toHaveLength(4);
  expect(starts[1]).toBeLessThanOrEqual(65536);
  expect(gunzipSync(bytes).equals(noise)).toBe(true);
});
