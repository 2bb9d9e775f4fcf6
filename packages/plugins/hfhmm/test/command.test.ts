import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { sum } from '@weft/core';
import { ancestryAccuracy } from '@weft/testing/admixture/accuracy';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, it } from 'vitest';

const cwd = scratchFolder();
const data = (name) => repoPath('test-data/panels', name);
const PANELS = ['--panel', data('A.vcf.gz'), '--panel', data('B.vcf.gz')];

function run(...args) {
  const { status, stderr } = weft([...args, '--threads', '1'], { cwd });
  expect(status, stderr).toBe(0);
}

function rowsOf(path) {
  const lines = gunzipSync(readFileSync(path)).toString().trimEnd().split('\n');
  return lines.filter((line) => !line.startsWith('#')).map((line) => line.split('\t'));
}
const output = (name) => rowsOf(join(cwd, name));

const TRUTH = new Map(rowsOf(data('truth.vcf.gz')).map((row) => [row[1], row.slice(9)]));

/** The mean distance of the dosages from the true genotypes. */
function dosageError(rows) {
  const errors = rows.flatMap((row) =>
    TRUTH.get(row[1]).map((call, i) => Math.abs(sum(call.split('|').map(Number)) - row[9 + i].split(':')[2])),
  );
  return sum(errors) / errors.length;
}

it("imputes a panel's untyped SNPs and indels from an array with swapped and flipped alleles", () => {
  const write = (name, source, rows) => {
    const header = gunzipSync(readFileSync(data(source)))
      .toString()
      .match(/^#.*$/gm);
    writeFileSync(join(cwd, name), [...header, ...rows.map((row) => row.join('\t')), ''].join('\n'));
  };
  const panel = rowsOf(data('B.vcf.gz')).slice(0, 200);
  const array = rowsOf(data('array.vcf.gz')).slice(0, 50);
  write('panel.vcf', 'B.vcf.gz', panel);
  write('array.vcf', 'array.vcf.gz', array);
  write(
    'indels.vcf',
    'B.vcf.gz',
    panel.map((row, i) => (i % 4 === 1 ? row.with(3, 'AT').with(4, 'A') : row)),
  );
  const swap = (row) => [
    ...row.slice(0, 9).with(3, 'G').with(4, 'A'),
    ...row.slice(9).map((call) => call.replace(/\d/g, (a) => 1 - a)),
  ];
  const flip = (row) => row.with(3, 'T').with(4, 'C');
  write(
    'untidy.vcf',
    'array.vcf.gz',
    array.map((row, i) => (i % 2 ? swap(row) : flip(row))),
  );

  run(
    'impute',
    '--model',
    'hfhmm',
    '-K',
    '8',
    '--vcf',
    'array.vcf',
    '--panel',
    'panel.vcf',
    '--out',
    'tidy.vcf.gz',
  );
  run(
    'impute',
    '--model',
    'hfhmm',
    '-K',
    '8',
    '--vcf',
    'untidy.vcf',
    '--panel',
    'indels.vcf',
    '--out',
    'untidy.vcf.gz',
  );
  const [tidy, untidy] = [output('tidy.vcf.gz'), output('untidy.vcf.gz')];
  expect(untidy.filter((row) => row[3] === 'AT')).toHaveLength(50);
  expect(untidy.map((row) => row.slice(9))).toEqual(tidy.map((row) => row.slice(9)));
  expect(dosageError(tidy)).toBeLessThan(0.3);
});

it('saves a model, which gives one sample alone what it gave it in a batch', () => {
  const reads = ['--vcf', data('depths.vcf.gz')];
  const windows = ['--window-sites', '700', '--flank-sites', '100'];
  run(
    'impute',
    '--model',
    'hfhmm',
    '-K',
    '8',
    ...reads,
    ...PANELS,
    ...windows,
    '--save-model',
    'm.weft',
    '--out',
    'all.vcf.gz',
  );
  writeFileSync(join(cwd, 'one.txt'), 'S5\n');
  run('impute', '--load-model', 'm.weft', ...reads, '--samples', 'one.txt', '--out', 'one.vcf.gz');
  expect(output('one.vcf.gz').map((row) => row[9])).toEqual(output('all.vcf.gz').map((row) => row[13]));

  run('impute', '--model', 'single-site', ...reads, ...PANELS, '--out', 'baseline.vcf.gz');
  expect(dosageError(output('all.vcf.gz'))).toBeLessThan(0.7 * dosageError(output('baseline.vcf.gz')));
});

it('still reads the first version of its parameters', () => {
  run('impute', '--load-model', data('hfhmm-v1.weft'), '--vcf', data('depths.vcf.gz'), '--out', 'old.vcf.gz');
  expect(dosageError(output('old.vcf.gz'))).toBeLessThan(0.22);
});

it('writes local ancestry across windows', () => {
  const outputs = ['--out', 'found.bed', '--per-site', 'sites.tsv', '--proportions', 'shares.tsv'];
  const windows = ['--reach', '0.5', '--window-sites', '700', '--flank-sites', '300'];
  run('ancestry', '--vcf', data('truth.vcf.gz'), ...PANELS, ...windows, ...outputs);
  expect(ancestryAccuracy(data('truth.bed'), join(cwd, 'found.bed'))).toBeGreaterThan(0.93);
  const lines = (name) => readFileSync(join(cwd, name), 'utf8').trimEnd().split('\n');
  expect(lines('sites.tsv')).toHaveLength(1 + 8 * TRUTH.size);
  expect(lines('shares.tsv')[0]).toBe('SAMPLE\tA\tB');
});
