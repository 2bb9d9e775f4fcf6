import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, sum } from '@weft/core';
import { scratchFolder, sharedPath } from '@weft/testing/paths';
import { quietly } from '@weft/testing/quietly';
import { beforeAll, describe, expect, test } from 'vitest';
import { scoreGenotypes, simulateCohort } from '../src/index.ts';

const folder = scratchFolder();
const rows = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t'));

describe('samtools on a simulated cohort', () => {
  let cohort;
  beforeAll(async () => {
    cohort = await simulateCohort({
      folder,
      samples: 12,
      sites: 400,
      length: 70_000,
      contigs: 2,
      depth: 3,
      readLength: 75,
    });
  });

  test('finds the BAMs whole, and their indexes as good as its own', () => {
    quietly('samtools', 'quickcheck', ...cohort.bams);
    const [ours, theirs] = [cohort.bams[0], join(folder, 'copy.bam')];
    copyFileSync(ours, theirs);
    quietly('samtools', 'index', theirs);
    expect(quietly('samtools', 'idxstats', ours)).toBe(quietly('samtools', 'idxstats', theirs));
    for (const region of ['chr1:16300-16500', 'chr2:1-900', 'chr2:32000-66000']) {
      const found = quietly('samtools', 'view', ours, region);
      expect(found).toBe(quietly('samtools', 'view', theirs, region));
      expect(found).not.toBe('');
    }
  });

  test('finds the depth that was asked for, in proper pairs', () => {
    const count = (...filter) =>
      sum(cohort.bams.map((bam) => Number(quietly('samtools', 'view', '-c', ...filter, bam))));
    expect((count('-F', '1024') * 75) / (12 * 140_000)).toBeCloseTo(3, 0);
    expect(count('-f', '67')).toBe(count('-f', '131'));
  });

  test('finds REF in the FASTA, and the true alleles in the reads as often as qualities say', () => {
    quietly('bcftools', 'query', '-f', '%POS', cohort.founders);
    const truth = rows(
      quietly('bcftools', 'query', '-f', '%CHROM:%POS-%POS\t%REF\t%ALT[\t%TGT]\n', cohort.truth),
    );
    const bases = quietly('samtools', 'faidx', cohort.reference, ...truth.map(([region]) => region));
    expect(bases.match(/^[ACGT]$/gm)).toEqual(truth.map((row) => row[1]));
    expect(rows(readFileSync(cohort.sites, 'utf8')).map((row) => row.slice(2))).toEqual(
      truth.map((row) => row.slice(1, 3)),
    );

    const byRegion = new Map(truth.map(([region, , , ...genotypes]) => [region, genotypes]));
    const positions = join(folder, 'positions.txt');
    writeFileSync(positions, truth.map(([region]) => `${region.split(/[:-]/, 2).join('\t')}\n`).join(''));
    const pileup = ['mpileup', '-x', '-Q', '0', '--no-output-ends', '-l', positions, ...cohort.bams];
    const seen = { bases: 0, wrong: 0, expected: 0 };
    // mpileup always says how many files it has.
    for (const [contig, position, , ...columns] of rows(
      quietly('sh', '-c', 'samtools "$@" 2>/dev/null', 'sh', ...pileup),
    )) {
      byRegion.get(`${contig}:${position}-${position}`).forEach((genotype, sample) => {
        const [depth, letters, qualities] = columns.slice(3 * sample);
        for (let i = 0; i < depth; i++) {
          seen.bases++;
          seen.wrong += Number(!genotype.includes(letters[i].toUpperCase()));
          seen.expected +=
            10 ** ((33 - qualities.charCodeAt(i)) / 10) * (genotype[0] === genotype[2] ? 1 : 2 / 3);
        }
      });
    }
    expect(seen.bases).toBeGreaterThan(20_000);
    expect(Math.abs(seen.wrong - seen.expected)).toBeLessThan(4 * Math.sqrt(seen.expected));
  });
});

describe('the score', () => {
  let files;
  beforeAll(async () => {
    const { truth } = await simulateCohort({
      folder: join(folder, 'wide'),
      samples: 120,
      sites: 500,
      founders: 60,
      depth: 0,
    });
    // Noisy posteriors, with some genotypes missing and some sites left out.
    const random = new Random(1);
    const cell = (gt) => {
      if (random.below(50) === 0) return './.:.:.';
      const weights = [0, 1, 2].map((g) => random.uniform() ** 6 + (g === +gt[0] + +gt[2] ? 0.5 : 0));
      const [, het, alt] = weights.map((weight) => Number((weight / sum(weights)).toFixed(3)));
      return `${alt > 0.8 ? '1/1' : het > 0.8 ? '0/1' : '0/0'}:${(1 - het - alt).toFixed(3)},${het},${alt}:${(het + 2 * alt).toFixed(3)}`;
    };
    const declared = ['GP,Number=G', 'DS,Number=1'].map(
      (id) => `##FORMAT=<ID=${id},Type=Float,Description="">\n`,
    );
    const header = quietly('bcftools', 'view', '-h', truth).replace('#CHROM', `${declared.join('')}#CHROM`);
    const records = rows(quietly('bcftools', 'view', '-H', truth))
      .filter(() => random.below(30) > 0)
      .map((row) => `${[...row.slice(0, 8), 'GT:GP:DS', ...row.slice(9).map(cell)].join('\t')}\n`);
    files = { truth, imputed: join(folder, 'noisy.vcf') };
    writeFileSync(files.imputed, header + records.join(''));
  });

  test.each([false, true])('agrees with the benchmark scorer, with calls %s', async (calls) => {
    const scorer = [sharedPath('bench/score.mjs'), files.truth, files.imputed, ...(calls ? ['--calls'] : [])];
    const expected = JSON.parse(quietly(process.execPath, ...scorer));
    const score = await scoreGenotypes({ ...files, calls, allSites: true });
    for (const measure of ['r2', 'rare', 'low', 'common', 'concordance', 'missing']) {
      expect(expected[measure]).toBeGreaterThan(0);
      expect(Math.abs(score[measure] - expected[measure]), measure).toBeLessThan(6e-5);
    }
  });
});
