// The stages of a run, for a scheduler to run as processes of their own over one work folder. Each is safe to
// repeat, and to run beside others. Together they give the records that `impute` or `runCommand` does.
import { range, UsageError, WeftError, type RunSummary, type Usage } from '@weft/core';
import { makeFolders } from '@weft/store';
import {
  imputationOf,
  isImputation,
  labelOf,
  readJob,
  storedJob,
  storedPassResult,
  storedPiece,
  storedTuning,
  type Job,
} from '../job/job.ts';
import { checkJobRequest } from '../plan/checked-request.ts';
import { companionsIn, withAbsolutePaths } from '../plan/paths.ts';
import { writeJob } from '../plan/plan-job.ts';
import { isSamePlugin } from '../plugins/digest.ts';
import type { CommandRequest, ImputeRequest, Resources, RunListeners } from '../request.ts';
import { estimateJob, type JobCosts } from '../resources/estimates.ts';
import { claimingWork } from '../session/claim.ts';
import { withSession, type Session } from '../session/session.ts';
import { closeSummary } from '../summary/run-facts.ts';
import { extractStage } from './extract.ts';
import { gatherStage, joinStage, mergeStage } from './join.ts';
import { tuneStage, windowStage, type WindowChoice } from './windows.ts';

/** The work of a planned run, and the file that each part of it makes. */
export interface JobOutline {
  /** The file that every stage is given. */
  readonly job: string;
  /** It changes whenever the pieces of an earlier plan would be stale. */
  readonly key: string;
  readonly out: string;
  readonly isCommand: boolean;
  /** The files without which `out` is not whole, such as a .bed's .bim and .fam. */
  readonly companions?: readonly string[];
  readonly samples: number;
  /** For {@link extractBatches}. There are none for a genotype file, which planning reads. */
  readonly batches: readonly { readonly file: string; readonly alignments: readonly string[] }[];
  /** What {@link tuneJob} makes, if any option is `auto`. */
  readonly tuning?: string;
  /** For {@link runWindows}, in genome order. */
  readonly windows: readonly { readonly file: string; readonly region: string; readonly sites: number }[];
  readonly costs: JobCosts;
  /** The imputation that a command begins with, and the file that {@link gatherJob} makes of its output. */
  readonly imputation?: JobOutline & { readonly genotypes: string };
  /** A command's passes before its own: the tally of each window, and what {@link mergeJob} makes of those. */
  readonly passes: readonly {
    readonly windows: readonly { readonly file: string }[];
    readonly result: string;
  }[];
}

async function outline(job: Job): Promise<JobOutline> {
  const imputation = isImputation(job) ? undefined : imputationOf(job);
  return {
    job: storedJob(job).path,
    key: job.key,
    out: job.request.out,
    isCommand: !isImputation(job),
    companions: companionsIn(job.request),
    samples: job.cohort.samples.length,
    batches: (job.cohort.reading?.batches ?? []).map(({ path, inputs }) => ({
      file: path,
      alignments: inputs.map((input) => input.path),
    })),
    ...(isImputation(job) && job.tuningWindow !== undefined && { tuning: storedTuning(job).path }),
    windows: job.windows.map((window, index) => ({
      file: storedPiece(job, index).path,
      region: labelOf(job, window),
      sites: window.core.to - window.core.from,
    })),
    costs: await estimateJob(job),
    ...(imputation && {
      imputation: { ...(await outline(imputation)), genotypes: job.cohort.evidence[0].path },
    }),
    passes: isImputation(job)
      ? []
      : range(1, (job.passes ?? 0) + 1).map((pass) => ({
          windows: job.windows.map((_, index) => ({ file: storedPiece(job, index, pass).path })),
          result: storedPassResult(job, pass).path,
        })),
  };
}

/** Checks the inputs of a run, and writes its job into the work folder. It reads no reads. */
export function planJob(
  given: ImputeRequest | CommandRequest,
  listeners: RunListeners = {},
): Promise<JobOutline> {
  const request = withAbsolutePaths(given);
  return withSession(request, listeners, async (session) => {
    const checked = await checkJobRequest(request, session.warn);
    // The jobs will run elsewhere, so only a budget that the user gave can refuse them.
    const limits = session.limits.budgeted ? session.limits : { ...session.limits, memory: Infinity };
    const { result } = await claimingWork(request, 'all', session, (claim) =>
      writeJob(checked, claim, session, limits),
    );
    return outline(result);
  });
}

/** Tells what a job that was planned earlier consists of. */
export function outlineJob(job: string): Promise<JobOutline> {
  return outline(readJob(job));
}

/** What a stage that runs apart is given, besides its job. */
export type StageSettings = Resources & RunListeners;

function inStage<T>(
  path: string,
  settings: StageSettings,
  stage: (job: Job, session: Session) => Promise<T>,
): Promise<T> {
  return withSession(settings, settings, (session) => {
    const job = readJob(path);
    if (!isSamePlugin(job.analysis.specifier, job.pluginKey)) {
      throw new WeftError(
        `The plugin '${job.analysis.plugin}' has changed since ${path} was planned. Plan the run again.`,
      );
    }
    makeFolders(job.work);
    return stage(job, session);
  });
}

function checked(indices: readonly number[], count: number, what: string): number[] {
  const bad = indices.find((index) => !(Number.isInteger(index) && index >= 0 && index < count));
  if (bad !== undefined)
    throw new UsageError(`The job has no ${what} ${bad}: it has ${count}, numbered from 0.`);
  return [...new Set(indices)];
}

/** Reads each alignment file of some batches once, into their evidence files. */
export function extractBatches(
  path: string,
  batches: readonly number[],
  settings: StageSettings = {},
): Promise<Usage> {
  return inStage(path, settings, async ({ cohort }, session) => {
    await extractStage(cohort, session, checked(batches, cohort.reading?.batches.length ?? 0, 'batch'));
    return session.usage();
  });
}

/** Chooses the options that are `auto`, if there are any. It needs every batch. */
export function tuneJob(path: string, settings: StageSettings = {}): Promise<Usage> {
  return inStage(path, settings, async (job, session) => {
    if (isImputation(job)) await tuneStage(job, session);
    return session.usage();
  });
}

/** Imputes or analyses some windows, into their pieces. It needs every batch, the tuning, and the passes before. */
export function runWindows(
  path: string,
  windows: readonly number[],
  settings: StageSettings & Pick<WindowChoice, 'pass'> = {},
): Promise<Usage> {
  return inStage(path, settings, async (job, session) => {
    await windowStage(job, session, {
      pass: settings.pass,
      windows: checked(windows, job.windows.length, 'window'),
    });
    return session.usage();
  });
}

/** Joins the imputation that a command begins with, and stores its genotypes for the command. */
export function gatherJob(path: string, settings: StageSettings = {}): Promise<Usage> {
  return inStage(path, settings, async (job, session) => {
    if (!isImputation(job)) await gatherStage(job, session);
    return session.usage();
  });
}

/** Merges the tallies of one of a command's passes. It needs every window of that pass. */
export function mergeJob(path: string, pass: number, settings: StageSettings = {}): Promise<Usage> {
  return inStage(path, settings, async (job, session) => {
    if (!isImputation(job)) await mergeStage(job, pass, session);
    return session.usage();
  });
}

/** Joins all pieces into the outputs. It removes nothing from the work folder. */
export function joinJob(path: string, settings: StageSettings = {}): Promise<RunSummary> {
  return inStage(path, settings, async (job, session) =>
    closeSummary(await joinStage(job, session), session, job.work.root),
  );
}
