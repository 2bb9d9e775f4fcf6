import { range } from '@weft/core';
import { expect, test } from 'vitest';
import { CORE, planReading } from '../../src/cram/reader/compression-header.ts';
import { Series, SliceBytes } from '../../src/cram/reader/series.ts';
import { SliceMemory } from '../../src/cram/reader/slice-memory.ts';

function seriesOf(encoding, bits, external = []) {
  const core = (bits.replaceAll(' ', '').match(/.{1,8}/g) ?? []).map((byte) =>
    parseInt(byte.padEnd(8, '0'), 2),
  );
  const data = new SliceBytes(
    new Map([
      [CORE, Uint8Array.from(core)],
      [1, Uint8Array.from(external)],
    ]),
    new SliceMemory(),
  );
  return { data, series: new Series('XX', encoding, data) };
}

// The codes are worked out by hand from section 13 of the specification.
test.each([
  [{ codec: 'beta', offset: -10, bits: 3 }, '000 001 101', [10, 11, 15]],
  [{ codec: 'gamma', offset: 0 }, '1 010 011 00100', [1, 2, 3, 4]],
  [{ codec: 'subexponential', offset: 0, bits: 0 }, '0 10 1100 1101 111000 11110001', [0, 1, 2, 3, 4, 9]],
  [{ codec: 'subexponential', offset: 1, bits: 2 }, '000 011 1000 110001', [-1, 2, 3, 8]],
  [
    { codec: 'huffman', symbols: [6, 5, 4, 3, 2, 1], lengths: [4, 4, 3, 3, 3, 1] },
    '0 100 110 1110 1111 101',
    [1, 2, 4, 5, 6, 3],
  ],
  [{ codec: 'huffman', symbols: [-1], lengths: [0] }, '', [-1, -1]],
])('%j reads %s as %j', (encoding, bits, values) => {
  const { series } = seriesOf(encoding, bits);
  expect(values.map(() => series.integer())).toEqual(values);
});

test('a value of many bytes may have its length in one block and its bytes in another, and none may pass its end', () => {
  const encoding = {
    codec: 'withLength',
    length: { codec: 'external', block: 1 },
    values: { codec: 'beta', offset: -65, bits: 2 },
  };
  const { series, data } = seriesOf(encoding, '00 10 11 01', [3, 2]);
  const at = series.array();
  expect(data.bytes.toString('latin1', at, at + series.length)).toBe('ACD');
  expect(() => series.array()).toThrow('a block ends too soon');
  expect(() => seriesOf({ codec: 'withStop', stop: 9, block: 1 }, '', [65, 66]).series.array()).toThrow(
    'a block ends too soon',
  );
});

test('a tag that is not wanted is read only if its values lie among those that are', () => {
  const inBlocks = (length, block) => ({
    codec: 'withLength',
    length: { codec: 'external', block: length },
    values: { codec: 'external', block },
  });
  const tags = new Map([
    ['AAZ', inBlocks(4, 5)],
    ['BBZ', inBlocks(3, 4)],
    ['BXZ', inBlocks(2, 3)],
    ['MDZ', inBlocks(6, 7)],
  ]);
  const plan = planReading(
    { series: new Map([['BF', { codec: 'external', block: 1 }]]), tags },
    (tag) => tag === 'BXZ',
  );
  expect([[...plan.tags].sort(), [...plan.blocks].sort()]).toEqual([['AAZ', 'BBZ', 'BXZ'], range(1, 6)]);
});
