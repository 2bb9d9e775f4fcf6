import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { sum, UsageError } from '@weft/core';
import { planJob, type RunListeners } from '@weft/engine';
import { writeFailure, writeWhole } from '@weft/formats/files';
import type { CommandSettings, ImputeSettings } from '@weft/library';
import { prepareCommand, prepareImpute } from '@weft/library/review';
import { jobsOf } from './jobs.ts';
import { PLAN_FILE, PLAN_FORMAT, STAGE, type Plan } from './plan-file.ts';
import { PROFILE_FILES, SNAKEFILE_MARK, WORKFLOW_FILES } from './snakemake.ts';

/** An imputation or a command, for a cluster. `threads` and `memory` are the most that one job may ask for. */
export type WorkflowSettings = (ImputeSettings | CommandSettings) & ClusterSettings;

interface ClusterSettings {
  /** The workflow's folder. The work folder is inside it, unless given. */
  readonly workflow: string;
  /** How long a job should run. */
  readonly jobMinutes: number;
  readonly threads: number;
  /** The command that runs weft. */
  readonly weft: readonly string[];
}

const isMark = (name: string) => STAGE.test(name.replace(/\.(\d+|all)$/, ''));

/** Checks the inputs of a run, cuts it into jobs, and writes their workflow. It reads no reads. */
export async function planWorkflow(settings: WorkflowSettings, listeners: RunListeners = {}): Promise<Plan> {
  const { workflow, jobMinutes, threads, weft, ...run } = settings;
  const folder = resolve(workflow);
  checkPlaces(folder, run.out);
  if (/["$`\\\n]/.test(folder)) {
    listeners.warn?.(
      `Snakemake cannot submit jobs from ${folder}, as it does not quote ", $, \` or \\. It can run them here.`,
    );
  }
  const placed = { ...run, work: run.work ?? join(folder, 'work') };
  const { request, review } = await ('command' in placed ? prepareCommand(placed) : prepareImpute(placed));
  // The output may be meant to lie in it.
  makeFolder(folder);
  const outline = await planJob(request, listeners);
  const size = { threads, memory: run.memory ?? Infinity, minutes: jobMinutes };
  const plan: Plan = {
    ...{ format: PLAN_FORMAT, weft, job: outline.job, key: outline.key, samples: outline.samples },
    sites: sum(outline.windows.map(({ sites }) => sites)),
    review,
    stages: jobsOf(outline, size, Boolean(review.scoring ?? review.report)),
    ...(outline.isCommand && { command: { imputation: outline.imputation?.job } }),
  };
  writeFolder(folder, plan);
  return plan;
}

function checkPlaces(folder: string, out: string): void {
  if (out === '-' || out.startsWith('/dev/'))
    throw new UsageError('A workflow writes a file. Give --out a path.');
  const read = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined;
  const isOurs =
    read('Snakefile')?.startsWith(SNAKEFILE_MARK) ??
    [PLAN_FILE, 'slurm'].every((name) => !existsSync(join(folder, name)));
  if (!isOurs)
    throw new UsageError(
      `${folder} holds a workflow that weft did not write. Give --workflow another folder.`,
    );
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw writeFailure(path, error);
  }
}

function writeFolder(folder: string, plan: Plan): void {
  for (const name of ['done', 'logs', 'slurm']) makeFolder(join(folder, name));
  // An earlier plan's marks say nothing of this one. A job whose work is there and whole ends at once.
  for (const name of readdirSync(join(folder, 'done'))) if (isMark(name)) rmSync(join(folder, 'done', name));
  const missing = Object.entries(PROFILE_FILES).filter(([name]) => !existsSync(join(folder, name)));
  for (const [name, text] of [...Object.entries(WORKFLOW_FILES), ...missing])
    writeWhole(join(folder, name), text);
  writeWhole(join(folder, PLAN_FILE), `${JSON.stringify(plan, null, 1)}\n`);
}
