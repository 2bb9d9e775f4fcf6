import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { quietly } from '@weft/testing/quietly';
import { weft } from '@weft/testing/weft';
import { beforeAll, expect, test } from 'vitest';
import { cohortPath, fieldOf, rowsOf, samplesOf, textOf } from './helpers.ts';

const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const run = (program, line) => execFileSync(program, line.split(' '), { cwd, stdio: 'pipe' });
const table = (name) =>
  textOf(at(name))
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));

/** 39 samples, so that a .bed's last byte is part full. On 2, a third are haploid and a third lack the contig. */
const SAMPLES = range(0, 39).map((sample) => `s${sample}`);

function impute(out, ...flags) {
  const line = `impute --vcf in.vcf --ploidy ploidy.txt --sexes sexes.txt -K 16 --generations 100 --starts 1 --window-sites 120 --flank-sites 20 --out ${out}`;
  const { status, stderr } = weft([...line.split(' '), ...flags], { cwd });
  expect(status, stderr).toBe(0);
}

beforeAll(() => {
  const random = new Random(1);
  const records = rowsOf(cohortPath('truth.vcf.gz')).flatMap((row, site) =>
    ['1', '2'].map((contig) => {
      const cells = row.slice(9, 9 + SAMPLES.length).map((call) => {
        const reads = site % 50 === 0 ? 200 * site : random.below(3);
        const alt = range(0, reads).filter(() => call[2 * random.below(2)] === '1').length;
        return `${reads - alt},${alt}`;
      });
      const id = site % 2 ? `marker_with_a_long_name_${contig}_${site}` : '.';
      return [contig, 1000 * row[1], id, row[3], row[4], '.', '.', '.', 'AD', ...cells].join('\t');
    }),
  );
  const columns = `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${SAMPLES.join(' ')}`.replaceAll(' ', '\t');
  const sorted = records.toSorted((a, b) => a[0] - b[0]);
  writeFileSync(at('in.vcf'), `${['##fileformat=VCFv4.2', columns, ...sorted].join('\n')}\n`);
  writeFileSync(at('ploidy.txt'), '2 1 99000000 M 1\n2 1 99000000 none 0\n');
  writeFileSync(at('sexes.txt'), SAMPLES.map((name, i) => `${name} ${['M', 'F', 'none'][i % 3]}\n`).join(''));
  impute('o.vcf');
});

test.each([
  [[]],
  [['--phase', '--founder-dosages', '--allele-depths']],
  [['--phase', '--call-threshold', '0.9']],
])("bcftools finds the VCF's records in the BCF, through its index too, with %j", (flags) => {
  for (const out of ['b.vcf.gz', 'b.bcf']) impute(out, ...flags);
  for (const region of [[], ['-r', '2:3000000-9000000'], ['-r', '1']]) {
    const [vcf, bcf] = ['b.vcf.gz', 'b.bcf'].map((name) =>
      quietly('bcftools', 'view', '-H', ...region, at(name)),
    );
    expect(vcf.split('\n').length).toBeGreaterThan(30);
    expect(bcf).toBe(vcf);
  }
  expect(quietly('bcftools', 'index', '--stats', at('b.bcf'))).toBe('1\t.\t200\n2\t.\t200\n');
});

test("PLINK 1.9 finds the VCF's calls and alleles in the .bed", () => {
  impute('o.bed');
  run('plink1.9', '--bfile o --keep-allele-order --recode vcf-iid --memory 500 --out plink');
  const [theirs, ours] = ['plink.vcf', 'o.vcf'].map(at);
  const sitesOf = (path) =>
    rowsOf(path).map(([contig, position, , ref, alt]) => [contig, position, ref, alt]);
  expect([samplesOf(theirs), sitesOf(theirs)]).toEqual([SAMPLES, sitesOf(ours)]);
  const doubled = fieldOf(ours, 'GT').map((row) =>
    row.map((call) => (call.length === 1 ? `${call}/${call}` : call)),
  );
  expect(new Set(doubled.flat())).toEqual(new Set(['0/0', '0/1', '1/1', './.']));
  expect(fieldOf(theirs, 'GT')).toEqual(doubled);
  expect(
    table('o.fam')
      .slice(0, 3)
      .map((row) => row[4]),
  ).toEqual(['1', '2', '0']);
});

test.each(['o.bimbam', 'o.bimbam.gz'])("GEMMA finds the VCF's places, alleles and dosages in %s", (name) => {
  impute(name);
  const random = new Random(2);
  const traits = SAMPLES.map(() => random.normal());
  writeFileSync(at('traits.txt'), `${traits.join('\n')}\n`);
  run('gemma', `-g ${name} -a o.bimbam.anno.txt -p traits.txt -lm 1 -miss 1 -maf 0.05 -o scan`);
  expect(readFileSync(at('o.bimbam.samples.txt'), 'utf8')).toBe(`${SAMPLES.join('\n')}\n`);

  const records = new Map(rowsOf(at('o.vcf')).map((row) => [`${row[0]}:${row[1]}`, row]));
  const [columns, ...rows] = table('output/scan.assoc.txt');
  expect(rows.length).toBeGreaterThan(200);
  for (const row of rows) {
    const found = Object.fromEntries(columns.map((column, i) => [column, row[i]]));
    const record = records.get(`${found.chr}:${found.ps}`);
    const given = record
      .slice(9)
      .map((cell) => cell.split(':'))
      .map(([call, , dosage]) => dosage * (call.length === 1 ? 2 : 1));
    const known = given.filter((dosage) => !Number.isNaN(dosage));
    const mean = known.reduce((a, b) => a + b) / known.length;
    // The slope of the trait on the dosages changes if any one of them does.
    const centred = given.map((dosage) => (Number.isNaN(dosage) ? 0 : dosage - mean));
    const dot = (values) => centred.reduce((total, value, i) => total + value * values[i], 0);
    expect([found.allele0, found.allele1, Number(found.n_mis)]).toEqual([
      record[3],
      record[4],
      39 - known.length,
    ]);
    expect(found.beta / (dot(traits) / dot(centred))).toBeCloseTo(1, 4);
  }
});
