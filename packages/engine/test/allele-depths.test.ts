import { writeFileSync } from 'node:fs';
import { readWindow } from '@weft/library/tools';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import { BAMS, cohortPath, fieldOf, folderMaker, fromReads, TOY, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());

/** A request for a VCF whose records are a position, REF, ALT, FORMAT and the cells, between spaces. */
function fromRecords(at, records, more = {}) {
  const samples = records[0]
    .split(' ')
    .slice(4)
    .map((_, i) => `s${i}`);
  const lines = records.map((record) => record.replace(/^(\S+) (\S+ \S+)/, '1 $1 . $2 . . .'));
  const text = [
    '##fileformat=VCFv4.2',
    `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${samples.join(' ')}`,
    ...lines,
  ];
  writeFileSync(at('in.vcf'), `${text.join('\n').replaceAll(' ', '\t')}\n`);
  const files = { genotypes: at('in.vcf'), out: at('out.vcf') };
  return { plugin: TOY, model: 'frequency', threads: 1, alleleDepths: true, ...files, ...more };
}

test('of reads, AD counts the fragments', async () => {
  const at = newFolder();
  const alignments = BAMS.slice(0, 6);
  const reads = { alignments, region: 'chr1:1-2000' };
  const { evidence, sites } = await readWindow({ ...reads, sites: cohortPath('sites.txt'), threads: 1 });
  const expected = Array.from(sites.positions, () => alignments.map(() => [0, 0]));
  alignments.forEach((_, sample) => {
    const [from, to] = [sample, sample + 1].map((i) => evidence.fragmentOffsets[evidence.sampleOffsets[i]]);
    for (let i = from; i < to; i++) expected[evidence.sites[i]][sample][evidence.alleles[i]]++;
  });
  await impute(fromReads(at, { ...reads, alleleDepths: true, windowSites: 7, flankSites: 2 }));
  expect(fieldOf(at('out.vcf.gz'), 'AD')).toEqual(expected.map((row) => row.map(String)));
});

const RECORDS = [
  '10 A G GT:AD 0/1:3,2 ./.:0,0 0/0:70000,1',
  '20 C T GT:AD ./. 1/1:0,200 0/0:0,0',
  '30 T C GT:RO:AO 0/1:4:5 0/0:1:0 ./.:.:.',
];
const DEPTHS = [
  ['3,2', '0,0', '70000,1'],
  ['0,0', '0,200', '0,0'],
  ['4,5', '1,0', '0,0'],
];

test.each([
  ['fragments', {}],
  ['likelihoods, from another field', { model: 'panel', cells: { field: 'GT' } }],
  ['phase, which the join writes', { model: 'mosaic', phase: true, windowSites: 1, flankSites: 0 }],
  ['the calls kept', { fillMissing: true }],
])("of a VCF, AD is the input's, uncapped, with %s", async (_, more) => {
  const at = newFolder();
  writeFileSync(at('p.hap'), '0 1\n0 1\n1 0\n');
  writeFileSync(at('p.legend'), 'id position a0 a1\n1:10 10 A G\n1:20 20 C T\n1:30 30 T C\n');
  const panels = more.model === 'panel' ? [{ path: at('p.hap'), legend: at('p.legend') }] : [];
  const { warnings } = await impute(fromRecords(at, RECORDS, { ...more, panels, region: '1' }));
  expect(fieldOf(at('out.vcf'), 'AD')).toEqual(DEPTHS);
  expect(warnings.join()).not.toContain('AD is written');
});

test('AD follows the written alleles and the chosen samples', async () => {
  const at = newFolder();
  writeFileSync(at('sites.txt'), '1 10 G A\n1 15 A C\n1 30 T C\n');
  await impute(fromRecords(at, RECORDS, { sites: at('sites.txt'), samples: ['s0', 's2'] }));
  expect(fieldOf(at('out.vcf'), 'AD')).toEqual([
    ['2,3', '1,70000'],
    ['0,0', '0,0'],
    ['4,5', '0,0'],
  ]);
});

test('AD is right for samples that are decoded in batches, and kept on the disk', async () => {
  const at = newFolder();
  const expected = [1, 2, 3].map((site) =>
    Array.from({ length: 600 }, (_, sample) => `${sample % 7},${(site * sample) % 5}`),
  );
  const records = expected.map((row, i) => `${i + 1} A G AD ${row.join(' ')}`);
  await impute(fromRecords(at, records, { options: { fitSamples: 5 } }));
  expect(fieldOf(at('out.vcf'), 'AD')).toEqual(expected);
});

test('reads that were not counted are missing, and a file without AD is refused', async () => {
  const at = newFolder();
  const request = fromRecords(at, ['10 A G GT:AD 0/1:3,2 0/1:. ./.:.', '20 C T GT:DP 0/0:0 1/1:4 ./.:2']);
  const { warnings } = await impute(request);
  expect(fieldOf(request.out, 'AD')).toEqual([
    ['3,2', '.', '0,0'],
    ['0,0', '.', '.'],
  ]);
  expect(warnings).toContainEqual(expect.stringMatching(/has 3 cells .* AD is written as missing/));
  const genotypes = writeCalls(at('calls.vcf'), ['a'], [['1', 5, '0/1']]);
  await expect(impute({ ...request, genotypes })).rejects.toThrow(/No cell of .*calls\.vcf.*--allele-depths/);
});

test('pieces that were made without AD are not used for an output with it', async () => {
  const request = fromRecords(newFolder(), RECORDS, { keep: 'all' });
  await impute({ ...request, alleleDepths: false });
  await impute(request);
  expect(fieldOf(request.out, 'AD')).toEqual(DEPTHS);
});
