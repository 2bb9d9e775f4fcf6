import { readFileSync, writeFileSync } from 'node:fs';
import { range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import { fieldOf, folderMaker, TOY, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const run = (at, more = {}) =>
  impute({
    plugin: TOY,
    model: 'frequency',
    threads: 1,
    genotypes: at('in.vcf'),
    out: at('out.vcf'),
    ...more,
  });

test('samples of four copies are refused by name, unless they are to be diploids', async () => {
  const at = newFolder();
  writeCalls(
    at('in.vcf'),
    ['oak', 'spud'],
    range(1, 5).map((site) => ['1', site, '0/1', '0/0/0/1']),
  );
  await expect(run(at)).rejects.toThrow(/spud.*--as-diploid/s);
  await run(at, { cells: { asDiploid: true } });
  expect(fieldOf(at('out.vcf'), 'GT').map((row) => row[1])).toEqual(['0/1', '0/1', '0/1', '0/1']);
});

test('a male is diploid in the pseudo-autosomal region and haploid after it, as his calls are', async () => {
  const at = newFolder();
  const calls = ['0/1', '0/1', '0/1', '1', '1', '1'];
  writeCalls(
    at('in.vcf'),
    ['her', 'him'],
    calls.map((call, site) => ['X', site + 1, '0/1', call]),
  );
  await run(at);
  expect(fieldOf(at('out.vcf'), 'GT').map((row) => row[1])).toEqual(calls);
});

test('a 0/0 without reads is a gap to fill', async () => {
  const at = newFolder();
  const names = range(0, 30).map((i) => `S${i}`);
  const path = writeCalls(at('in.vcf'), names, [['1', 1, '0/0:0', ...names.slice(1).map(() => '1/1:20')]]);
  writeFileSync(path, readFileSync(path, 'utf8').replace('\tGT\t', '\tGT:DP\t'));
  const { filling } = await run(at, { fillMissing: true, callThreshold: 0.5 });
  expect(fieldOf(at('out.vcf'), 'GT')[0][0]).toBe('1/1');
  expect(filling).toMatchObject({ kept: 29, missing: 1, filled: 1 });
});
