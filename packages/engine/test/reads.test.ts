import {
  copyFileSync,
  existsSync,
  readdirSync,
  renameSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { observationsOf } from '@weft/core';
import { simulateCohort } from '@weft/evaluate';
import { extractOnly, findSites, readWindow, writePileup } from '@weft/library/tools';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import {
  BAMS,
  cohortPath,
  fieldOf,
  folderMaker,
  fromReads,
  POSITIONS,
  rowsOf,
  samplesOf,
  startWeft,
  textOf,
  TOY,
} from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const SITE_ROWS = rowsOf(cohortPath('sites.txt'));
const writeSites = (path, rows) => (
  writeFileSync(path, rows.map((row) => `${row.join('\t')}\n`).join('')),
  path
);

const plain = newFolder();
let first;
beforeAll(async () => (first = await impute(fromReads(plain))));

test('the summary agrees with the records', () => {
  const calls = fieldOf(plain('out.vcf.gz'), 'GT');
  const probabilities = fieldOf(plain('out.vcf.gz'), 'GP').map((row) => row[2].split(',').map(Number));
  const mean = (values) => values.reduce((a, b) => a + b) / 200;
  expect(first.samples[2]).toMatchObject({
    name: 'S03',
    callRate: mean(calls.map((row) => Number(row[2] !== './.'))),
    confidence: expect.closeTo(mean(probabilities.map((each) => Math.max(...each))), 5),
    heterozygosity: expect.closeTo(mean(probabilities.map((each) => each[1])), 5),
  });
  expect(first.sitePoints.map(({ position }) => position)).toEqual(POSITIONS);
  expect(first.frequencyBins.reduce((total, { sites }) => total + sites, 0)).toBe(200);
  expect(first.contigs).toEqual([{ name: 'chr1', sites: 200, start: POSITIONS[0], end: POSITIONS[199] }]);
});

test('other options reuse the evidence, and a changed file, filter or site list does not', async () => {
  const at = newFolder();
  const alignments = BAMS.slice(0, 3).map((bam, i) => (copyFileSync(bam, at(`${i}.bam`)), at(`${i}.bam`)));
  const reusedBy = async (more) => (await impute(fromReads(at, { alignments, ...more }))).reused.samples;
  expect(await reusedBy({})).toBe(0);
  expect(
    await reusedBy({ out: at('other.bgen'), seed: 5, windowSites: 60, options: { pseudocount: 3 } }),
  ).toBe(3);
  expect(await reusedBy({ filters: { minBaseQuality: 30 } })).toBe(0);
  expect(await reusedBy({ sites: writeSites(at('fewer.txt'), SITE_ROWS.slice(1)) })).toBe(0);
  utimesSync(alignments[0], 1, 1);
  copyFileSync(BAMS[5], alignments[1]);
  expect(await reusedBy({})).toBe(1);
  expect(samplesOf(at('out.vcf.gz'))).toEqual(['S01', 'S06', 'S03']);
});

test('contigs are matched across spellings, and what cannot be used is counted and listed', async () => {
  const at = newFolder();
  const rows = SITE_ROWS.map(([, position, ref, alt], i) => [
    '1',
    position,
    ...(i === 7 || i === 9 ? [alt, ref] : [ref, alt]),
  ]);
  const sites = writeSites(at('sites.txt'), [...rows, ['1', 19_999, 'AT', 'A'], ['9', 5, 'A', 'C']]);
  const { warnings, skippedSites } = await impute(
    fromReads(at, { sites, reference: cohortPath('reference.fa') }),
  );
  expect(warnings.join('\n')).toMatch(/Contig .1. of .* is taken to be .chr1./);
  expect(warnings.join('\n')).toMatch(
    new RegExp(`disagrees .* at 2 of 200 sites \\(at 2 .* first is 1:${POSITIONS[7]},`),
  );
  expect(Object.values(skippedSites)).toEqual([1, 1]);
  expect(rowsOf(at('out.vcf.gz.skipped-sites.tsv')).map((row) => row[1])).toEqual(['POS', '19999', '5']);
  expect(fieldOf(at('out.vcf.gz'), 'DS').slice(10)).toEqual(fieldOf(plain('out.vcf.gz'), 'DS').slice(10));
});

test('a region without sites gives a valid VCF; one site is enough, and samples without reads are named', async () => {
  const at = newFolder();
  const empty = await impute(fromReads(at, { region: 'chr1:1-20' }));
  expect([empty.sites, rowsOf(at('out.vcf.gz')), samplesOf(at('out.vcf.gz')).length]).toEqual([0, [], 6]);
  expect(empty.warnings.join()).toMatch(/no sites in chr1:1-20/);

  const { samples, warnings } = await impute(
    fromReads(at, { region: `chr1:${POSITIONS[0]}-${POSITIONS[0]}` }),
  );
  const unread = samples.filter(({ depth }) => depth === 0).map(({ name }) => name);
  expect(unread.length).toBeGreaterThan(0);
  expect(warnings.join()).toContain(unread.join(', '));
  expect(rowsOf(at('out.vcf.gz'))).toEqual(rowsOf(plain('out.vcf.gz')).slice(0, 1));
  await expect(impute(fromReads(at, { region: 'chr7' }))).rejects.toThrow(/'chr7' is on no contig/);
});

test('a damaged alignment file is named, and leaves nothing behind', async () => {
  const at = newFolder();
  copyFileSync(BAMS[0], at('cut.bam'));
  truncateSync(at('cut.bam'), 2000);
  await expect(impute(fromReads(at, { alignments: [BAMS[1], at('cut.bam')] }))).rejects.toThrow(
    at('cut.bam'),
  );
  expect(readdirSync(at())).toEqual(['cut.bam']);
});

describe('the reads alone', () => {
  const at = newFolder();
  const request = { alignments: BAMS.slice(0, 6), sites: cohortPath('sites.txt'), threads: 1 };
  let depths;
  beforeAll(async () => {
    await writePileup({ ...request, out: at('pileup.vcf.gz') });
    depths = fieldOf(at('pileup.vcf.gz'), 'AD').map((row) => row.map((cell) => cell.split(',').map(Number)));
  });

  test('are the same as a pile-up and as a window', async () => {
    const { evidence, sites, samples } = await readWindow({ ...request, region: `chr1:${POSITIONS[20]}` });
    expect([[...sites.positions], samples.length]).toEqual([POSITIONS.slice(20), 6]);
    const counted = POSITIONS.slice(20).map(() => samples.map(() => [0, 0]));
    samples.forEach((_, sample) => {
      const { from, to } = observationsOf(evidence, sample);
      for (let i = from; i < to; i++) counted[evidence.sites[i]][sample][evidence.alleles[i]]++;
    });
    expect(counted).toEqual(depths.slice(20));
    expect(first.samples[0].depth * 200).toBeCloseTo(
      depths.reduce((all, [[ref, alt]]) => all + ref + alt, 0),
    );
  });

  test('are merged by sample name, renamed and chosen', async () => {
    const sampleNames = ['a', 'b', 'a', '007', 'c', 'd'];
    const { warnings } = await writePileup({
      ...request,
      out: at('some.vcf'),
      sampleNames,
      samples: ['007', 'a'],
    });
    expect([samplesOf(at('some.vcf')), warnings]).toEqual([
      ['a', '007'],
      [expect.stringMatching(/merged.*: a\./)],
    ]);
    expect(fieldOf(at('some.vcf'), 'AD')).toEqual(
      depths.map((row) => [`${row[0].map((n, i) => n + row[2][i])}`, `${row[3]}`]),
    );
  });

  test('can be extracted, moved, and imputed in part without the alignments', async () => {
    const [from, to] = [newFolder(), newFolder()];
    await extractOnly({ ...request, out: from('all.extracted'), work: from() });
    renameSync(from(), to('moved'));
    const region = `chr1:${POSITIONS[100]}`;
    await impute({
      plugin: TOY,
      model: 'frequency',
      threads: 1,
      extracted: to('moved/all.extracted'),
      region,
      out: to('out.vcf.gz'),
    });
    expect(rowsOf(to('out.vcf.gz'))).toEqual(rowsOf(plain('out.vcf.gz')).slice(100));
    expect(existsSync(to('weft-work'))).toBe(false);
  });
});

test('many contigs are imputed, and searched for sites, in the order of the genome', async () => {
  const at = newFolder();
  const cohort = await simulateCohort({ folder: at(), samples: 6, sites: 12, contigs: 4, depth: 8 });
  const truth = rowsOf(cohort.sites).map(([contig, position]) => `${contig}:${position}`);
  const placesIn = (path) => rowsOf(path).map(([contig, position]) => `${contig}:${position}`);
  const request = fromReads(at, {
    alignments: [cohort.bamList],
    sites: cohort.sites,
    threads: 2,
    windowSites: 4,
  });
  await impute(request);
  expect(placesIn(request.out)).toEqual(truth);
  const [calls, real] = [request.out, cohort.truth].map((path) =>
    fieldOf(path, 'GT')
      .flat()
      .map((call) => call.split(/[|/]/).sort().join()),
  );
  expect(calls.filter((call, i) => call === real[i]).length).toBeGreaterThan(0.8 * real.length);

  const summary = await findSites({
    alignments: cohort.bams,
    reference: cohort.reference,
    out: at('found.vcf.gz'),
    threads: 2,
  });
  const found = placesIn(at('found.vcf.gz')).filter((place) => truth.includes(place));
  expect(found).toEqual(truth.filter((place) => found.includes(place)));
  expect(Math.min(found.length / truth.length, found.length / summary.sites)).toBeGreaterThan(0.8);
});

test('hundreds of files are read under ulimit -n 128, with as many threads as that allows', async () => {
  const at = newFolder();
  const names = Array.from({ length: 300 }, (_, i) => `s${i}`);
  for (const [i, name] of names.entries()) symlinkSync(BAMS[i % 6], at(`${name}.bam`));
  writeFileSync(at('list'), names.map((name) => `${name}.bam\n`).join(''));
  writeFileSync(at('names'), names.join('\n'));
  const args = [
    'impute',
    '--plugin',
    TOY,
    '--model',
    'frequency',
    '--threads',
    '64',
    '--out',
    at('out.vcf.gz'),
  ];
  const inputs = ['--bams', at('list'), '--sample-names', at('names'), '--sites', cohortPath('sites.txt')];
  const { status, stderr } = await startWeft([...args, ...inputs], { limit: '-n 128' });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/allows 5 threads, not 64/)]);
  expect(samplesOf(at('out.vcf.gz'))).toEqual(names);
  for (const row of fieldOf(at('out.vcf.gz'), 'DS')) expect(row).toEqual(names.map((_, i) => row[i % 6]));
});

describe('a memory budget', () => {
  test('that is too small is refused before any read is', async () => {
    const at = newFolder();
    const heard = [];
    const request = fromReads(at, { memory: 500 * 2 ** 20, options: { megabytes: 1000 } });
    await expect(impute(request, { progress: ({ stage }) => heard.push(stage) })).rejects.toThrow(
      /The window chr1:\d+-\d+ \(6 samples, 200 sites\) needs about 1\d{3}M of memory, but --memory is 500M/,
    );
    expect([[...new Set(heard)], readdirSync(at())]).toEqual([['planning'], []]);
  });

  test('that is tight costs threads, and changes no record', async () => {
    const at = newFolder();
    const { usage } = await impute(
      fromReads(at, { threads: 2, memory: 1500 * 2 ** 20, options: { megabytes: 1000 } }),
    );
    expect(usage.threads).toBe(1);
    expect(textOf(at('out.vcf.gz'))).toBe(textOf(plain('out.vcf.gz')));
  });
});

test.each([
  [{ alignments: undefined }, /Give the evidence in one way/],
  [{ sites: undefined }, /need --sites/],
  [{ phase: true }, /'frequency' cannot give what --phase asks for/],
  [{ map: 'map.txt' }, /takes no --map/],
  [{ model: 'panel' }, /needs --panel/],
  [{ fillMissing: true }, /--fill-missing needs --vcf/],
  [{ starts: 0 }, /--starts must be a whole number from 1 to 1,000/],
  [{ out: '/no/such/folder/out.vcf.gz' }, /folder does not exist/],
  [{ filters: { minQuality: 3 } }, /no read filter 'minQuality'/],
  [{ samples: ['S99'] }, /--samples names S99/],
  [{ sampleNames: ['a\tb', 'b', 'c', 'd', 'e', 'f'] }, /cannot hold the sample name/],
])('the request %j is refused', async (more, message) => {
  const at = newFolder();
  await expect(impute(fromReads(at, more))).rejects.toThrow(message);
  expect(readdirSync(at())).toEqual([]);
});

test('an output may not replace an input, by any name', async () => {
  const at = newFolder();
  const sites = writeSites(at('sites.txt'), SITE_ROWS);
  symlinkSync(sites, at('out.vcf'));
  await expect(impute(fromReads(at, { sites, out: at('out.vcf') }))).rejects.toThrow(
    'both an input and an output',
  );
  expect(rowsOf(sites)).toEqual(SITE_ROWS);
});
