import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const cwd = scratchFolder();
cpSync(repoPath('test-data/inputs'), cwd, { recursive: true });
const impute = (line) => weft(`impute --model single-site --threads 1 -q ${line}`.split(' '), { cwd });

test.each(['o.bcf', 'o.bed'])('%s is scored against the truth', (out) => {
  impute(`--vcf calls.bed --fill-missing --truth calls.bed --summary run.json --out ${out}`);
  const { score } = JSON.parse(readFileSync(join(cwd, 'run.json'), 'utf8'));
  expect(score).toMatchObject({ sites: 4, concordance: 1, missing: 0 });
});

test.each([
  ['--vcf calls.vcf --truth calls.fam --out calls.bed', 'calls.fam is both the truth and the output'],
  ['--vcf calls.vcf --truth calls.vcf --out o.bimbam', 'needs --out to be a VCF, BCF or PLINK file'],
  ['--vcf calls.vcf --sites calls.bim --out calls.bed', 'calls.bim is both an input and an output'],
])('%s is refused', (line, message) => {
  expect(impute(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
