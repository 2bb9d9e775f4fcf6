import { range, sum, type Command, type Model, type Options } from '@weft/core';
import { tuneOptions, type Tuning } from '@weft/fitting';
import { isWhole, PIECE, readRecords, Scratch, TUNING, writeRecords } from '@weft/store';
import { analysisOf, assignmentOf } from '../job/assignment.ts';
import { batchSize, fittedSamples, storedPiece, storedTuning, type Job } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import { mapLimited } from '../pool/each.ts';
import { Survey } from '../reading/survey.ts';
import { combine, windowCosts } from '../resources/costs.ts';
import { mayTemper } from '../screen/screen.ts';
import type { Session } from '../session/session.ts';
import { analyseWindow } from '../window/analyse-window.ts';
import { imputeWindow } from '../window/impute-window.ts';
import { lendPool } from '../window/lend-pool.ts';
import { loadSamples, type WindowRun } from '../window/window-run.ts';

/** The options that the windows use, and how they were chosen. It throws if the tuning is still to be done. */
export function tuningOf(job: Job): Tuning {
  if (job.tuningWindow === undefined) return { options: job.options, chosen: {}, trials: [] };
  return readRecords(TUNING, storedTuning(job), (file) => file.value('tuning') as Tuning);
}

/** Now that the evidence is read, its true size decides the threads and the overlap. */
async function makeRoom(job: Job, options: Options, indices: readonly number[], session: Session) {
  const survey = Survey.of(job.cohort);
  survey.warn(session.warn);
  const costOf = windowCosts(job, await analysisOf(job.analysis), options, survey);
  const costs = await blaming(job.analysis.plugin, 'while it gave its cost', () =>
    indices.map((index) => costOf(job.windows[index])),
  );
  return { costs, room: await session.makeRoom(combine(costs)) };
}

function placeOf(job: Job, index: number) {
  return { job, index, planned: job.windows[index], assignment: assignmentOf(job, job.windows[index]) };
}

/** Chooses the options that are `auto`, unless there are none or that is done. */
export async function tuneStage(job: Job, session: Session): Promise<void> {
  const { tuningWindow: index, options, seed } = job;
  if (index === undefined || isWhole(TUNING, storedTuning(job))) return;
  const { pool, warn } = session;
  const model = (await analysisOf(job.analysis)) as Model;
  await makeRoom(job, options, [index], session);
  const done = session.progress('tuning');
  const tuning = await session.timed('mixed', () =>
    pool.sharing(async (share) => {
      const run = {
        ...placeOf(job, index),
        pool,
        cohort: share(job.cohort),
        options,
        warn,
        progress: () => undefined,
      };
      const { span } = run.planned;
      // Trials are scored on samples, even if the fit needs none.
      const samples = job.fitSamples ? fittedSamples(job) : range(0, batchSize(job, span.to - span.from));
      const { window } = await loadSamples(run, samples);
      const settings = { options, seed, tempers: mayTemper(job, model) };
      return lendPool(pool, run.assignment, (open) => tuneOptions(model, window, open, settings));
    }),
  );
  pool.tidy();
  await writeRecords(TUNING, storedTuning(job), (file) => file.add('tuning', tuning));
  done(0);
}

/** Makes the pieces of some windows, or of all. A window whose piece is there and whole is passed over. */
export async function windowStage(job: Job, session: Session, indices?: readonly number[]): Promise<void> {
  const { pool } = session;
  const chosen = indices ?? [...job.windows.keys()];
  const waiting = chosen.filter((index) => !isWhole(PIECE, storedPiece(job, index)));
  session.reused.windows = chosen.length - waiting.length;
  if (waiting.length === 0) return;
  const { options } = tuningOf(job);
  const analysis = await analysisOf(job.analysis);
  const { costs, room } = await makeRoom(job, options, waiting, session);
  const seconds = costs.map(({ cpuSeconds }) => cpuSeconds);
  const progress = session.progress('imputing', sum(seconds) > 0 ? seconds : waiting.map(() => 1));
  // A second window fills the moments in which the first has too few tasks. A fit without steps is one task.
  const useful = analysis.steps ? Math.max(2, pool.threads >> 2) : pool.threads;
  await session.timed('mixed', () =>
    pool.sharing((share) => {
      const cohort = share(job.cohort);
      return mapLimited(waiting, Math.min(room, useful, pool.threads), async (index, i) => {
        const run = {
          ...placeOf(job, index),
          pool,
          cohort,
          options,
          progress: (part: number) => progress(i, part),
        };
        await writePiece(run, analysis, session);
        // The plugin's own shared arrays are known only from its cost.
        pool.release(costs[i].windowBytes);
        if (i + 1 < waiting.length) pool.tidy();
        progress(i);
      });
    }),
  );
}

async function writePiece(
  place: Omit<WindowRun, 'warn'>,
  analysis: Model | Command,
  session: Session,
): Promise<void> {
  const { job, index } = place;
  const warnings = new Set<string>();
  const run = { ...place, warn: (message: string) => session.warn((warnings.add(message), message)) };
  const scratch = new Scratch(job.work.run);
  try {
    await writeRecords(PIECE, storedPiece(job, index), async (piece) => {
      const head =
        job.analysis.kind === 'model'
          ? await imputeWindow(run, analysis as Model, piece, scratch)
          : await analyseWindow(run, analysis as Command, piece, scratch);
      piece.add('head', { ...head, warnings: [...warnings] });
    });
  } finally {
    scratch.close();
  }
}
