import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { sitesAt, writeGenotypes } from './cohort.ts';

const path = join(scratchFolder(), 'out.bgen');
const hex = (text) => text.replaceAll(' ', '');

// A diploid, a haploid and an absent sample. 0.2, 0.4 and 0.6 are whole multiples of 1/255.
const probabilities = Float32Array.of(0.2, 0.4, 0.4, 0.6, 0, 0.4, 1, 0, 0);
const windows = [{ sites: sitesAt('X', [258]), posteriors: { probabilities }, ploidy: [2, 1, 0] }];

test.each([8, 16, 24, 32])('BGEN of %i bits has the bytes of the specification', (bits) => {
  const bytes = readFileSync(writeGenotypes(path, windows, { format: 'bgen', bits }));
  const header = '28000000 14000000 01000000 03000000 6267656e 09000080';
  const samples = '14000000 03000000 02005330 02005331 02005332';
  const id = `0900${Buffer.from('X:258:A:G').toString('hex')}`;
  const start = hex(`${header} ${samples} ${id} ${id} 010058 02010000 0200 0100000041 0100000047`);
  expect(bytes.toString('hex', 0, start.length / 2)).toBe(start);

  const block = bytes.subarray(start.length / 2);
  const data = inflateSync(block.subarray(8));
  expect([block.readUInt32LE(0), block.readUInt32LE(4)]).toEqual([block.length - 4, data.length]);
  const values = ['33', '66', '99', '00'].map((byte) => byte.repeat(bits / 8)).join('');
  expect(data.toString('hex')).toBe(
    hex(`03000000 0200 01 02 020181 00 ${bits.toString(16).padStart(2, '0')} ${values}`),
  );
});

test('BGEN is refused on a stream', () => {
  expect(() => writeGenotypes('/dev/null', windows, { format: 'bgen' })).toThrow(/Give the name of a file/);
});
