import { readFileSync, writeFileSync } from 'node:fs';
import { range } from '@weft/core';
import { openGenotypes, ownSites } from '@weft/formats/genotypes';
import { readPedigree } from '@weft/formats/pedigree';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { readWindow } from '@weft/library/tools';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute, runCommand } from '../../../packages/engine/src/index.ts';
import { priorOnly } from '../../../packages/engine/src/reading/survey.ts';
import {
  BAMS,
  fieldOf,
  folderMaker,
  fromReads,
  samplesOf,
  TOY,
} from '../../../packages/engine/test/helpers.ts';

const newFolder = folderMaker(scratchFolder());
const [TRIO, GEDI, HFHMM] = ['trio', 'gedi', 'hfhmm'].map((name) => repoPath(`dist/model-${name}.js`));
const QUICK = { threads: 1, starts: 2, options: { founderCount: 4, rounds: 3 } };

/** Each record is a contig, a position, REF, ALT, FORMAT and the cells, between spaces. */
function writeVcf(path, samples, records) {
  const lines = records.map((record) => record.replace(/^(\S+ \S+) (\S+ \S+)/, '$1 . $2 . . .'));
  const text = [
    '##fileformat=VCFv4.2',
    `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${samples}`,
    ...lines,
    '',
  ];
  writeFileSync(path, text.join('\n').replaceAll(' ', '\t'));
  return path;
}

function family(at, more = {}) {
  writeFileSync(
    at('a.fam'),
    'F k1 dad mum 2 -9\nF k2 dad mum 2 -9\nF k3 dad mum 2 -9\nF k4 dad mum 1 -9\nF k5 dad mum 1 -9\n',
  );
  const genotypes = writeVcf(at('in.vcf'), 'mum k1 k2 k3 k4', [
    '1 1000 A G GT:AD 0/0:20,0 0/1:9,9 0/0:20,0 0/1:9,9 0/0:20,0',
    'X 1000 A G GT:AD 0/0:20,0 0/1:9,9 0/1:9,9 0/1:9,9 0:9,0',
  ]);
  return { ...QUICK, plugin: TRIO, genotypes, pedigree: at('a.fam'), out: at('out.vcf'), ...more };
}

test('a father who is named is written from his children, with one X and no reads', async () => {
  const at = newFolder();
  const samples = ['dad', 'mum', 'k1', 'k2', 'k3', 'k4'];
  const summary = await impute(family(at, { samples, alleleDepths: true }));
  expect(summary.warnings.join()).not.toContain('dad');
  expect(summary.samples.filter(({ isUngenotyped }) => isUngenotyped).map(({ name }) => name)).toEqual([
    'dad',
  ]);
  expect(samplesOf(at('out.vcf'))).toEqual(['mum', 'k1', 'k2', 'k3', 'k4', 'dad']);
  expect(fieldOf(at('out.vcf'), 'GT').map((row) => row[5])).toEqual(['0/1', '1']);
  expect(fieldOf(at('out.vcf'), 'AD').map((row) => row[5])).toEqual(['0,0', '0,0']);
});

test('all members are written, but for one whose data are left out, also when gaps are filled', async () => {
  const at = newFolder();
  await impute(family(at, { samples: ['mum', 'k1', 'k2', 'k4'], ungenotyped: true, fillMissing: true }));
  expect(samplesOf(at('out.vcf'))).toEqual(['mum', 'k1', 'k2', 'k4', 'dad', 'k5']);
  expect(fieldOf(at('out.vcf'), 'GT')[1]).toEqual(['0/0', '0/1', '0/1', '0', '1', '0']);
});

test("with reads too, and in PLINK's format", async () => {
  const at = newFolder();
  const reads = { alignments: BAMS.slice(0, 2), sampleNames: ['a', 'b'], region: 'chr1:1-2000' };
  writeFileSync(at('a.fam'), 'F a dad 0 1 -9\nF b dad 0 2 -9\n');
  const more = { plugin: TRIO, model: 'trio', pedigree: at('a.fam'), ungenotyped: true, out: at('out.bed') };
  await impute(fromReads(at, { ...QUICK, ...reads, ...more }));
  expect(readFileSync(at('out.fam'), 'utf8').split('\n')[2]).toBe('F\tdad\t0\t0\t1\t-9');
});

test.each([
  [{ samples: ['mum', 'nobody'] }, /names nobody.*a\.fam has no such member/],
  [{ samples: ['dad'] }, /names only dad, of whom the input has no data/],
  [
    { plugin: TOY, model: 'frequency', options: {}, pedigree: undefined, ungenotyped: true },
    /does not impute from relatives/,
  ],
])('%j is refused', async (more, message) => {
  await expect(impute(family(newFolder(), more))).rejects.toThrow(message);
});

test('only a sample without a relative who has data has no more than the prior', () => {
  const samples = ['kid', 'failed', 'dad', 'stepmother'];
  const pedigree = [[2], [3], [0, 0], [1, 0, 1]].map(([sample, father = -1, mother = -1]) => ({
    sample,
    father,
    mother,
  }));
  const warnings = [];
  const alone = (cohort) =>
    priorOnly(
      cohort,
      (sample) => sample === 0,
      (text) => warnings.push(text),
    );
  expect(alone({ samples, pedigree, ungenotyped: 2 })).toEqual(['stepmother']);
  expect(alone({ samples, pedigree })).toEqual(samples.slice(1));
  expect(warnings).toEqual([expect.stringMatching(/from relatives alone: failed\.$/)]);
});

test('a pedigree may have 1,000 generations, and no more', async () => {
  const path = newFolder()('deep.csv');
  const read = (generations) => {
    writeFileSync(
      path,
      ['id,father,mother', ...range(1, generations).map((i) => `g${i},g${i - 1},0`)].join('\n'),
    );
    return readPedigree(path, ['g1'], () => undefined);
  };
  expect(await read(1000)).toHaveLength(1000);
  await expect(read(1001)).rejects.toThrow(/1,001 generations, down to "g1000", but .* at most 1,000/);
});

test('of a large pedigree, a window has only the samples and their ancestors', async () => {
  const at = newFolder();
  const rows = [...range(0, 10_000).map((i) => `calf${i},sire,0`), 'a,sire,dam', 'sire,old,0'];
  writeFileSync(at('wide.csv'), ['id,father,mother', ...rows].join('\n'));
  const genotypes = writeVcf(at('in.vcf'), 'a', ['1 10 A G GT 0/1']);
  const { pedigree } = await readWindow({ genotypes, pedigree: at('wide.csv'), region: '1', threads: 1 });
  const nameOf = (i) => pedigree[i]?.name;
  expect(pedigree.map(({ name, father, mother }) => [name, nameOf(father), nameOf(mother)].join())).toEqual([
    'old,,',
    'sire,old,',
    'dam,,',
    'a,sire,dam',
  ]);
});

test('a call without data is no Mendel error, and a copy counts calls and gaps apart', async () => {
  const at = newFolder();
  writeFileSync(at('a.fam'), 'F kid dad mum 2 -9\n');
  const genotypes = writeVcf(at('in.vcf'), 'dad mum kid', [
    '1 10 A G GT:DP 1/1:30 1/1:30 0/0:0',
    '1 20 A AT GT:DP 1/1:30 1/1:30 0/0:0',
    '1 30 A G,T GT:PL 1/2:99,99,99,99,0,99 2/2:99,99,99,99,99,0 0/0:0,0,0,0,0,0',
    '1 40 A G,T GT:AD 1/1:0,9,0 1/1:0,9,0 2/2:0,0,9',
    '1 50 A G GT:DP 0/0:30 0/0:30 0/1:30',
    '1 60 A G GT:DP 0/0:30 0/0:30 ./.:0',
  ]);
  const files = {
    genotypes,
    pedigree: at('a.fam'),
    out: at('e.tsv'),
    corrected: at('c.vcf'),
    tables: { mendel: at('m.tsv') },
  };
  const options = { fits: 1, rounds: 2, minProbability: 0.6 };
  const summary = await runCommand({ plugin: GEDI, command: 'errors', threads: 1, options, ...files });
  expect(readFileSync(at('m.tsv'), 'utf8').match(/^1\t\d+/gm)).toEqual(['1\t40', '1\t50']);
  expect(fieldOf(at('c.vcf'), 'CORRECTED').flat().filter(Boolean)).toHaveLength(3);
  expect(summary).toMatchObject({ corrections: 3, gapsFilled: 2 });
  expect(summary.lines.at(-1)).toBe('Corrected copy: 1 call replaced and 2 gaps filled.');
});

test.each([
  [undefined, ['9,0', '8,0', '0,7']],
  ['AD', ['0,9', '0,8', '7,0']],
])('with --field %s, AD that contradicts GT is written as it was read', async (field, depths) => {
  const at = newFolder();
  const genotypes = writeVcf(at('in.vcf'), 'a b c', ['1 10 A G GT:AD 0/0:0,9 0/0:0,8 1/1:7,0']);
  await impute({
    plugin: TOY,
    model: 'frequency',
    threads: 1,
    genotypes,
    out: at('out.vcf'),
    alleleDepths: true,
    cells: { field },
  });
  expect(fieldOf(at('out.vcf'), 'AD')).toEqual([depths]);
});

const TWO_SNPS = '1 10 AC GC,AT GT:AD ./.:0,20,20 ./.:0,20,0 0/0:20,0,0';

test('a gap in a record of two SNPs is filled', async () => {
  const at = newFolder();
  const files = { genotypes: writeVcf(at('in.vcf'), 'a b c', [TWO_SNPS]), out: at('out.vcf') };
  const { filling } = await impute({
    plugin: HFHMM,
    model: 'single-site',
    threads: 1,
    fillMissing: true,
    ...files,
  });
  expect(fieldOf(at('out.vcf'), 'GT')).toEqual([['1/2', '1/1', '0/0']]);
  expect(filling).toMatchObject({ missing: 4, filled: 4 });
});

test('one that no two alleles can fill is counted', async () => {
  const source = await openGenotypes(writeVcf(newFolder()('in.vcf'), 'a b c', [TWO_SNPS]), { warn() {} });
  const options = { flag: { id: 'NEW', description: '' }, onlyMissing: true, genotypesAt: () => [2, 0, 0] };
  let line;
  for await (line of rewriteGenotypes(await ownSites(source), options));
  expect(line).toMatchObject({ filled: 1, unsettled: 1 });
  expect(String(line.text)).toContain('./.:0,20,20\t0/0:0,20,0:1');
});
