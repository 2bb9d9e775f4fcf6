import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, sharedPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const cwd = scratchFolder();
const [vcf, pedigree] = ['ceu.chr20.vcf.gz', 'ceu.ped'].map((name) => sharedPath('data/hapmap-trios', name));
/** A fifth of the chromosome. */
const END = 13e6;
const plink = (...args) => execFileSync('plink1.9', [...args, '--memory', '256', '--threads', '1'], { cwd });
const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
const table = (name) => rowsOf(join(cwd, name));

test("HapMap's Mendel errors are those that PLINK finds, in the same samples", () => {
  plink(
    '--vcf',
    vcf,
    '--double-id',
    '--chr',
    '20',
    '--from-bp',
    '1',
    '--to-bp',
    String(END),
    '--make-bed',
    '--out',
    'ceu',
  );
  const members = new Map(rowsOf(pedigree).map((row) => [row[1], row.join('\t')]));
  writeFileSync(
    join(cwd, 'ceu.fam'),
    table('ceu.fam')
      .map((row) => `${members.get(row[1])}\n`)
      .join(''),
  );
  plink('--bfile', 'ceu', '--mendel', '--out', 'plink');
  // The fits do not bear on Mendel errors, so they are as small as can be.
  const flags =
    '--out flags.tsv --min-score 9 --mendel mendel.tsv --by-sample samples.tsv -K 2 --fits 1 --rounds 2';
  const { status, stderr } = weft(
    ['errors', '--vcf', vcf, '--pedigree', pedigree, '--region', `20:1-${END}`, ...flags.split(' ')],
    {
      cwd,
    },
  );
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain('looks like');

  const [header, ...ours] = table('mendel.tsv');
  const theirs = table('plink.mendel')
    .slice(1)
    .map(([, child, , snp]) => `${snp} ${child}`);
  expect(theirs.length).toBeGreaterThan(300);
  expect(ours.map((row) => `${row[header.indexOf('ID')]} ${row[2]}`).sort()).toEqual(theirs.sort());
  const counts = (name, sample, count) =>
    Object.fromEntries(
      table(name)
        .slice(1)
        .map((row) => [row[sample], row[count]]),
    );
  expect(counts('samples.tsv', 0, 4)).toEqual(counts('plink.imendel', 1, 2));
});
