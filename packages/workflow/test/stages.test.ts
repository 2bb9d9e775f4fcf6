import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { commandStudy, makeStudy, recordsOf, SMALLEST_JOBS, succeed, withTwoExtractJobs } from './study.ts';

const scratch = scratchFolder();
const folder = join(scratch, 'flow');
const study = makeStudy(scratch, [
  '--plugin',
  repoPath('examples/weft-plugin-neighbours'),
  '--model',
  'neighbours',
]);
const plan = (...flags) => ['plan', ...study.flags, '--out', study.out, ...flags];
const stage = (name, job = 0) => ['stage', name, String(job), '--workflow', folder];

test("stages run apart give a third party's model the records of one run, and name a piece that is unusable", () => {
  const review = ['--truth', join(study.data, 'truth.vcf.gz'), '--summary', 'summary.json'];
  const { stdout } = succeed(plan('--workflow', folder, ...SMALLEST_JOBS, ...review), { cwd: scratch });
  expect(stdout).toMatch(/^40 samples at 200 sites: \d+ jobs, about [\d.]+ CPU hours and \d+ MB of disk/);

  const stages = withTwoExtractJobs(folder);
  expect(stages.impute).toHaveLength(4);
  for (const job of [1, 0]) succeed(stage('extract', job));
  for (const job of [...stages.impute.keys()].reverse()) succeed(stage('impute', job));
  const [piece] = stages.impute[1].makes;
  for (const harm of [() => truncateSync(piece, 100), () => rmSync(piece)]) {
    harm();
    expect(weft(stage('join'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(basename(piece)),
    });
    expect(existsSync(study.out)).toBe(false);
  }
  succeed(stage('impute', 1));
  succeed(stage('join'));
  expect(recordsOf(study.out)).toBe(study.expected);
  expect(JSON.parse(readFileSync(join(scratch, 'summary.json'), 'utf8')).score.sites).toBe(200);
  expect(weft(stage('impute', 99))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no job 99'),
  });
});

test("planning again keeps the user's profile, drops old marks, and leaves an older plan stale", () => {
  const [older, newer] = ['older', 'newer'].map((name) => join(scratch, name));
  const shared = ['--work', join(scratch, 'shared')];
  succeed(plan('--workflow', newer, ...shared));
  appendFileSync(join(newer, 'slurm/config.yaml'), '# mine\n');
  writeFileSync(join(newer, 'done/join.0'), '');
  succeed(plan('--workflow', older, ...shared));
  succeed(plan('--workflow', newer, ...shared, '--seed', '2'));
  expect(readFileSync(join(newer, 'slurm/config.yaml'), 'utf8')).toContain('# mine');
  expect(existsSync(join(newer, 'done/join.0'))).toBe(false);
  expect(weft(['stage', 'join', '--workflow', older]).stderr).toContain('Plan it again');
});

test("someone else's workflow is not replaced, and a damaged plan is named", () => {
  const theirs = join(scratch, 'theirs');
  mkdirSync(theirs);
  writeFileSync(join(theirs, 'Snakefile'), 'rule all:\n');
  writeFileSync(join(theirs, 'plan.json'), '{"format": 1');
  expect(weft(plan('--workflow', theirs)).status).toBe(2);
  expect(readFileSync(join(theirs, 'Snakefile'), 'utf8')).toBe('rule all:\n');
  expect(weft(['stage', 'join', '--workflow', theirs]).stderr).toContain('plan.json is damaged');
});

test('a command is planned with its imputation and its passes, and its stages give the table of one run', () => {
  const own = join(scratch, 'command');
  const { flags, out, expected } = commandStudy(scratch, study);
  succeed(['plan', '--command', 'moments', ...flags, '--out', out, '--workflow', own, '--threads', '1']);
  const { stages } = JSON.parse(readFileSync(join(own, 'plan.json'), 'utf8'));
  const names = Object.keys(stages).filter((name) => stages[name].length > 0);
  expect(names.join(' ')).toBe('extract impute gather pass1 merge1 pass2 merge2 analyse join');
  for (const name of names) {
    if (name === 'merge2') expect(weft(['stage', 'analyse', '0', '--workflow', own]).status).toBe(1);
    succeed(['stage', name, '0', '--workflow', own]);
  }
  expect(readFileSync(out, 'utf8')).toBe(expected);
  expect(recordsOf(`${out}.imputed.vcf.gz`).split('\n')).toHaveLength(1 + 200 + 1);
});
