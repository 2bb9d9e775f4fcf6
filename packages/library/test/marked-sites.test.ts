import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, range } from '@weft/core';
import { readSiteList } from '@weft/formats/sites';
import { findSites } from '@weft/library/tools';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { rowsOf, textOf } from '../../engine/test/helpers.ts';
import { writeBam } from '../../reads/test/alignments/helpers.ts';
import { DAMAGE, libraryOf, sitesOf } from '../../reads/test/bases/libraries.ts';

const folder = scratchFolder();
const sites = sitesOf(300);
const genome = Array<string>(3200).fill('A');
sites.positions.forEach((position, site) => (genome[position - 1] = sites.ref[site]));
const reference = join(folder, 'genome.fa');
writeFileSync(reference, `>chr1\n${genome.join('')}\n`);
const contigs = [{ name: 'chr1', length: genome.length }];
const REPEAT = { start: 1500, end: 1700 };

/** An outbred sample at about 3x, with as many reads again from two copies of a repeat that have ALT throughout. */
function readsOf(seed, more = {}) {
  const draw = new Random(1000 + seed);
  const genotypes = sites.ref.map(() => draw.below(2) + draw.below(2));
  const alleleAt = (site, random) => (random.below(2) < genotypes[site] ? sites.alt : sites.ref)[site];
  const copies = libraryOf(sites, { molecules: 360, seed: 500 + seed, alleleAt: (site) => sites.alt[site] })
    .filter(({ start }) => start >= REPEAT.start && start < REPEAT.end)
    .map((read) => ({ ...read, name: `copy.${read.name}` }));
  return [...libraryOf(sites, { molecules: 180, seed, alleleAt, ...more }), ...copies];
}

const bamOf = (reads, seed) => writeBam(folder, reads, { contigs, name: `s${seed}.bam` });
async function find(name, alignments) {
  const out = join(folder, name);
  return { out, ...(await findSites({ alignments, reference, out, threads: 1 })) };
}

test('a collapsed repeat is marked and kept, however its samples are spread over files', async () => {
  const libraries = range(0, 40).map((seed) => readsOf(seed));
  const { out, marked, warnings } = await find('whole.vcf.gz', libraries.map(bamOf));
  const rows = rowsOf(out);
  const filtersIn = (from, to) =>
    new Set(rows.filter((row) => +row[1] > from && +row[1] <= to).map((row) => row[6]));
  expect(filtersIn(REPEAT.start + 50, REPEAT.end)).toEqual(new Set(['Repeat']));
  expect([filtersIn(0, REPEAT.start - 350), filtersIn(REPEAT.end + 400, Infinity)]).toEqual([
    new Set(['PASS']),
    new Set(['PASS']),
  ]);
  expect([marked, warnings]).toEqual([{ Repeat: rows.filter((row) => row[6] !== 'PASS').length }, []]);
  expect(textOf(out)).toContain('##FILTER=<ID=Repeat,');
  expect((await readSiteList(out, { warn: expect.unreachable })).count).toBe(300);

  const lanes = [0, 1].flatMap((lane) =>
    libraries.map((reads, seed) =>
      bamOf(
        reads.filter((_, i) => i % 2 === lane),
        seed,
      ),
    ),
  );
  expect(rowsOf((await find('lanes.vcf.gz', lanes)).out)).toEqual(rows);
});

test('a sample whose qualities are too high is named', async () => {
  const libraries = range(0, 6).map((seed) => readsOf(seed, seed === 4 ? { error: 0.06 } : {}));
  expect((await find('noisy.vcf.gz', libraries.map(bamOf))).warnings).toEqual([
    expect.stringMatching(/too high: .*\(s4\)\. Many of the rare sites/),
  ]);
});

test('a damaged sample is named', async () => {
  const libraries = range(0, 6).map((seed) => readsOf(seed, seed === 2 ? { damage: DAMAGE.bisulfite } : {}));
  expect((await find('damaged.vcf.gz', libraries.map(bamOf))).warnings).toEqual([
    expect.stringMatching(/bisulfite library: s2\. Many of the C\/T and G\/A sites/),
  ]);
});
