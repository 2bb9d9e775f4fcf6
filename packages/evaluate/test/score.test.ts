import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { describeScore, scoreGenotypes } from '../src/index.ts';

const folder = scratchFolder();

/** A VCF from rows of `contig position REF ALT FORMAT cells...`. */
function vcf(name, samples, rows) {
  const records = rows.map((row) => {
    const [contig, position, ref, alt, ...cells] = row.split(' ');
    return [contig, position, '.', ref, alt, '.', '.', '.', ...cells].join('\t');
  });
  const columns = `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${samples}`.replaceAll(' ', '\t');
  writeFileSync(join(folder, name), `${['##fileformat=VCFv4.2', columns, ...records].join('\n')}\n`);
  return join(folder, name);
}

async function score(truth, imputed, { names = 'a b c d', imputedNames = names, ...request } = {}) {
  const warnings = [];
  const files = { truth: vcf('truth.vcf', names, truth), imputed: vcf('imputed.vcf', imputedNames, imputed) };
  return {
    ...(await scoreGenotypes({ ...files, ...request, warn: (text) => warnings.push(text) })),
    warnings,
  };
}

const TRUTH = '1 5 A C GT 0/0 0/0 0/1 1/1';

test('r², concordance and calibration are those worked out by hand', async () => {
  const cells = '0/0:1,0,0:0 ./.:0.4,0.6,0:0.6 0/1:0.1,0.9,0:0.9 1/1:0,0.1,0.9:1.9';
  const result = await score([TRUTH], [`1 5 A C GT:GP:DS ${cells}`]);
  // Sxy = 4.7 - 3 × 3.4 / 4, Sxx = 5 - 9 / 4, and Syy = 4.78 - 3.4² / 4.
  expect(result.common).toBeCloseTo(2.15 ** 2 / (2.75 * 1.89), 6);
  expect(result).toMatchObject({ sites: 1, concordance: 0.75, missing: 0, r2: undefined, warnings: [] });
  expect(result.bySample.map(({ concordance }) => concordance)).toEqual([1, 0, 1, 1]);
  expect(result.calibration.map(({ from, genotypes, shareRight }) => [from, genotypes, shareRight])).toEqual([
    [0.6, 1, 0],
    [0.9, 2, 1],
    [0.999, 1, 1],
  ]);
  expect(describeScore(result)).toContain('Concordance   0.7500');

  const calls = await score([TRUTH], [`1 5 A C GT:GP:DS ${cells}`], { calls: true });
  expect(calls).toMatchObject({ concordance: 1, missing: 0.25, calibration: [] });
});

test('samples are matched by name, and swapped alleles and chr prefixes are seen through', async () => {
  const result = await score([TRUTH], ['chr1 5 C A DS 0 1 2 2 1'], { imputedNames: 'd c b a x' });
  expect(result).toMatchObject({ common: 1, concordance: 1 });
});

test("the truth may be STITCH's genfile", async () => {
  const [truth, sites] = [join(folder, 'gen.txt'), join(folder, 'pos.txt')];
  writeFileSync(truth, 'b\ta\n2\t2\n0\t1\n');
  writeFileSync(sites, '1\t2\tG\tT\n1\t5\tA\tC\n');
  const result = await score([], ['1 5 A C DS 1 0 1 1'], { truth, sites, region: '1:3-9' });
  expect(result).toMatchObject({ sites: 1, absentSites: 0, concordance: 1 });
});

test('a haploid dosage is of one allele', async () => {
  const result = await score(['X 5 A C GT 0 1 0/1 1/1'], ['X 5 A C GT:DS 0:0 1:1 0/1:1 1/1:2']);
  expect(result).toMatchObject({ common: 1, concordance: 1 });
});

test('unmatched names only warn, even when none match', async () => {
  const some = await score([TRUTH], ['1 5 A C DS 0 1'], { imputedNames: 'a c' });
  expect(some).toMatchObject({ absentSamples: ['b', 'd'], concordance: 1 });
  expect(some.warnings).toEqual([expect.stringContaining('lacks 2 of the samples')]);
  const none = await score([TRUTH], ['1 5 A C DS 0'], { imputedNames: 'x' });
  expect(describeScore(none)).toEqual([expect.stringContaining('nothing was scored')]);
});

test('absent sites are left out with a warning, unless all sites are asked for', async () => {
  const files = [[TRUTH, '1 9 A C GT 0/0 0/1 0/1 ./.'], ['1 5 A C DS 0 0 1 2']];
  const shared = await score(...files);
  expect(shared).toMatchObject({ sites: 1, absentSites: 1, missing: 0, common: 1 });
  expect(shared.warnings).toEqual([expect.stringContaining('lacks 1 of the sites')]);
  const all = await score(...files, { allSites: true });
  expect(all.missing).toBeCloseTo(3 / 7);
  expect(all.common).toBeLessThan(0.9);
});

test('with one true sample, frequencies come from the imputed cohort', async () => {
  const result = await score(
    ['1 1 A C GT 0/0', '1 2 A C GT 0/1', '1 3 A C GT 1/1'],
    ['1 1 A C DS 0 1 1', '1 2 A C DS 1 0 1', '1 3 A C DS 2 0 0'],
    { names: 'a', imputedNames: 'a b c' },
  );
  expect(result).toMatchObject({
    frequenciesFrom: 'imputed',
    common: 1,
    byFrequency: [{ from: 0.3, sites: 3 }],
  });
});

test('switches are counted within contigs, in whatever order the files are', async () => {
  // Long enough to be read in several pieces. The phase turns over at 1000 and back at 3000.
  const rows = (contig, gt) =>
    range(1, 5001).map((position) => `${contig} ${position} A C GT ${gt(position)}`);
  const truth = [...rows('1', () => '0|1'), ...rows('2', () => '0|1')];
  const turning = (position) =>
    position === 7 ? '0/1' : position >= 1000 && position < 3000 ? '1|0' : '0|1';
  const imputed = [...rows('1', turning), ...rows('2', () => '1|0')];
  for (const order of [imputed, imputed.toReversed()]) {
    expect((await score(truth, order, { names: 'a' })).phase).toMatchObject({ pairs: 9997, switches: 2 });
  }
});

test('a switch is counted only within a phase set, of either file, and sets may interleave', async () => {
  const rows = (cells) => cells.split(' ').map((cell, i) => `1 ${i + 1} A G GT:PS ${cell}`);
  const unbroken = rows('0|1 0|1 1|0 1|0 0|1 0|1');
  const inSets = rows('0|1:1 0|1:1 0|1:3 0|1:3 0|1:1 0|1:3');
  for (const files of [
    [inSets, unbroken],
    [unbroken, inSets],
  ]) {
    for (const calls of [false, true])
      expect((await score(...files, { names: 'a', calls })).phase).toMatchObject({ pairs: 4, switches: 1 });
  }
});
