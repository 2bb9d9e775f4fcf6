import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { commandStudy, makeStudy, recordsOf, SMALLEST_JOBS, succeed, withTwoExtractJobs } from './study.ts';

const [local, analysis, cluster] = [scratchFolder(), scratchFolder(), scratchFolder()];

function run(cwd, command, variables = {}) {
  // Under CI, Snakemake looks at its jobs every second and not every ten.
  const env = { ...process.env, CI: 'true', ...variables };
  const { status, stderr } = spawnSync(command[0], command.slice(1), {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 280_000,
  });
  expect(status, stderr).toBe(0);
  return stderr;
}

test('Snakemake gives the records of one weft impute, and makes again only what was deleted', () => {
  const { flags, out, expected } = makeStudy(local, ['--generations', '1000', '--starts', '1', '--phase']);
  const folder = join(local, `the "flow's" {folder}`);
  succeed(['plan', ...flags, '--out', out, '--workflow', folder, ...SMALLEST_JOBS]);
  const stages = withTwoExtractJobs(folder);
  expect(Object.values(stages).map((jobs) => jobs.length)).toEqual([2, 1, 4, 1]);

  const snakemake = () => run(folder, ['snakemake', '--cores', '2']);
  snakemake();
  expect(recordsOf(out)).toBe(expected);
  expect(existsSync(join(folder, 'run'))).toBe(false);

  for (const file of [out, stages.impute[1].makes[0]]) rmSync(file);
  expect(snakemake().match(/^Finished (extract|tune|impute) \d+/gm)).toEqual(['Finished impute 1']);
  expect(recordsOf(out)).toBe(expected);
});

test('Snakemake runs a command from reads to its table', () => {
  const study = makeStudy(analysis, ['-K', '4', '--generations', '1000', '--starts', '1']);
  const { flags, out, expected } = commandStudy(analysis, study);
  const folder = join(analysis, 'flow');
  succeed(['plan', '--command', 'moments', ...flags, '--out', out, '--workflow', folder]);
  run(folder, ['snakemake', '--cores', '2']);
  expect(readFileSync(out, 'utf8')).toBe(expected);
});

const CANCEL_THE_STALLED_JOB = `
  (until [ -s "$STALLED" ]; do sleep 0.2; done; scancel "$(cat "$STALLED")") &
  snakemake --profile slurm`;

test('so does Slurm, though a job is cancelled half-way', () => {
  const plugin = repoPath('packages/workflow/test/stalling-plugin.js');
  const { flags, out, expected } = makeStudy(cluster, ['--plugin', plugin, '--model', 'neighbours']);
  const folder = join(cluster, "the flow's {folder}");
  succeed(['plan', ...flags, '--out', out, '--workflow', folder]);

  const jobs = join(cluster, 'jobs.txt');
  const variables = { STALLED: join(cluster, 'stalled'), WEFT_SLURM_JOBS: jobs };
  run(folder, [repoPath('tools/slurm/with-slurm.sh'), 'bash', '-c', CANCEL_THE_STALLED_JOB], variables);
  const states = [...readFileSync(jobs, 'utf8').matchAll(/Name=weft-(\w+) JobState=(\w+)/g)].map(
    ([, ...state]) => state.join(' '),
  );
  expect(states.slice(0, 3)).toEqual(['extract COMPLETED', 'impute CANCELLED', 'impute COMPLETED']);
  expect(readFileSync(join(folder, 'logs/join.0.log'), 'utf8')).toContain('Imputed 40 samples');
  expect(recordsOf(out)).toBe(expected);
});
