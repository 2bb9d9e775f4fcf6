import { UsageError, WeftError, type RunSummary, type Usage } from '@weft/core';
import {
  extractBatches,
  gatherJob,
  joinJob,
  mergeJob,
  outlineJob,
  runWindows,
  tuneJob,
  type StageSettings,
} from '@weft/engine';
import { reviewRun } from '@weft/library/review';
import { readPlan } from './plan-file.ts';

/** Runs one job of a workflow, with the plan's threads and memory unless given. It is safe to repeat. */
export async function runStage(
  folder: string,
  stage: string,
  index: number,
  given: StageSettings = {},
): Promise<RunSummary | { readonly usage: Usage }> {
  const { job, key, stages, review, command } = readPlan(folder);
  if (!Object.hasOwn(stages, stage))
    throw new UsageError(
      `${folder} has no stage '${stage}'. Its stages are, in order: ${Object.keys(stages).join(', ')}.`,
    );
  const count = stages[stage].length;
  // A stage without work has one empty job, so that a script need not know which stages those are.
  if (index >= Math.max(1, count)) {
    throw new UsageError(
      `The stage ${stage} of ${folder} has no job ${index}: it has ${count}, numbered from 0.`,
    );
  }
  if ((await outlineJob(job)).key !== key) {
    throw new WeftError(
      `${job} has been replaced by that of another run since ${folder} was planned. Plan it again.`,
    );
  }
  const { parts = [], threads = 1, memoryMb } = stages[stage].at(index) ?? {};
  const settings = {
    ...given,
    threads: given.threads ?? threads,
    memory: given.memory ?? (memoryMb && memoryMb * 2 ** 20),
  };
  const first = command?.imputation ?? job;
  const [, kind = stage, pass] = /^(pass|merge)(\d+)$/.exec(stage) ?? [];
  switch (kind) {
    case 'extract':
      return { usage: await extractBatches(first, parts, settings) };
    case 'tune':
      return { usage: await tuneJob(first, settings) };
    case 'impute':
      return { usage: await runWindows(first, parts, settings) };
    case 'gather':
      return { usage: await gatherJob(job, settings) };
    case 'pass':
      return { usage: await runWindows(job, parts, { ...settings, pass: Number(pass) }) };
    case 'merge':
      return { usage: await mergeJob(job, Number(pass), settings) };
    case 'analyse':
      return { usage: await runWindows(job, parts, settings) };
    default: {
      const done = await joinJob(job, settings);
      return { ...done, ...(await reviewRun(done, review, given.warn)) };
    }
  }
}
