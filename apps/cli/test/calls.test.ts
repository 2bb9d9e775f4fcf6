import { join } from 'node:path';
import { Random, range } from '@weft/core';
import { mosaicCohort } from '@weft/testing/mosaic-cohort';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute } from '../../../packages/engine/src/index.ts';
import { fieldOf, rowsOf, writeCalls } from '../../../packages/engine/test/helpers.ts';

const scratch = scratchFolder();
const { window, genotypes } = mosaicCohort({ samples: 60 });
const sites = window.sites.positions.length;

/** Imputes a `share` of the calls, and gives the share of the others that come out right. */
async function imputeCalls(name, share) {
  const random = new Random(1);
  const kept = Array.from(genotypes, () => random.uniform() < share);
  const isKept = (cell) => kept[cell];
  const records = range(0, sites).map((site) => [
    '1',
    window.sites.positions[site],
    ...range(0, 60).map((sample) =>
      isKept(sample * sites + site) ? ['0/0', '0/1', '1/1'][genotypes[sample * sites + site]] : './.',
    ),
  ]);
  const out = join(scratch, `${name}.out.vcf`);
  const summary = await impute({
    ...{ plugin: repoPath('dist/model-stitch.js'), threads: 1, out },
    genotypes: writeCalls(join(scratch, `${name}.vcf`), window.samples, records),
    options: { founderCount: 4, generations: 1000 },
  });
  const right = fieldOf(out, 'DS').flatMap((row, site) =>
    row.flatMap((dosage, sample) =>
      isKept(sample * sites + site) ? [] : Math.round(dosage) === genotypes[sample * sites + site],
    ),
  );
  // Only reads, real or not, are counted there.
  const asReads = rowsOf(out)[0][7].includes('ERC=');
  return { summary, asReads, right: right.filter(Boolean).length / right.length };
}

test('calls go into the default model as likelihoods', async () => {
  const { summary, asReads, right } = await imputeCalls('dense', 0.9);
  expect(asReads).toBe(false);
  expect(right).toBeGreaterThan(0.98);
  expect(summary.accuracy.r2).toBeGreaterThan(0.95);
});

test('sparse calls go in as reads, which then take the less memory', async () => {
  const { asReads, right } = await imputeCalls('sparse', 0.25);
  expect(asReads).toBe(true);
  expect(right).toBeGreaterThan(0.85);
});
