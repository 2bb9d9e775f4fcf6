import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { observationsOf, range } from '@weft/core';
import { extractOnly, readWindow } from '@weft/library/tools';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { writeBam } from '../../reads/test/alignments/helpers.ts';
import { DAMAGE, libraryOf, sitesOf } from '../../reads/test/bases/libraries.ts';

const folder = scratchFolder();
const sites = sitesOf(1000);
const list = join(folder, 'sites.txt');
writeFileSync(
  list,
  sites.ref.map((ref, i) => `chr1\t${sites.positions[i]}\t${ref}\t${sites.alt[i]}\n`).join(''),
);

let runs = 0;

/** Extracts a sample for each of `libraries`, and gives the summary and the qualities that a model gets for each. */
async function read(libraries, filters = {}) {
  const alignments = libraries.map((settings, seed) =>
    writeBam(folder, libraryOf(sites, { molecules: 600, seed, ...settings }), { name: `s${seed}.bam` }),
  );
  const out = join(folder, `${runs++}.weft`);
  const summary = await extractOnly({ alignments, sites: list, out, filters, threads: 1 });
  const { evidence } = await readWindow({ extracted: out, threads: 1 });
  const qualities = libraries.map((_, sample) => {
    const { from, to } = observationsOf(evidence, sample);
    return [...new Set(evidence.qualities.subarray(from, to))];
  });
  return { ...summary, qualities };
}

test('overstated qualities are lowered to the truth, with a warning, and honest ones stand', async () => {
  const { samples, warnings, qualities } = await read([
    { error: 0.02, molecules: 3000 },
    { error: 0.0001 },
    { error: 0.01, quality: 20 },
    { error: 0.002 },
  ]);
  expect(qualities).toEqual([[17], [40], [20], [40]]);
  expect(samples[0].statedErrorRate).toBeCloseTo(0.0001, 6);
  expect(Math.abs(samples[0].baseErrorRate - 0.02)).toBeLessThan(0.004);
  expect(warnings).toEqual([
    expect.stringMatching(/qualities of 1 of the 4 samples are too high: about [\d.]+% .* say 0.01% \(s0\)/),
  ]);
});

test('a sample with few bases follows its cohort', async () => {
  const { qualities } = await read([
    ...range(0, 3).map(() => ({ error: 0.03, molecules: 2000 })),
    { molecules: 3 },
  ]);
  for (const [quality] of qualities) expect(Math.abs(quality - 15)).toBeLessThanOrEqual(1);
});

test('third alleles, and sites that are bad in every sample, are not held against the qualities', async () => {
  const alleleAt = (site, random) =>
    site % 25 === 0 ? 'G' : site % 25 === 1 ? 'ACGT'[random.below(4)] : sites.ref[site];
  const { warnings, qualities } = await read(range(0, 5).map(() => ({ alleleAt })));
  expect([warnings, qualities.flat()]).toEqual([[], [40, 40, 40, 40, 40]]);
});

test('damage gets a warning with its rate, its samples and the option, which ends it', async () => {
  const libraries = [{}, { damage: DAMAGE.bisulfite }, { damage: DAMAGE.doubleStranded, molecules: 2000 }];
  expect((await read(libraries)).warnings).toEqual([
    expect.stringMatching(
      /1 of the 3 samples have C>T and G>A .* (8[5-9]|9[0-5])% .*bisulfite library: s1\. .*--damage/,
    ),
    expect.stringMatching(/about [34]\d% at the ends of molecules, as in ancient DNA: s2\. .*--damage/),
  ]);
  expect((await read(libraries, { damage: true })).warnings).toEqual([]);
});
