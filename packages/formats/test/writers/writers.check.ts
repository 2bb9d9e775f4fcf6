import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Random, range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { quietly } from '@weft/testing/quietly';
import { describe, expect, test } from 'vitest';
import {
  encodePileup,
  FIELDS,
  headerText,
  PILEUP_FIELDS,
  VcfJoiner,
  VcfLineWriter,
} from '../../src/vcf/writer/index.ts';
import { randomWindow, sitesAt, writeGenotypes } from './cohort.ts';

const folder = scratchFolder();
const lines = (text) => text.split('\n').filter(Boolean);
const cells = (text) => lines(text).map((line) => line.split('\t'));

describe.each([
  ['.tbi', 1],
  ['.csi', 700],
])('a VCF with a %s index', (suffix, scale) => {
  const random = new Random(scale);
  const positions = range(0, 1500)
    .map(() => 1 + random.below(3e6) * scale)
    .sort((a, b) => a - b);
  const ploidy = range(0, 40).map((sample) => [2, 2, 2, 1, 0][sample % 5]);
  const windows = [
    randomWindow('chr1', positions.slice(0, 700), ploidy),
    randomWindow('chr1', positions.slice(700), ploidy),
    randomWindow('HLA-A*01:01', [1], ploidy),
  ];
  // A deletion that reaches over several windows of the index.
  windows[0].sites.ref[100] = 'A'.repeat(40_000);
  const contigs = [{ name: 'empty', length: 5 }, { name: 'chr1' }, { name: 'HLA-A*01:01', length: 9 }];
  const samples = ['<script>', 'a b', '007', 'é"\\', ...range(4, 40).map(String)];
  const meta = { source: 'weft', command: 'weft impute --out "a\nb"', path: '<ID=x' };
  const path = writeGenotypes(join(folder, `${scale}.vcf.gz`), windows, {}, { contigs, samples, meta });

  test('is read whole by bcftools, with its names', () => {
    expect(readFileSync(path + suffix).length).toBeGreaterThan(0);
    quietly('bgzip', '-t', path);
    expect(lines(quietly('bcftools', 'view', '-H', path))).toHaveLength(1501);
    expect(lines(quietly('bcftools', 'query', '-l', path))).toEqual(samples);
    expect(quietly('bcftools', 'index', '--nrecords', path)).toBe('1501\n');
    expect(lines(quietly('tabix', '-l', path))).toEqual(['chr1', 'HLA-A*01:01']);
  });

  test('gives tabix and bcftools exactly the records of any region', () => {
    const ends = positions.map((position, i) => position + (i === 100 ? 39_999 : 0));
    const starts = [1, positions[700], ends[100], ...range(0, 25).map(() => positions[random.below(1500)])];
    const regions = starts.map((start, i) => [start, start + [0, 2e4, 3e5][i % 3] * Math.ceil(scale / 10)]);
    const expected = regions.map(([start, end]) =>
      positions.filter((at, i) => at <= end && ends[i] >= start),
    );
    const texts = regions.map(([start, end]) => `chr1:${start}-${end}`);
    expect(cells(quietly('tabix', path, ...texts)).map((row) => Number(row[1]))).toEqual(expected.flat());
    const found = quietly('bcftools', 'query', '-r', texts[2], '-f', '%POS\n', path);
    expect(lines(found).map(Number)).toEqual(expected[2]);
  });
});

test('bcftools reads phase, HD, an empty VCF and a pile-up', () => {
  const window = randomWindow('1', [1, 2], [2, 1]);
  window.posteriors.founderDosages = new Float32Array(8).fill(0.5);
  const path = join(folder, 'small.vcf.gz');
  writeGenotypes(path, [{ ...window, founderCount: 2 }], { phased: true }, { founders: ['B6', 'a"b\\'] });
  expect(quietly('bcftools', 'query', '-f', '[%GT %HD;]', path)).toMatch(/^(\d\|\d 0.5,0.5;\d 0.5,0.5;){2}$/);

  const header = { samples: ['a'], contigs: [{ name: '1' }], fields: PILEUP_FIELDS };
  new VcfJoiner(path, header).finish();
  expect(quietly('bcftools', 'view', '-H', '-r', '1', path) + quietly('tabix', path, '1')).toBe('');

  const joiner = new VcfJoiner(path, header);
  const evidence = { depths: Uint16Array.of(1, 1), likelihoods: Float32Array.of(0.01, 1, 0.1) };
  joiner.append(
    encodePileup({ sites: sitesAt('1', [3]), ploidy: Uint8Array.of(2), ...evidence }, { from: 0, to: 1 }),
  );
  joiner.finish();
  expect(quietly('bcftools', 'query', '-f', '[%GT %AD %PL]', path)).toBe('0/1 1,1 20,0,10');
});

test('a copied VCF is indexed only if it is in order', () => {
  const path = join(folder, 'copy.vcf.gz');
  const copy = (positions) => {
    const writer = new VcfLineWriter(path);
    writer.append({
      text: Buffer.from(headerText({ samples: ['a'], contigs: [{ name: '1' }], fields: [FIELDS.GT] })),
    });
    for (const start of positions) {
      writer.append({ text: Buffer.from(`1\t${start}\t.\tA\tC\t.\t.\t.\tGT\t0/1\n`), contig: '1', start });
    }
    writer.finish();
  };
  copy(range(1, 9000).map((i) => 100 * i));
  expect(cells(quietly('tabix', path, '1:500000-500100')).map((row) => row[1])).toEqual(['500000', '500100']);
  copy([2, 1]);
  expect(() => rmSync(`${path}.tbi`)).toThrow(/ENOENT/);
});

describe('BGEN', () => {
  const ploidy = range(0, 30).map((sample) => (sample % 3 ? 2 : 1));
  const windows = [
    randomWindow('1', range(1, 60), Array(30).fill(2)),
    randomWindow('2', range(5, 20), ploidy),
  ];
  const vcf = writeGenotypes(join(folder, 'twin.vcf.gz'), windows);
  const write = (bits) => writeGenotypes(join(folder, `${bits}.bgen`), windows, { format: 'bgen', bits });

  // plink2 stops at 28 bits.
  test.each([8, 16, 24])('of %i bits gives plink2 the dosages of the VCF', (bits) => {
    const out = join(folder, 'plink');
    const input = ['--bgen', write(bits), 'ref-first', '--dosage-erase-threshold', '0'];
    quietly('plink2', ...input, '--export', 'Av', '--threads', '1', '--memory', '640', '--out', out);
    const [names, ...rows] = cells(readFileSync(`${out}.traw`, 'utf8'));
    const expected = cells(quietly('bcftools', 'query', '-f', '%CHROM:%POS:%REF:%ALT[\t%DS]\n', vcf));
    expect(names.slice(6)).toEqual(range(0, 30).map((sample) => `0_S${sample}`));
    expect(rows.map((row) => [row[1], row[4]])).toEqual(expected.map(([id]) => [id, 'A']));
    // plink2 counts REF here, and counts a haploid's allele twice.
    const errors = rows.flatMap((row, site) =>
      row
        .slice(6)
        .map((count, i) =>
          Math.abs(2 - count - expected[site][i + 1] * (row[0] === '2' ? 2 / ploidy[i] : 1)),
        ),
    );
    expect(errors).toHaveLength(74 * 30);
    expect(Math.max(...errors)).toBeLessThan(0.0012 + 1 / (2 ** bits - 1));
  });

  test('has the statistics of the VCF beside it', () => {
    const [, ...rows] = cells(gunzipSync(readFileSync(`${write(32)}.per_snp_stats.txt.gz`)).toString());
    const expected = cells(quietly('bcftools', 'query', '-f', '%POS\t%EAF\t%INFO_SCORE\t%HWE\n', vcf));
    expect(rows.map((row) => [row[1], ...row.slice(5, 8)].map(Number))).toEqual(
      expected.map((row) => row.map(Number)),
    );
  });
});
