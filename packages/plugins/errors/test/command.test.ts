import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const cwd = scratchFolder();
const example = (name) => repoPath('test-data/trios', name);

/** Every GT of a VCF, by site and then by sample. */
const genotypesOf = (path) =>
  gunzipSync(readFileSync(path))
    .toString()
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .flatMap((line) => line.split('\t').slice(9))
    .map((cell) => cell.split(':')[0])
    .map((gt) => (gt.includes('.') ? NaN : Number(gt[0]) + Number(gt.at(-1))));

function run(vcf, ...flags) {
  const args = [
    '--vcf',
    example(vcf),
    '--pedigree',
    example('families.fam'),
    '--out',
    'flags.tsv',
    '--fits',
    '2',
  ];
  const result = weft(['errors', ...args, ...flags], { cwd });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

test('the example is cleaned, alike on any number of threads', () => {
  const outputs = ['1', '2'].map((threads) => {
    run('calls.vcf.gz', '--corrected', 'clean.vcf.gz', '--threads', threads, '--window-sites', '250');
    return readFileSync(join(cwd, 'flags.tsv'), 'utf8');
  });
  expect(outputs[0]).toMatch(/^CHROM\tPOS\tSAMPLE\tSCORE\tOBSERVED\tSUGGESTED\tP_ERROR\tMENDEL\t/);
  expect(outputs[1]).toBe(outputs[0]);
  const truth = genotypesOf(example('truth.vcf.gz'));
  const faults = (path) => genotypesOf(path).filter((genotype, i) => genotype !== truth[i]).length;
  expect(faults(join(cwd, 'clean.vcf.gz'))).toBeLessThan(0.15 * faults(example('calls.vcf.gz')));
});

test("with only the pedigree's sexes, males on X are no errors", () => {
  expect(run('truth.vcf.gz', '--region', 'chrX').stderr).toContain('Mendel errors: 0.');
});
