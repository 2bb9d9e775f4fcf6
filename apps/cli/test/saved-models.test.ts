import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { CASES } from '../../../test-data/saved-models/cases.js';

const scratch = scratchFolder();
const folder = repoPath('test-data/saved-models');
const fixtures = readdirSync(folder).filter((name) => name.endsWith('.weft'));
const modelOf = (fixture) => fixture.split('.')[0];

function dosages(path) {
  const records = gunzipSync(readFileSync(path))
    .toString()
    .trimEnd()
    .split('\n')
    .filter((line) => !line.startsWith('#'));
  return records.flatMap((line) =>
    line
      .split('\t')
      .slice(9)
      .map((cell) => Number(cell.split(':')[2])),
  );
}

test('every built-in model has a saved fixture', () => {
  const names = weft(['impute', '--help'])
    .stdout.replace(/\s+/g, ' ')
    .match(/the model \(([^;]+);/)[1];
  expect(new Set(fixtures.map(modelOf))).toEqual(new Set(names.split(', ')));
});

test.each(fixtures)('%s opens, and gives the genotypes that it gave when it was saved', (fixture) => {
  const out = join(scratch, `${fixture}.vcf.gz`);
  const flags = [
    '--load-model',
    join(folder, fixture),
    ...CASES[modelOf(fixture)].input,
    '--out',
    out,
    '--quiet',
  ];
  expect(weft(['impute', ...flags], { cwd: repoPath() })).toMatchObject({ status: 0 });
  const [now, then] = [out, join(folder, fixture.replace(/weft$/, 'vcf.gz'))].map(dosages);
  expect(now.length).toBe(then.length);
  expect(Math.max(...then)).toBeGreaterThan(1);
  expect(now.reduce((worst, dosage, i) => Math.max(worst, Math.abs(dosage - then[i])), 0)).toBeLessThan(0.01);
});
