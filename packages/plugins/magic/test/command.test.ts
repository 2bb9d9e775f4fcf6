import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@weft/core';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { breeder, paint, sequence } from './breeding.ts';

const folder = scratchFolder();
const example = (name: string) => repoPath('test-data/cross', name);
const write = (name: string, rows) => writeFileSync(join(folder, name), `${rows.join('\n')}\n`);

function impute(...flags: string[]) {
  const { status, stderr } = weft(['impute', '--threads', '1', '--out', 'out.vcf', ...flags], {
    cwd: folder,
  });
  expect(status, stderr).toBe(0);
  const lines = readFileSync(join(folder, 'out.vcf'), 'utf8').trimEnd().split('\n');
  return { stderr, records: lines.filter((line) => line[0] !== '#').map((line) => line.split('\t')) };
}

test("RABBIT's genotypes and pedigree give two families, and the founder whose row is empty", () => {
  const { random, founder, cross, selfed } = breeder(1);
  const [a, b, c] = range(0, 3).map((haplotype) => founder(haplotype));
  const lines = range(0, 80).map((i) => (i < 40 ? selfed(cross(a, b), 1) : selfed(cross(a, c), 4)));
  const { places, genotypes } = paint(random, 3, 200, [a, b, c, ...lines]);
  const names = ['A', 'B', 'C', ...lines.map((_, i) => `S${i}`)];
  write('geno.csv', [
    'nFounder,3',
    ['marker', ...places.map((_, site) => `m${site}`)],
    ['chromosome', ...places.map(() => 1)],
    ['cM', ...places.map((place) => (100 * place).toFixed(3))],
    ...genotypes.map((own, i) => [
      names[i],
      ...own.map((genotype) => (i === 0 ? '' : sequence(random, genotype, i < 3 ? 6 : 1).join('|'))),
    ]),
  ]);
  write('pedigree.csv', [
    'RABBIT,designinfo',
    'member,designcode,founders',
    'early,2ril-self1,A||B',
    'late,P1/P2=>4,A||C',
    'RABBIT,offspringinfo',
    'individual,member',
    ...names.slice(3).map((name, i) => [name, i < 40 ? 'early' : 'late']),
  ]);
  const { records } = impute(
    ...'--model magic --vcf geno.csv --pedigree pedigree.csv --families f.tsv'.split(' '),
  );
  const right = genotypes.map(
    (own, i) =>
      own.filter((g, site) => Math.round(Number(records[site][9 + i].split(':').at(-1))) === g).length,
  );
  expect(right[0]).toBeGreaterThan(195);
  expect(right.reduce((total, own) => total + own) / (83 * 200)).toBeGreaterThan(0.975);
  expect(readFileSync(join(folder, 'f.tsv'), 'utf8')).toMatch(
    /early\tgiven\tindependent\t0.5\t[^]*late\tgiven\tjoint\t0.9375/,
  );
});

test('a model saved in the first version of the format still imputes', () => {
  const { stderr } = impute(
    ...['--vcf', example('gbs.vcf.gz'), '--region', 'chr2:1-10000000'],
    ...['--load-model', example('version-1.model'), '--truth', example('truth.vcf.gz')],
  );
  expect(Number(/concordance ([\d.]+\d)/.exec(stderr)[1])).toBeGreaterThan(0.95);
});

test('sparse calls without heterozygotes are warned of, unless the design makes inbred lines', () => {
  const { random, founder, cross, selfed } = breeder(2);
  const [a, b] = range(0, 2).map((haplotype) => founder(haplotype));
  const { genotypes } = paint(random, 2, 30, [a, b, ...range(0, 30).map(() => selfed(cross(a, b), 12))]);
  const cell = (own, i, site) => (i > 1 && (i + site) % 8 > 0 ? './.' : ['0/0', './.', '1/1'][own[site]]);
  write('lines.vcf', [
    '##fileformat=VCFv4.2',
    ['#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT', ...genotypes.map((_, i) => `S${i}`)].join('\t'),
    ...range(0, 30).map((site) =>
      [1, 1e6 * (site + 1), '.\tA\tC\t.\t.\t.\tGT', ...genotypes.map((own, i) => cell(own, i, site))].join(
        '\t',
      ),
    ),
  ]);
  const run = (design) =>
    impute('--model', 'magic', '--vcf', 'lines.vcf', '--founders', 'S0,S1', '--design', design);
  expect(run('f2').stderr).toContain('of their heterozygotes');
  expect(run('2ril-self8').stderr).not.toContain('of their heterozygotes');
});
