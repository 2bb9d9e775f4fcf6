import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinJob } from '@weft/engine';
import { repoPath } from '@weft/testing/paths';
import { runStage } from '@weft/workflow';
import { beforeAll, expect, test } from 'vitest';
import { rowsOf } from '../../packages/engine/test/helpers.ts';
import { PLACES, relocate, relocateFile } from '../../packages/engine/test/relocate.ts';
import { releasePath, usersProject } from './project.ts';

const folder = usersProject();
const at = (...parts) => join(folder, ...parts);
const runOf = (out) =>
  at(
    'work',
    readdirSync(at('work')).find((name) => name.startsWith(`run-${out}`)),
  );

beforeAll(async () => {
  for (const name of ['work', 'flow']) cpSync(releasePath('study', name), at(name), { recursive: true });
  const moves = [[PLACES.folder, at('/')]];
  for (const name of readdirSync(at('work')).filter((each) => each.startsWith('run-')))
    await relocateFile(at('work', name, 'job.weft'), moves);
  const plan = JSON.parse(readFileSync(at('flow/plan.json'), 'utf8'));
  writeFileSync(at('flow/plan.json'), JSON.stringify(relocate(plan, moves)));
});

function expectAsReleased(names) {
  const read = (path) => (path.endsWith('.bgen') ? readFileSync(path) : rowsOf(path));
  for (const name of names) {
    expect(read(at(name)), name).toEqual(read(releasePath('study', name)));
    rmSync(at(name));
  }
}

test.each([[['plain.bgen']], [['filled.vcf']], [['gaps.tsv', 'corrected.vcf']]])(
  'the pieces of a work folder are joined into %s as they were',
  async (names) => {
    await joinJob(join(runOf(names[0]), 'job.weft'), { threads: 1 });
    expectAsReleased(names);
  },
);

test('a planned workflow goes on from its pieces, and from its evidence', async () => {
  const outputs = ['phased.vcf.gz', 'origins.bed', 'dosages.tsv', 'founders.vcf.gz', 'map.tsv'];
  // The plan's budget is for a process of its own.
  const stage = (name) => runStage(at('flow'), name, 0, { memory: 2 ** 32 });
  await stage('join');
  expectAsReleased(outputs);
  for (const window of [0, 2]) rmSync(join(runOf(outputs[0]), `window-0000${window}.piece`));
  for (const name of ['extract', 'tune', 'impute', 'join']) await stage(name);
  expectAsReleased(outputs);
});

test('no file of the release has been changed or made again', () => {
  const sha256 = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
  expect(sha256(releasePath('SHA256SUMS'))).toBe(
    'd0410cfa7a5c9a7260582154f8d60cc46d5ea723e214995ae52b2254cb9f7df4',
  );
  const sums = readFileSync(releasePath('SHA256SUMS'), 'utf8').trimEnd().split('\n');
  const changed = sums
    .map((line) => line.split('  '))
    .filter(([sum, path]) => sha256(repoPath(path)) !== sum);
  expect(changed.map(([, path]) => path)).toEqual([]);
});
