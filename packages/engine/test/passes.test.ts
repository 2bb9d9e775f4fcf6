import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Random, range, sum } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCommand } from '../src/index.ts';
import { ANALYSES, folderMaker, rowsOf, textOf, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());
const SAMPLES = ['a', 'b', 'c'];
const random = new Random(1);
const SITES = ['1', '2'].flatMap((contig) =>
  range(1, 13).map((i) => ({ contig, position: 10 * i * i, dosages: SAMPLES.map(() => random.below(3)) })),
);
const TABLES = ['standard', 'neighbours', 'pairs', 'windows'];
const mean = (values) => sum(values) / values.length;
const MOMENTS = SAMPLES.map((_, sample) => {
  const own = SITES.map(({ dosages }) => dosages[sample]);
  return [mean(own), mean(own.map((dosage) => (dosage - mean(own)) ** 2))];
});

function requestIn(at, more = {}) {
  const records = SITES.map(({ contig, position, dosages }) => [
    contig,
    position,
    ...dosages.map((dosage) => ['0/0', '0/1', '1/1'][dosage]),
  ]);
  return {
    ...{ plugin: ANALYSES, command: 'moments', threads: 1, windowSites: 4, flankSites: 2 },
    genotypes: writeCalls(at('in.vcf'), SAMPLES, records),
    out: at('moments'),
    tables: Object.fromEntries(TABLES.map((name) => [name, at(name)])),
    ...more,
  };
}

const close = (value) => expect.closeTo(value, 4);
const withNumbers = (rows, from) => rows.map((row) => row.map((cell, i) => (i < from ? cell : Number(cell))));

describe('a command of three passes', () => {
  const at = newFolder();
  const request = requestIn(at, { options: { log: at('log') }, keep: 'all' });
  let summary;
  beforeAll(async () => {
    summary = await runCommand(request);
  });
  const logged = () =>
    readFileSync(at('log'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' '));

  test('gives each pass the result of the one before, and counts no flank', () => {
    const [header, ...rows] = rowsOf(at('moments'));
    expect(header).toEqual(['SAMPLE', 'MEAN', 'VARIANCE']);
    expect(withNumbers(rows, 1)).toEqual(SAMPLES.map((name, i) => [name, ...MOMENTS[i].map(close)]));
    expect(summary).toMatchObject({ lines: ['6 windows.'], verdict: { level: 'good' } });
  });

  test('has one run seed, and a seed for each window', () => {
    expect(logged()).toHaveLength(3 * 6);
    expect(new Set(logged().map(([, , , runSeed]) => runSeed)).size).toBe(1);
    expect(
      new Set(
        logged()
          .filter(([pass]) => pass === 'means')
          .map(([, , seed]) => seed),
      ).size,
    ).toBe(6);
  });

  test('writes a table by site', () => {
    const [[m, v]] = MOMENTS;
    expect(rowsOf(at('standard'))[0]).toEqual(['CHROM', 'POS', 'Z']);
    expect(withNumbers(rowsOf(at('standard')).slice(1), 1)).toEqual(
      SITES.map(({ contig, position, dosages }) => [
        contig,
        position,
        close((dosages[0] - m) / Math.sqrt(v)),
      ]),
    );
  });

  test('writes each pair of sites once and in order, also across a seam', () => {
    const pairs = SITES.flatMap(({ contig, position }, i) => {
      const next = SITES[i + 1];
      return next?.contig === contig ? [[contig, position, next.position, next.position - position]] : [];
    });
    expect(rowsOf(at('neighbours'))).toEqual([
      ['CHROM', 'POS', 'POS2', 'GAP'],
      ...pairs.map((row) => row.map(String)),
    ]);
  });

  test('writes pairs of samples, and rows without a key', () => {
    const pairs = SITES.flatMap(({ contig, position, dosages }) =>
      [1, 2].map((other) => ['a', SAMPLES[other], contig, position, dosages[0] - dosages[other]].map(String)),
    );
    expect(rowsOf(at('pairs'))).toEqual([['SAMPLE1', 'SAMPLE2', 'CHROM', 'POS', 'DIFFERENCE'], ...pairs]);
    expect(textOf(at('windows'))).toBe(`CONTIG\tSITES\n${'1\t4\n'.repeat(3)}${'2\t4\n'.repeat(3)}`);
  });

  test('resumes without a pass, and still gives their warnings', async () => {
    const again = await runCommand(request);
    expect(logged()).toHaveLength(3 * 6);
    expect(again.warnings).toEqual(['The means are of 24 sites.', 'The variances are of 24 sites.']);
  });

  test('writes the same on two threads and in other windows', async () => {
    const other = newFolder();
    await runCommand(requestIn(other, { threads: 2, windowSites: 5 }));
    for (const name of ['moments', 'standard', 'neighbours', 'pairs'])
      expect(textOf(other(name))).toBe(textOf(at(name)));
  });
});

test('phenotypes come in the order of the samples, and a changed table is read again', async () => {
  const at = newFolder();
  const request = requestIn(at, { phenotypes: at('table'), traits: ['y'], covariates: ['pen'], keep: 'all' });
  for (const y of [5, 6]) {
    writeFileSync(at('table'), `id,pen,y\nc,east,${y}\nb,west,NA\na,east,1\n`);
    await runCommand(request);
    expect(rowsOf(at('moments')).map((row) => row.slice(3).join())).toEqual([
      'y,pen=west',
      '1,0',
      'NA,1',
      `${y},0`,
    ]);
  }
});

test.each([
  ['table', /rows for 'nothing', which is none of its tables/],
  ['batch', /'standard' that are not \{ sites, columns: \[Z\] \}/],
  ['index', /whose otherSite is 1000000/],
  ['ragged', /table 'moments' is not/],
  ['verdict', /a verdict that is not/],
])('a wrong %s is blamed on the plugin, and nothing is written', async (fault, message) => {
  const at = newFolder();
  const error = await runCommand(requestIn(at, { options: { fault } })).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.message).toContain("'analyses'");
  expect(['moments', ...TABLES].filter((name) => existsSync(at(name)))).toEqual([]);
});
