import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { WeftError } from '@weft/core';
import { openGenotypes, ownSites } from '@weft/formats/genotypes';
import { readGeneticMap } from '@weft/formats/map';
import { openPanel } from '@weft/formats/panel';
import { readPedigree } from '@weft/formats/pedigree';
import { readPloidy } from '@weft/formats/ploidy';
import { readSiteList } from '@weft/formats/sites';
import { openTruth } from '@weft/formats/truth';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bgzip,
  collect,
  fileWriter,
  fixture,
  fixtureText,
  recordTexts,
  siteTexts,
  warn,
  warnings,
} from './helpers.ts';

const file = fileWriter();
const RUNS = { seed: 4, numRuns: 60 };
const SAMPLES = ['sire', 'dam', '007', '008', '009'];
const bytesOf = (name) => readFileSync(fixture(name));

// Each reader gives one text for each item that it finds, so that a lost item shows.

async function genotypes(path, noted) {
  const source = await openGenotypes(path, { warn: noted });
  const options = { flag: { id: 'FX', description: '' }, genotypesAt: () => source.samples.map(() => 1) };
  const records = await recordTexts(source);
  expect(await collect(rewriteGenotypes(await ownSites(source), options))).toHaveLength(records.length + 1);
  return records;
}

/** For formats with a line for each sample. They always give a notice about their alleles, which is no excuse. */
const bySample = (options) => async (path) => {
  const source = await openGenotypes(path, { ...options, warn: warnings() });
  const records = (await recordTexts(source)).map((text) => text.split(' ').slice(-source.samples.length));
  return source.samples.map((name, i) => `${name} ${records.map((cells) => cells[i])}`);
};

async function sites(path, noted) {
  const list = await readSiteList(path, { warn: noted });
  return [...siteTexts(list), ...[...list.skipped.tsv()].slice(1)];
}

async function map(path) {
  const read = await readGeneticMap(path);
  if (read.by === 'marker') return [...read.markers].map((marker) => JSON.stringify(marker));
  return [...read.contigs].flatMap(([contig, { positions, centimorgans }]) =>
    [...positions].map((position, i) => `${contig} ${position} ${centimorgans[i]}`),
  );
}

const pedigree = (samples) => async (path, noted) => {
  const read = await readPedigree(path, samples, noted);
  return read
    .filter(({ sample }) => sample >= 0)
    .map(({ name, father, mother }) => `${name} ${read[father]?.name} ${read[mother]?.name}`);
};

const panel = async (path, noted) =>
  recordTexts(
    (await openPanel({ haplotypes: path.replace(/legend$/, 'hap'), contig: '1' }, { warn: noted })).source,
  );
const truth = async (path, noted) =>
  recordTexts(await openTruth(path, { sites: fixture('sites.txt'), warn: noted }));

async function sexes(path, noted) {
  const [{ ploidy }] = (
    await readPloidy({ rules: 'XY', sexes: path, samples: SAMPLES, warn: noted })
  ).stretches('X');
  return SAMPLES.map((name, i) => `${name} ${ploidy[i]}`);
}

const plinkSet = (path, noted) => genotypes(path.replace(/\.(bim|fam)$/, '.bed'), noted);

/** The fixture, its reader, its number of header lines, and the files that go with it. */
const TEXT_FORMATS = [
  ['calls.vcf', genotypes, 11, []],
  ['sites.txt', sites, 0, []],
  ['calls.bim', sites, 0, []],
  ['calls.bim', plinkSet, 0, ['calls.bed', 'calls.fam']],
  ['calls.fam', plinkSet, 0, ['calls.bed', 'calls.bim']],
  ['calls.map', genotypes, 0, ['calls.ped']],
  ['calls.ped', bySample({}), 0, ['calls.map']],
  ['rabbit.csv', bySample({}), 4, []],
  ['qtl2-geno.csv', bySample({ map: fixture('qtl2-gmap.csv') }), 1, []],
  ['map.txt', map, 1, []],
  ['qtl2-gmap.csv', map, 1, []],
  ['pedigree.csv', pedigree(SAMPLES), 1, []],
  ['calls.fam', pedigree(SAMPLES), 0, []],
  ['rabbit-pedigree.csv', pedigree(['o1', 'o2', 'o3']), 8, []],
  ['panel.hap', panel, 0, ['panel.legend']],
  ['panel.legend', panel, 1, ['panel.hap']],
  ['genfile.txt', truth, 1, []],
  ['sexes.txt', sexes, 0, []],
];

/** Gives a function that reads some bytes in place of a fixture: the items, or undefined if the user is told. */
function attempts(name, read, companions = []) {
  const path = file('', name, Object.fromEntries(companions.map((other) => [other, bytesOf(other)])));
  return async (bytes) => {
    writeFileSync(path, bytes);
    const noted = warnings();
    try {
      const items = await read(path, noted);
      return noted.messages.length === 0 ? items : undefined;
    } catch (error) {
      if (error instanceof WeftError && error.message.includes(dirname(path))) return undefined;
      throw error;
    }
  };
}

const withByte = (bytes, at, byte) => Buffer.from(bytes).fill(byte, at, at + 1);
const offsets = (bytes, min = 0) => fc.integer({ min, max: bytes.length - 1 });
const anyByte = fc.oneof(
  fc.integer({ min: 0, max: 255 }),
  fc.constantFrom(...Buffer.from('\t\n ,;:./|"-0129AN')),
);

describe.each(TEXT_FORMATS)('%s (%#)', (name, read, headerLines, companions) => {
  const bytes = bytesOf(name);
  const attempt = attempts(name, read, companions);
  const lineStarts = [0, ...[...bytes.keys()].filter((at) => bytes[at] === 10).map((at) => at + 1)];

  test('any bytes cut, changed, dropped or repeated give a result or an error that names the file', async () => {
    const splice = fc.tuple(offsets(bytes), fc.nat(12), fc.array(anyByte, { maxLength: 3 }), fc.nat(6));
    const property = fc.asyncProperty(splice, async ([at, dropped, added, repeated]) => {
      const items = await attempt(
        Buffer.concat([bytes.subarray(0, at + repeated), Buffer.from(added), bytes.subarray(at + dropped)]),
      );
      expect(String(items)).not.toContain('NaN');
    });
    await fc.assert(property, RUNS);
  });

  test('a byte changed within a row loses no item without a word', async () => {
    const clean = await attempt(bytes);
    const property = fc.asyncProperty(offsets(bytes, lineStarts[headerLines]), anyByte, async (at, byte) => {
      // `#` makes a comment of a line, and contig 0 leaves a marker out of a map: both say what is meant.
      fc.pre(bytes[at] !== 10 && byte !== 0x23 && !(read === map && byte === 0x30));
      const items = await attempt(withByte(bytes, at, byte));
      expect(items?.length ?? clean.length).toBeGreaterThanOrEqual(clean.length);
    });
    await fc.assert(property, RUNS);
  });

  test('a cut within a row loses none of the rows up to it without a word', async () => {
    const clean = await attempt(bytes);
    const property = fc.asyncProperty(offsets(bytes, lineStarts[headerLines] + 1), async (at) => {
      const rowsLost = lineStarts.filter((start) => start >= at && start < bytes.length).length;
      const items = await attempt(bytes.subarray(0, at));
      expect(items?.length ?? clean.length).toBeGreaterThanOrEqual(clean.length - rowsLost);
    });
    await fc.assert(property, { ...RUNS, numRuns: 25 });
  });
});

test.each([
  ['gzip', gzipSync(fixtureText('calls.vcf'))],
  ['BGZF', bgzip(fixtureText('calls.vcf'))],
  ['BCF', bytesOf('calls.bcf')],
])('%s that is cut or changed gives all the right records or an error', async (_, bytes) => {
  const attempt = attempts('calls', genotypes);
  const clean = await genotypes(fixture('calls.vcf'), warn);
  const property = fc.asyncProperty(offsets(bytes), anyByte, async (at, byte) => {
    expect(await attempt(bytes.subarray(0, at))).toBeUndefined();
    expect((await attempt(withByte(bytes, at, byte))) ?? clean).toEqual(clean);
  });
  await fc.assert(property, RUNS);
});

test.each([
  ['calls.bcf', gunzipSync(bytesOf('calls.bcf')), []],
  ['calls.bed', bytesOf('calls.bed'), ['calls.bim', 'calls.fam']],
])(
  '%s without checksums, with a byte changed, gives as many records or an error',
  async (name, bytes, companions) => {
    const attempt = attempts(name, genotypes, companions);
    const clean = await attempt(bytes);
    const property = fc.asyncProperty(
      offsets(bytes, Math.max(0, bytes.length - 600)),
      anyByte,
      async (at, byte) => {
        expect((await attempt(withByte(bytes, at, byte))) ?? clean).toHaveLength(clean.length);
        const cut = (await attempt(bytes.subarray(0, at))) ?? [];
        expect(cut).toEqual(clean.slice(0, cut.length));
      },
    );
    await fc.assert(property, { ...RUNS, numRuns: 150 });
  },
);

test('changed ploidy rules give stretches that cover the contig, or an error', async () => {
  const bytes = bytesOf('ploidy.txt');
  const attempt = attempts('ploidy.txt', async (rules, noted) =>
    (await readPloidy({ rules, sexes: fixture('sexes.txt'), samples: SAMPLES, warn: noted })).stretches('2'),
  );
  const property = fc.asyncProperty(offsets(bytes), anyByte, async (at, byte) => {
    const stretches = (await attempt(withByte(bytes, at, byte))) ?? [{ start: 1, end: Infinity }];
    expect([...stretches.map(({ start }) => start), Infinity]).toEqual([
      1,
      ...stretches.map(({ end }) => end + 1),
    ]);
  });
  await fc.assert(property, RUNS);
});
