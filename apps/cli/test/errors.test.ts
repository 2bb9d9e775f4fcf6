import { readdirSync } from 'node:fs';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { parseMemory } from '../src/flags/running.ts';
import { commandLine } from '../src/session.ts';
import { cohort, READS } from './cohort.ts';

const cwd = scratchFolder();
const IMPUTE = ['impute', ...READS, '--out', 'out.vcf.gz'];

test.each([
  [['imput'], 2, "Unknown command 'imput'. Did you mean impute?"],
  [['impute', ...READS], 2, 'needs --out'],
  [['impute', '--out', 'out.vcf.gz'], 2, 'either --bams or --vcf'],
  [[...IMPUTE, '--vcf', 'calls.vcf'], 2, 'not both'],
  [[...IMPUTE, '--sead', '2'], 2, 'Did you mean --seed?'],
  [[...IMPUTE, '--seed'], 2, 'argument missing'],
  [[...IMPUTE, '--design', 'fullsib'], 2, 'It belongs to --model magic'],
  [[...IMPUTE, '--model', 'beagle'], 2, "no model named 'beagle'"],
  [[...IMPUTE, '-K', 'four'], 2, /-K of the model 'stitch' must be a whole number.*"four"/],
  [[...IMPUTE, '--memory', '4'], 2, 'with its unit'],
  [[...IMPUTE, '--region', 'chr1', '--region', 'chr2'], 2, '--region was given twice'],
  [[...IMPUTE, '--reference', ''], 2, 'empty value'],
  [[...IMPUTE, '--panel', 'a.hap', '--panel', 'b.hap', '--legend', 'a.legend'], 2, 'once for each --panel'],
  [[...IMPUTE, '--report', './out.vcf.gz'], 2, 'named twice'],
  [[...IMPUTE, '--truth', 'absent.vcf'], 1, 'absent.vcf'],
  [[...IMPUTE, '--config', 'absent.json'], 1, 'absent.json does not exist'],
  [
    ['impute', '--bams', 'absent\x1b[2J.bam', '--sites', cohort('sites.txt'), '-o', 'out.vcf.gz'],
    1,
    'absent\\x1b[2J',
  ],
])('wrong call %# is one line, and leaves nothing behind', (args, code, message) => {
  const { status, stdout, stderr } = weft(args, { cwd });
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .*[.?]\n$/);
  expect({ status, stdout, left: readdirSync(cwd) }).toEqual({ status: code, stdout: '', left: [] });
});

test('--debug adds the stack trace', () => {
  expect(weft([...IMPUTE, '--memory', '4', '--debug'], { cwd }).stderr).toMatch(/\n +at parseMemory/);
});

test('memory sizes are read in powers of 1024', () => {
  expect(['600M', '4g', '1.5GiB', '2 TB'].map(parseMemory)).toEqual([
    600 * 2 ** 20,
    2 ** 32,
    1.5 * 2 ** 30,
    2 ** 41,
  ]);
  for (const text of ['0G', '-1G', 'G', '4X']) expect(() => parseMemory(text)).toThrow('--memory');
});

test('the recorded command line quotes what a shell would split or expand', () => {
  expect(commandLine(['--out=a.vcf', 'my reads', "it's", '$HOME', ''])).toBe(
    `weft --out=a.vcf 'my reads' 'it'\\''s' '$HOME' ''`,
  );
});
