import { writeFileSync } from 'node:fs';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import { folderMaker, writeCalls } from './helpers.ts';

const newFolder = folderMaker(scratchFolder());

/** Runs a model whose `summarise` ends in `findings`, where `rows` has a row for each site of a core. */
function run(findings, sites = 30) {
  const at = newFolder();
  writeFileSync(
    at('plugin.mjs'),
    `export default { name: 'counter', contract: 1, models: [{
      name: 'count', needs: { evidence: 'likelihoods' }, holdOut: false,
      windowSize: () => ({ sites: ${sites / 3}, flank: 2 }),
      fit: () => ({}),
      decode: (_, { sites }, { samples }) =>
        ({ probabilities: new Float32Array(3 * samples.length * sites.positions.length).fill(1 / 3) }),
      describe: () => ({}),
      diagnose: (_, { sites }) => sites.positions.map((position) => 2 * position),
      summarise(windows, { samples, warn }) {
        const rows = [];
        for (const { diagnosis, sites: { contig, positions }, core } of windows)
          for (let site = core.from; site < core.to; site++)
            rows.push({ contig, position: positions[site], cells: [diagnosis[site]],
              ...(positions[site] % 1000 === 7 && { flag: 'odd' }) });
        warn(rows.length + ' sites were seen.');
        return ${findings};
      },
    }] }`,
  );
  const records = Array.from({ length: sites }, (_, i) => ['chr1', i + 1, '0/0', '0/1']);
  const genotypes = writeCalls(at('in.vcf'), ['a', 'b'], records);
  return impute({ plugin: at('plugin.mjs'), model: 'count', threads: 1, genotypes, out: at('out.vcf') });
}

test("a model's findings count each site once, keep every flag, and stay bounded", async () => {
  const { modelFindings, warnings, windows } = await run(
    `{ title: 'Counts', bySite: { columns: [{ name: 'TWICE' }], rows },
       doubt: { level: 'poor', reason: 'It is odd.', remedy: 'Look again.' } }`,
    4500,
  );
  expect(windows).toBeGreaterThan(1);
  expect(warnings).toEqual(expect.arrayContaining(['4500 sites were seen.', 'It is odd. Look again.']));
  const { rows } = modelFindings.bySite;
  expect(rows).toHaveLength(4005);
  expect(rows.filter(({ flag }) => flag).map(({ position }) => position)).toEqual([
    7, 1007, 2007, 3007, 4007,
  ]);
  expect(rows.every(({ position, cells }) => cells[0] === 2 * position)).toBe(true);
  expect(modelFindings.flaggedSites).toBe(5);
});

test.each([
  ["{ title: 'T', bySite: { columns: [], rows } }", /without a cell for each column.*'counter'/],
  [
    "{ title: 'T', bySample: { columns: [], rows: [{ sample: 'c', cells: [] }] } }",
    /'c', which is no sample/,
  ],
])('the findings %s are refused', async (findings, message) => {
  await expect(run(findings)).rejects.toThrow(message);
});
