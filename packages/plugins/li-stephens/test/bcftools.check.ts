import { execFileSync, spawnSync } from 'node:child_process';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { data, inFolder, rowsOf } from './files.ts';

const { at, run } = inFolder(scratchFolder());
const query = (format, path) =>
  execFileSync('bcftools', ['query', '-f', `%POS[\t${format}]\n`, path], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });

test('a BCF panel gives what its VCF does, and bcftools reads the same HDS from a BCF as from a VCF', () => {
  execFileSync('bcftools', ['view', '-Ob', '-o', at('panel.bcf'), data('panel.vcf.gz')]);
  const flags = [
    'impute',
    '--model',
    'li-stephens',
    '--vcf',
    data('depths.vcf.gz'),
    '--haplotype-dosages',
    '--allele-depths',
  ];
  run(...flags, '--panel', data('panel.vcf.gz'), '--out', 'out.vcf.gz');
  run(...flags, '--panel', 'panel.bcf', '--out', 'out.bcf');
  const [text, binary] = ['out.vcf.gz', 'out.bcf'].map((name) => query('%GT %DS %HDS %AD', at(name)));
  expect(text).toMatch(/1\|0 1 1,0 \d+,\d+/);
  expect(binary).toBe(text);
});

test('a BCF is phased as its VCF is, and bcftools reads the result by its index without a word', () => {
  execFileSync('bcftools', ['view', '-Ob', '-o', at('array.bcf'), data('array.vcf.gz')]);
  run('phase', '--vcf', data('array.vcf.gz'), '--panel', data('panel.vcf.gz'), '--out', 'a.vcf.gz');
  run('phase', '--vcf', 'array.bcf', '--panel', data('panel.vcf.gz'), '--out', 'b.vcf.gz');
  expect(query('%GT %PHC', at('b.vcf.gz'))).toBe(query('%GT %PHC', at('a.vcf.gz')));
  const { stdout, stderr } = spawnSync('bcftools', ['view', '-H', '--phased', '-r', 'chr1', at('a.vcf.gz')], {
    encoding: 'utf8',
  });
  expect([stdout.trimEnd().split('\n').length, stderr]).toEqual([rowsOf(data('array.vcf.gz')).length, '']);
});
