import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gzipSync } from 'node:zlib';
import { Random } from '@weft/core';
import { BgzfReader, EOF_MARKER, isBgzf } from '@weft/formats/bgzf/reader';
import { bgzf, bgzfBlock, damagedCopies, resultOrRefusal } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const folder = scratchFolder();
const path = join(folder, 'data.gz');

function readAll(bytes) {
  writeFileSync(path, bytes);
  const reader = new BgzfReader(path);
  try {
    const blocks = [];
    for (let block; (block = reader.nextBlock());) blocks.push(Buffer.from(block));
    return Buffer.concat(blocks);
  } finally {
    reader.close();
  }
}

/** Bytes so skewed that the rare ones get the longest codes, among repeats of every length and distance. */
function compressible(seed, length) {
  const random = new Random(seed);
  const [skew, repeats] = [0.5 + random.exponential(10), random.uniform() ** 3];
  const data = Buffer.alloc(length);
  for (let at = 0; at < length;) {
    if (at > 0 && random.uniform() < repeats) {
      const distance = Math.ceil(at ** (random.uniform() ** 0.5));
      for (let n = 3 + 300 * random.uniform() ** 6; n > 0 && at < length; n--, at++)
        data[at] = data[at - distance];
    } else data[at++] = random.exponential(skew);
  }
  return data;
}

test('inflates whatever zlib deflates, at every level and with every strategy', () => {
  const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const options = fc.record({
    level: fc.nat(9),
    memLevel: fc.integer({ min: 1, max: 9 }),
    strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
  });
  const length = fc.oneof(fc.nat(40), fc.integer({ min: 4780, max: 4850 }), fc.noBias(fc.nat(58_000)));
  fc.assert(
    fc.property(fc.nat(), length, options, (seed, length, options) => {
      const data = compressible(seed, length);
      expect(readAll(bgzf(data, 58_000, options)).equals(data)).toBe(true);
    }),
    { seed: 1, numRuns: 250 },
  );
});

test('reads full blocks, empty blocks between them, and more than it reads ahead', () => {
  const parts = Array.from({ length: 24 }, (_, i) => compressible(i, i % 5 === 2 ? 0 : 65536));
  expect(
    readAll(Buffer.concat([...parts.map((part) => bgzfBlock(part)), EOF_MARKER])).equals(
      Buffer.concat(parts),
    ),
  ).toBe(true);
});

test('seeks, while another reader takes turns with it', () => {
  const [first, second] = [bgzfBlock(Buffer.from('first')), bgzfBlock(Buffer.from('second'))];
  const paths = [join(folder, 'a'), join(folder, 'b')];
  writeFileSync(paths[0], Buffer.concat([first, second, EOF_MARKER]));
  writeFileSync(paths[1], bgzf(Buffer.from('other')));
  const [reader, other] = paths.map((name) => new BgzfReader(name));
  reader.seek({ blockPosition: first.length, dataPosition: 3 });
  const block = reader.nextBlock();
  expect(String(other.nextBlock())).toBe('other');
  expect([String(block), reader.offset]).toEqual(['ond', { blockPosition: first.length, dataPosition: 3 }]);
  reader.seek({ blockPosition: 0, dataPosition: 0 });
  expect(String(reader.nextBlock())).toBe('first');
  [reader, other].forEach((each) => each.close());
});

test('a damaged file gives its data or an error that names it', async () => {
  const data = compressible(3, 20_000);
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(damagedCopies(bgzf(data, 7000)), async (bytes) => {
      const result = await resultOrRefusal(path, () => readAll(bytes));
      if (result === 'refused') refused++;
      else expect(result.equals(data)).toBe(true);
    }),
    { seed: 2, numRuns: 600 },
  );
  expect(refused).toBeGreaterThan(500);
});

test('says what is wrong', () => {
  const whole = bgzf(compressible(4, 9000));
  const changed = (at, value) =>
    Buffer.from(whole).fill(
      value,
      whole.length - EOF_MARKER.length + at,
      whole.length - EOF_MARKER.length + at + 1,
    );
  expect(() => readAll(whole.subarray(0, -EOF_MARKER.length))).toThrow(/is cut short/);
  expect(() => readAll(changed(-8, 0x55))).toThrow(/at byte 0: a block fails its checksum/);
  expect(() => readAll(changed(-4, 0))).toThrow(/stated size/);
  expect(() => readAll(changed(-2, 1))).toThrow(/more than the 64 KiB/);
  expect(() => readAll(gzipSync(whole))).toThrow(/is not BGZF/);
  expect(() => new BgzfReader(folder)).toThrow(/is a folder/);
  expect(() => new BgzfReader(join(folder, 'absent'))).toThrow(/absent: there is no such file/);
  expect([isBgzf(whole.subarray(0, 18)), isBgzf(gzipSync(whole))]).toEqual([true, false]);
});
