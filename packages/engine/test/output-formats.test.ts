import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { openGenotypes } from '@weft/formats/genotypes';
import { formatOf } from '@weft/formats/output';
import { famText } from '@weft/formats/plink/writer';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { impute, joinJob, planJob } from '../src/index.ts';
import { readJob } from '../src/job/job.ts';
import { fieldOf, folderMaker, fromReads, rowsOf, textOf, TOY, writeCalls } from './helpers.ts';
import { relocateFile } from './relocate.ts';

const newFolder = folderMaker(scratchFolder());
const CALLS = [
  ['1', 100, '0/0', '0/1', '1/1', './.', '0/1'],
  ['1', 200, '1/1', '1/1', '0/1', '0/0', './.'],
  ['2', 50, '0/1', '0/0', './.', '1/1', '0/0'],
];

function fromCalls(at, out, more = {}, samples = ['a', 'b', 'c', 'd', 'e'], records = CALLS) {
  const genotypes = writeCalls(at('in.vcf'), samples, records);
  return { plugin: TOY, model: 'frequency', threads: 1, genotypes, out: at(out), ...more };
}

test('the name chooses the format', () => {
  const names = ['a.BCF', 'a.bed', 'a.bimbam.gz', 'a.mean.genotype', 'a.geno.txt.gz', 'a.geno', 'a.bed.vcf'];
  expect(names.map(formatOf)).toEqual(['bcf', 'bed', 'bimbam', 'bimbam', 'bimbam', 'vcf', 'vcf']);
});

test('a BCF has the records of the VCF', async () => {
  const at = newFolder();
  const more = { alleleDepths: true, region: 'chr1:1-3000', windowSites: 10 };
  for (const out of ['o.vcf', 'o.bcf']) await impute(fromReads(at, { ...more, out: at(out) }));
  const lines = [];
  for await (const batch of (await openGenotypes(at('o.bcf'), { warn: expect.fail })).records())
    lines.push(...batch.map((record) => record.vcfLine().toString().trimEnd()));
  const values = (line) =>
    line.split(/[\t:,;=]/).map((word) => (isNaN(word) ? word : Math.fround(word).toPrecision(5)));
  expect(lines.length).toBeGreaterThan(20);
  expect(lines.map(values)).toEqual(rowsOf(at('o.vcf')).map((row) => values(row.join('\t'))));
  expect(existsSync(at('o.bcf.csi'))).toBe(true);
});

describe('PLINK', () => {
  test('has the calls with ALT first, and the sexes and parents', async () => {
    const at = newFolder();
    writeFileSync(at('p.fam'), 'F a 0 0 1 -9\nF b 0 0 2 -9\nF c a b 0 -9\nG d a lost 2 -9\n');
    writeFileSync(at('sexes.txt'), 'c F\ne M\n');
    const more = { pedigree: at('p.fam'), sexes: at('sexes.txt'), fillMissing: true, callThreshold: 1 };
    const { outputs } = await impute(fromCalls(at, 'o.bed', more));
    expect(outputs).toEqual(
      ['o.bed', 'o.bim', 'o.fam', 'o.bed.per_snp_stats.txt.gz'].map((name) => at(name)),
    );
    expect([...readFileSync(at('o.bed'))]).toEqual([
      0x6c, 0x1b, 1, 0b01001011, 2, 0b11100000, 1, 0b00011110, 3,
    ]);
    expect(rowsOf(at('o.bim'))[2]).toEqual(['2', '2:50:A:C', '0', '50', 'C', 'A']);
    const fam = rowsOf(at('o.fam')).map((row) => row.join(' '));
    expect(fam).toEqual(['F a 0 0 1 -9', 'F b 0 0 2 -9', 'F c a b 2 -9', 'F d a lost 2 -9', 'e e 0 0 1 -9']);
  });

  test.each(['a b', '#a', '0'])('cannot hold the sample %j', (name) => {
    expect(() => famText([name])).toThrow(`sample name "${name}"`);
  });

  test('refuses such a name before any work', async () => {
    const at = newFolder();
    const request = fromCalls(at, 'o.bed', { options: { log: at('log') } }, ['a', 'b', 'c c', 'd', 'e']);
    await expect(impute(request)).rejects.toThrow(/"c c".*--sample-names/);
    expect(readdirSync(at())).toEqual(['in.vcf']);
  });

  test('does not replace an input with its .fam, and a plan declares all its files', async () => {
    const at = newFolder();
    writeFileSync(at('o.fam'), 'F a 0 0 1 1.5\n');
    await expect(impute(fromCalls(at, 'o.bed', { pedigree: at('o.fam') }))).rejects.toThrow(
      /o\.fam is both an input and an output, as it goes with .*o\.bed/,
    );
    expect((await planJob(fromCalls(at, 'p.bed'))).companions).toContain(at('p.bim'));
  });

  test('leaves an older set as it was if the run fails', async () => {
    const at = newFolder();
    await impute(fromCalls(at, 'o.bed'));
    const contents = () => ['o.bed', 'o.bim', 'o.fam'].map((name) => readFileSync(at(name)));
    const before = contents();
    const request = fromCalls(at, 'o.bed', { samples: ['a', 'b'], saveModel: at('model') });
    // The model is saved last of all, by when a folder has taken its name.
    const progress = ({ stage }) => stage === 'joining' && mkdirSync(at('model'), { recursive: true });
    await expect(impute(request, { progress })).rejects.toThrow('it is a folder');
    expect(contents()).toEqual(before);
    expect(readdirSync(at()).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});

describe('BIMBAM', () => {
  const cellsOf = (path) =>
    textOf(path)
      .trimEnd()
      .split('\n')
      .map((line) => line.split(', '));

  test("has the VCF's dosages of ALT, with the markers and the samples beside it", async () => {
    const at = newFolder();
    for (const out of ['o.vcf', 'o.bimbam.gz']) await impute(fromCalls(at, out));
    const rows = cellsOf(at('o.bimbam.gz'));
    expect(rows.map((row) => row.slice(3))).toEqual(fieldOf(at('o.vcf'), 'DS'));
    expect(rows[2].slice(0, 3)).toEqual(['2:50:A:C', 'C', 'A']);
    expect(cellsOf(at('o.bimbam.anno.txt'))[2]).toEqual(['2:50:A:C', '50', '2']);
    expect(textOf(at('o.bimbam.samples.txt'))).toBe('a\nb\nc\nd\ne\n');
  });

  test.each([
    [['m1', 'm,2', '.'], ['m1', 'm%2C2', '2:50:A:C'], []],
    [
      ['m1', 'm2', 'm1'],
      ['1:100:A:C', '1:200:A:C', '2:50:A:C'],
      [expect.stringContaining('1 site with the name')],
    ],
  ])('names the markers %j as %j', async (ids, names, warnings) => {
    const at = newFolder();
    writeFileSync(
      at('s.bim'),
      CALLS.map(([contig, position], i) => `${contig}\t${ids[i]}\t0\t${position}\tC\tA\n`).join(''),
    );
    expect((await impute(fromCalls(at, 'o.bimbam', { sites: at('s.bim') }))).warnings).toEqual(warnings);
    for (const name of ['o.bimbam', 'o.bimbam.anno.txt'])
      expect(cellsOf(at(name)).map(([id]) => id)).toEqual(names);
  });
});

test.each([
  ['o.bed', { alleleDepths: true }, '--allele-depths cannot be used when --out is PLINK bed'],
  ['o.bimbam', { model: 'mosaic', phase: true }, '--phase cannot be used when --out is BIMBAM'],
  ['o.bcf', { bgenBits: 8 }, '--bgen-bits cannot be used when --out is BCF'],
])('%s refuses %j', async (out, more, message) => {
  await expect(impute(fromCalls(newFolder(), out, more))).rejects.toThrow(message);
});

test.each(['.pgen', '.hmp.txt', '.gen.gz'])(
  'a name that ends in %s gets a VCF and a warning',
  async (ending) => {
    const { out, ...request } = fromCalls(newFolder(), `o${ending}`);
    const { warnings } = await impute({ out, ...request });
    expect(warnings).toEqual([expect.stringContaining(`compressed VCF, though its name ends in ${ending}.`)]);
    expect(textOf(out)).toMatch(/^##fileformat=VCF/);
  },
);

test('a job of 0.1.0, whose pieces are VCF whatever the name, is not joined into a .bed', async () => {
  const at = newFolder();
  const request = fromCalls(at, 'o.vcf', { keep: 'all' });
  await impute(request);
  const { job } = await planJob(request);
  const asThen = { ...readJob(job).request, format: undefined, out: at('o.bed') };
  await relocateFile(job, [], { changes: { request: asThen } });
  await joinJob(job, { threads: 1 });
  expect(textOf(at('o.bed'))).toBe(textOf(at('o.vcf')));
});

test('a contig in angle brackets is in the records of a VCF and not in its header', async () => {
  const at = newFolder();
  const request = fromCalls(
    at,
    'o.vcf.gz',
    {},
    ['a'],
    [
      ['1', 9, '0/1'],
      ['<ctg1>', 5, '1/1'],
    ],
  );
  await impute(request);
  expect(rowsOf(request.out).map(([contig]) => contig)).toEqual(['1', '<ctg1>']);
  expect(textOf(request.out).match(/^##contig.*/gm)).toEqual(['##contig=<ID=1>']);
  await expect(impute({ ...request, out: at('o.bcf') })).rejects.toThrow(/"<ctg1>".*write a VCF/);
});

test('alleles that are labels get a warning in a VCF, and none in a .bed', async () => {
  const at = newFolder();
  writeFileSync(at('set.map'), '1 a 0 1000\n1 b 0 2000\n');
  writeFileSync(at('set.ped'), 'f s1 0 0 0 -9 1 2 A C\nf s2 0 0 0 -9 2 2 A A\n');
  const warningsOf = async (out) => (await impute(fromCalls(at, out, { genotypes: at('set.ped') }))).warnings;
  expect(await warningsOf('o.vcf')).toEqual([
    expect.stringMatching(/1 site whose alleles are labels.*2 and 1 at 1:1000/),
  ]);
  expect(await warningsOf('o.bed')).toEqual([]);
});
