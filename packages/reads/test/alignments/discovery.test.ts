import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, range } from '@weft/core';
import { candidateInfo, DEFAULT_READ_FILTERS, discoverSites, discoveryRegions } from '@weft/reads';
import { makeRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { writeBam } from './helpers.ts';

const folder = scratchFolder();
const LENGTH = 1000;
const contigs = [{ name: '1', length: LENGTH }];
const reference = join(folder, 'genome.fa');
writeFileSync(reference, `>chr1\n${'a'.repeat(899)}N${'A'.repeat(100)}\n`);

/** ALT and its frequency, by position. At 700 the cohort has only ALT; at 900 the reference is unknown. */
const VARIANTS = { 100: ['C', 0.5], 300: ['G', 0.1], 500: ['T', 0.9], 700: ['C', 1], 900: ['G', 0.5] };
const random = new Random(1);
const reads = range(0, 3000).map((i) => {
  const start = random.below(LENGTH - 50);
  const qualities = range(0, 50).map(() => (random.uniform() < 0.1 ? 12 : 35));
  const bases = qualities.map((quality, j) => {
    const [alt, frequency] = VARIANTS[start + j + 1] ?? ['A', 0];
    if (random.uniform() < 10 ** (-quality / 10)) return 'CGT'[random.below(3)];
    return random.uniform() < frequency ? alt : 'A';
  });
  return makeRead({ name: `r${i}`, start, bases: bases.join(''), qualities });
});
const paths = [reads.slice(0, 1000), reads.slice(1000)].map((own) => writeBam(folder, own, { contigs }));
const discover = (more = {}) =>
  discoverSites({
    paths,
    samples: 100,
    reference,
    region: { contig: 'chr1', start: 1, end: LENGTH },
    filters: DEFAULT_READ_FILTERS,
    ...more,
  });

test('finds the sites at which the cohort differs, and their frequencies', async () => {
  const found = await discover();
  expect(found.sites).toEqual({
    contig: 'chr1',
    positions: Uint32Array.of(100, 300, 500),
    ref: ['A', 'A', 'A'],
    alt: ['C', 'G', 'T'],
  });
  [0.5, 0.1, 0.9].forEach((frequency, i) =>
    expect(Math.abs(found.frequencies[i] - frequency)).toBeLessThan(0.08),
  );
  const showing = reads.map(({ start, bases }) => bases[99 - start]).filter(Boolean);
  expect(candidateInfo(found, 0)).toContain(
    `;DP=${showing.length};AO=${showing.filter((base) => base === 'C').length};`,
  );
  expect([...(await discover({ minFrequency: 0.25 })).sites.positions]).toEqual([100]);
});

test('finds the same wherever regions are cut', async () => {
  const parts = await Promise.all(
    [
      [1, 100],
      [101, 299],
      [300, LENGTH],
    ].map(([start, end]) => discover({ region: { contig: 'chr1', start, end } })),
  );
  expect(parts.flatMap(({ qualities }) => qualities)).toEqual((await discover()).qualities);
});

test('counts an error that overlapping mates share once, and filtered reads not at all', async () => {
  const pair = [0, 1].map((i) =>
    makeRead({ name: 'p', start: i, mateStart: 1 - i, flags: [0x41, 0x81][i], bases: 'AACA'.slice(i) }),
  );
  const others = [makeRead({ start: 0, bases: 'AACA', flags: 0x400 }), makeRead({ start: 0, bases: 'AACA' })];
  const found = await discover({
    paths: [writeBam(folder, [...pair, ...others], { contigs })],
    minQuality: 0,
  });
  expect([[...found.sites.positions], found.altDepths]).toEqual([[3], [2]]);
});

test('refuses a FASTA of another build', async () => {
  await expect(discover({ paths: [writeBam(folder, [])] })).rejects.toThrow(
    /genome.fa is not the reference of .*: chr1 has 1000 bases/,
  );
});

test('regions cover a genome or a part of it once', () => {
  const genome = [
    { name: 'a', length: 4_500_000 },
    { name: 'b', length: 10 },
  ];
  const spelled = (within?) =>
    discoveryRegions(genome, within).map(({ contig, start, end }) => `${contig}:${start}-${end}`);
  expect(spelled()).toEqual(['a:1-1500000', 'a:1500001-3000000', 'a:3000001-4500000', 'b:1-10']);
  expect(spelled({ contig: 'b', start: 4, end: Infinity })).toEqual(['b:4-10']);
  expect(spelled({ contig: 'b', start: 40, end: 50 })).toEqual([]);
});
