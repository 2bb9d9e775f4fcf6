import { writeFileSync } from 'node:fs';
import { Random, range, sum } from '@weft/core';
import { openGenotypes } from '@weft/formats/genotypes';
import { mosaicCohort } from '@weft/testing/mosaic-cohort';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { impute } from '../../../packages/engine/src/index.ts';
import { findDuplicates, sketchSample } from '../../../packages/engine/src/summary/duplicates.ts';
import { warnOfKeptCalls } from '../../../packages/engine/src/summary/filling.ts';
import { fieldOf, folderMaker, rowsOf, textOf } from '../../../packages/engine/test/helpers.ts';

const newFolder = folderMaker(scratchFolder());
const [SAMPLES, SITES] = [80, 600];
const REPEATS = range(200, 215);
const MIXED = [3, 13, 23, 33, 43, 53];
const { genotypes } = mosaicCohort({
  samples: SAMPLES + MIXED.length,
  sites: SITES,
  founderCount: 6,
  switches: 0.012,
});
const inherited = (sample, site) => genotypes[sample * SITES + site];

/** A VCF of depths at about 2x, in which a read shows ALT as often as `shareOf` says. */
function writeDepths(at, shareOf, { samples = SAMPLES, readsAt = () => 4 } = {}) {
  const random = new Random(5);
  const cell = (sample, site) => {
    const reads = range(0, readsAt(site)).filter(() => random.below(2));
    const alts = reads.filter(() => random.uniform() < shareOf(sample, site)).length;
    return `${reads.length - alts},${alts}`;
  };
  const columns = (cells) => range(0, samples).map(cells).join('\t');
  const lines = [
    '##fileformat=VCFv4.2',
    `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${columns((sample) => `S${sample}`)}`,
    ...range(0, SITES).map(
      (site) => `chr1\t${400 * (site + 1)}\t.\tA\tC\t.\t.\t.\tAD\t${columns((sample) => cell(sample, site))}`,
    ),
  ];
  writeFileSync(at('in.vcf'), `${lines.join('\n')}\n`);
}

const run = (at, more = {}) =>
  impute({
    plugin: repoPath('dist/model-stitch.js'),
    model: 'stitch',
    genotypes: at('in.vcf'),
    out: at('out.vcf'),
    threads: 1,
    starts: 1,
    options: { founderCount: 6, generations: 6000 },
    ...more,
  });

const wrongIn = (path, samples, truth = inherited) =>
  sum(
    fieldOf(path, 'DS').map((row, site) =>
      REPEATS.includes(site) ? 0 : samples.filter((i) => Math.round(row[i]) !== truth(i, site)).length,
    ),
  );
const filtersOf = (path) => rowsOf(path).map((row) => row[6]);

describe('a cohort with a collapsed repeat, mixtures and a duplicate', () => {
  const at = newFolder();
  const own = (sample, site) => inherited(sample === 1 ? 0 : sample, site);
  let summary;
  beforeAll(async () => {
    const shareOf = (sample, site) => {
      if (REPEATS.includes(site)) return own(sample, site) / 8 + 0.375;
      const guest = MIXED.includes(sample)
        ? inherited(SAMPLES + MIXED.indexOf(sample), site)
        : own(sample, site);
      return 0.4 * own(sample, site) + 0.1 * guest;
    };
    writeDepths(at, shareOf, { readsAt: (site) => (REPEATS.includes(site) ? 16 : 4) });
    summary = await run(at, { saveModel: at('model.weft') });
  });

  test('has those sites filtered, and no other', () => {
    expect(filtersOf(at('out.vcf'))).toEqual(
      range(0, SITES).map((site) => (REPEATS.includes(site) ? 'Repeat' : 'PASS')),
    );
    expect(textOf(at('out.vcf'))).toContain('##FILTER=<ID=Repeat,');
    expect(summary.faults.filteredSites).toEqual({ Repeat: REPEATS.length });
    expect(summary.warnings.join()).toContain('At 15 of 600 sites');
  });

  test('has the mixtures named, with their fifth of foreign reads', () => {
    expect(summary.faults.mixtures.toSorted()).toEqual(MIXED.map((sample) => `S${sample}`).toSorted());
    const shares = summary.samples.map(({ contamination }) => contamination ?? 0);
    expect(MIXED.filter((sample) => Math.abs(shares[sample] - 0.2) < 0.1)).toEqual(MIXED);
    expect(shares.filter((share) => share > 0.05)).toHaveLength(MIXED.length);
  });

  test('has the duplicate named', () => {
    expect(summary.faults.duplicates).toEqual([['S0', 'S1']]);
    expect(summary.warnings.join()).toContain('S0 and S1');
  });

  test('is written as it comes without screening, and worse', async () => {
    const plain = await run(at, { screen: false, out: at('plain.vcf') });
    expect(new Set(filtersOf(at('plain.vcf')))).toEqual(new Set(['PASS']));
    expect(plain.warnings).toEqual([]);
    const all = range(0, SAMPLES);
    const [screened, unscreened] = ['out.vcf', 'plain.vcf'].map((name) => wrongIn(at(name), all, own));
    // Three standard errors of the difference of two counts.
    expect(unscreened - screened).toBeGreaterThan(3 * Math.sqrt(unscreened + screened));
  });

  test('gives the same records on two threads', async () => {
    await run(at, { threads: 2, out: at('two.vcf') });
    expect(rowsOf(at('two.vcf'))).toEqual(rowsOf(at('out.vcf')));
  });

  test('has them filtered by a model that takes likelihoods, and in a BCF', async () => {
    const model = { plugin: repoPath('dist/model-hfhmm.js'), model: 'single-site', options: undefined };
    await run(at, { ...model, windowSites: 250, out: at('alone.bcf') });
    const filters = [];
    for await (const batch of (await openGenotypes(at('alone.bcf'), { warn: expect.fail })).records())
      filters.push(...batch.map((record) => record.vcfLine().toString().split('\t')[6]));
    expect(filters).toEqual(filtersOf(at('out.vcf')));
  });

  test('has no call at them that could pass for a sure one', () => {
    const cells = fieldOf(at('out.vcf'), 'GP').filter((_, site) => REPEATS.includes(site));
    expect(Math.max(...cells.flat().flatMap((cell) => cell.split(',').map(Number)))).toBeLessThan(0.9);
  });

  test('keeps its filters in a saved model, and lists them beside a format that has none', async () => {
    await run(at, {
      loadModel: at('model.weft'),
      options: undefined,
      starts: undefined,
      out: at('again.bgen'),
    });
    const listed = rowsOf(at('again.bgen.filtered-sites.tsv')).slice(1);
    expect(listed.map((row) => [Number(row[1]), row[4]])).toEqual(
      REPEATS.map((site) => [400 * (site + 1), 'Repeat']),
    );
  });
});

test('a clean cohort gets no warning, though some of its sites are deep', async () => {
  const at = newFolder();
  writeDepths(at, (sample, site) => inherited(sample, site) / 2, { readsAt: (site) => (site % 10 ? 4 : 24) });
  const { warnings, faults } = await run(at);
  expect(warnings).toEqual([]);
  expect(faults).toMatchObject({
    mixtures: [],
    duplicates: [],
    temperedShare: 0,
    referenceBias: { isClear: false },
  });
  expect(faults.filteredSites).toEqual({});
});

test('a reference bias is measured', async () => {
  const at = newFolder();
  writeDepths(at, (sample, site) => [0, 0.4, 1][inherited(sample, site)]);
  const { referenceBias } = (await run(at)).faults;
  // Some 10,000 reads of heterozygotes give a standard error of 0.005.
  expect(Math.abs(referenceBias.altShare - 0.4)).toBeLessThan(0.02);
  expect(referenceBias.isClear).toBe(true);
});

test('sites without linkage are drawn towards what each says alone', async () => {
  const at = newFolder();
  const random = new Random(2);
  const unlinked = range(0, SITES * 30).map(() => random.below(2) + random.below(2));
  writeDepths(at, (sample, site) => unlinked[30 * site + sample] / 2, { samples: 30, readsAt: () => 2 });
  const errorOf = (path) =>
    sum(
      fieldOf(path, 'DS')
        .flat()
        .map((dosage, cell) => (dosage - unlinked[cell]) ** 2),
    );
  expect((await run(at)).faults.temperedShare).toBe(1);
  await run(at, { screen: false, out: at('plain.vcf') });
  expect(errorOf(at('out.vcf'))).toBeLessThan(0.95 * errorOf(at('plain.vcf')));
});

test('a cohort of four is said to be too thin, and few of its calls are wrong', async () => {
  const at = newFolder();
  writeDepths(at, (sample, site) => inherited(sample, site) / 2, { samples: 4, readsAt: () => 2 });
  const { warnings, accuracy } = await run(at);
  expect(warnings.join()).toContain('too few to learn founders from');
  expect(accuracy).toBeUndefined();
  const areRight = fieldOf(at('out.vcf'), 'GT').flatMap((row, site) =>
    row.flatMap((call, sample) => (call === './.' ? [] : +call[0] + +call[2] === inherited(sample, site))),
  );
  expect(areRight.filter((isRight) => !isRight).length).toBeLessThanOrEqual(0.1 * areRight.length);
});

test.each([
  ['are named in a long genome', 0.05, [[0, 1]]],
  ['are not named where others could match by chance', 0.0005, []],
])('two samples with the same genotypes %s', (_, switches, expected) => {
  const cohort = mosaicCohort({ samples: 8, sites: SITES, founderCount: 4, switches, depth: 0 });
  const sketch = { dosages: new Uint8Array(8 * SITES), variances: new Uint8Array(8 * SITES) };
  for (const sample of range(0, 8)) {
    const own = cohort.genotypes.slice(Math.max(1, sample) * SITES, (Math.max(1, sample) + 1) * SITES);
    const posteriors = Float32Array.from(
      [...own].flatMap((g) => [0, 1, 2].map((each) => Number(each === g))),
    );
    sketchSample(sketch, range(0, SITES), sample, posteriors);
  }
  expect(findDuplicates([sketch], 8)).toEqual(expected);
});

test.each([
  ['calls from a read or two', 30, { 'GT with DP': 1000 }, 0, /Leave out --fill-missing/],
  ['bare calls that lost heterozygotes', 30, { 'GT alone': 1000 }, 0.5, /Leave out --fill-missing/],
  ['a few calls of an array', 30, { 'GT alone': 1000 }, 0, /^$/],
  ['many calls of an array', 80, { 'GT alone': 1000 }, 0, /does not suit these samples/],
])('a model that overrules %s gets the right advice', (_, doubted, fields, lostHeterozygotes, advice) => {
  const warnings = [];
  const cells = { fields, calls: { homozygoteError: 0, lostHeterozygotes } };
  warnOfKeptCalls({ kept: 1000, doubted }, cells, (warning) => warnings.push(warning));
  expect(warnings.join()).toMatch(advice);
});
