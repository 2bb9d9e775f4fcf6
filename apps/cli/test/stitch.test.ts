import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { cohort, QUICK, READS, readVcf } from './cohort.ts';

const cwd = scratchFolder();
const at = (...parts) => join(cwd, ...parts);

const SITES = ['--chr=chr1', `--posfile=${cohort('sites.txt')}`];
const BAMS = ['--bamlist', cohort('bamlist.txt')];
const MODEL = ['--K', '4', '--nGen=1000', '--S=1'];
const NO_PLOTS = '--plotAfterImputation=FALSE';

function succeed(...args) {
  const { status, stderr } = weft(args, { cwd });
  expect(status, stderr).toBe(0);
  return stderr;
}

const write = (file, rows, separator) =>
  writeFileSync(at(file), rows.map((row) => `${row.join(separator)}\n`).join(''));
const alleles = (record) => record.slice(9).map((cell) => cell.split(':')[0].split('|').map(Number));

test('it gives the records of weft impute, also from extracted reads whose BAMs are gone', () => {
  succeed('impute', ...READS, ...QUICK, '--region', 'chr1', '-o', 'native.vcf.gz');
  const expected = readVcf(at('native.vcf.gz'));

  succeed('stitch', ...SITES, ...BAMS, ...MODEL, '--outputdir=whole');
  expect(readVcf(at('whole/stitch.chr1.vcf.gz'))).toEqual(expected);
  expect(readdirSync(at('whole'))).toEqual(expect.arrayContaining(['RData', 'input', 'plots']));
  expect(readdirSync(at('whole/input'))).toContain('chr1.extracted');

  cpSync(cohort(''), at('copy'), { recursive: true });
  succeed(
    'stitch',
    ...SITES,
    '--bamlist=copy/bamlist.txt',
    '--outputdir=first',
    '--generateInputOnly',
    'TRUE',
  );
  rmSync(at('copy'), { recursive: true });
  renameSync(at('first'), at('second'));
  const reuse = ['stitch', ...SITES, ...MODEL, NO_PLOTS, '--outputdir=second', '--regenerateInput=FALSE'];
  expect(weft([...reuse, '--originalRegionName=chr2'], { cwd }).stderr).toContain(
    'Give --originalRegionName=chr1.',
  );
  succeed(...reuse, '--originalRegionName=chr1');
  expect(readVcf(at('second/stitch.chr1.vcf.gz'))).toEqual(expected);
});

test("a pipeline's call works: a region, pseudo-haploid rounds, new names, a genfile and a map", () => {
  const truth = readVcf(cohort('truth.vcf.gz'));
  const names = truth.samples.map((_, index) => `00${index}`);
  write(
    'names.txt',
    names.map((name) => [name]),
    '',
  );
  write('gen.txt', [names, ...truth.records.map((record) => alleles(record).map(([a, b]) => a + b))], '\t');
  write(
    'map.txt',
    [
      ['position', 'COMBINED_rate(cM/Mb)', 'Genetic_Map(cM)'],
      [1, 1, 0],
      [20001, 0, 0.02],
    ],
    ' ',
  );
  const flags = `--outputdir=piped --output_filename=part.vcf.gz --regionStart=5000 --regionEnd=15000 --buffer=3000
    --method=pseudoHaploid --niterations=40 --switchModelIteration=39 --splitReadIterations=NA --tempdir=piped/tmp
    --gridWindowSize=500 --use_bx_tag=TRUE --bxTagUpperLimit=50000 --nCores=1 --sampleNames_file=names.txt
    --genfile=gen.txt --genetic_map_file=map.txt --expRate=1 --minRate=0.1 --maxRate=100 --alphaMatThreshold=1e-4
    --emissionThreshold=1e-4 --maxDifferenceBetweenReads=1000 --readAware=TRUE --output_haplotype_dosages=TRUE`;
  const printed = succeed('stitch', ...SITES, ...BAMS, ...MODEL, NO_PLOTS, ...flags.split(/\s+/));
  expect(printed).toContain('note: --tempdir is not needed');

  const { samples, records } = readVcf(at('piped/part.vcf.gz'));
  const inside = truth.records.filter(([, position]) => position >= 5000 && position <= 15000);
  expect(samples).toEqual(names);
  expect(records.map(([, position]) => position)).toEqual(inside.map(([, position]) => position));
  expect(records[0][8]).toContain('HD');
  const { score } = JSON.parse(readFileSync(at('piped/RData/summary.chr1.5000.15000.json'), 'utf8'));
  expect(score).toMatchObject({ sites: inside.length, absentSites: 0 });
  expect(score.r2).toBeGreaterThan(0.7);
});

test('a hap and legend panel with one round imputes a share of the samples from those founders', () => {
  const { records } = readVcf(cohort('founders.vcf.gz'));
  write(
    'p.hap',
    records.map((record) => record.slice(9).map((cell) => cell[0])),
    ' ',
  );
  const legend = records.map(([, position, , ref, alt]) => `s${position} ${position} ${ref} ${alt}\n`);
  writeFileSync(at('p.legend.gz'), gzipSync(`id position a0 a1\n${legend.join('')}`));
  writeFileSync(at('keep.txt'), '1\n40\n');
  const flags = `--outputdir=panel --reference_haplotype_file=p.hap --reference_legend_file=p.legend.gz --niterations=1
    --downsampleSamples=0.1 --downsampleSamplesKeepList=keep.txt --genfile=${cohort('truth.vcf.gz')}`;
  succeed('stitch', ...SITES, ...BAMS, ...MODEL, NO_PLOTS, ...flags.split(/\s+(?=--)/));

  const { summary, score } = JSON.parse(readFileSync(at('panel/RData/summary.chr1.json'), 'utf8'));
  const names = summary.samples.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['S01', 'S40']));
  expect(names.length).toBeLessThan(8);
  expect(score.concordance).toBeGreaterThan(0.9);
});

test('the pile-up is written under its own name, with the filters applied', () => {
  const depth = (folder, ...flags) => {
    succeed('stitch', ...SITES, ...BAMS, `--outputdir=${folder}`, '--outputInputInVCFFormat=TRUE', ...flags);
    const cells = readVcf(at(folder, 'stitch.input.chr1.vcf.gz')).records.flatMap((record) =>
      record.slice(9),
    );
    return cells
      .flatMap((cell) => cell.split(':')[1].split(','))
      .reduce((sum, count) => sum + (Number(count) || 0), 0);
  };
  expect(depth('half', '--downsampleFraction=0.5') / depth('all')).toBeCloseTo(0.5, 1);
});
