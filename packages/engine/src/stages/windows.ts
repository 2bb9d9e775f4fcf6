import { range, sum, type Options } from '@weft/core';
import { tuneOptions, type Tuning } from '@weft/fitting';
import { isWhole, PIECE, readRecords, TUNING, writeRecords } from '@weft/store';
import { analysisOf } from '../job/assignment.ts';
import {
  batchSize,
  fittedSamples,
  isImputation,
  storedPiece,
  storedTuning,
  type CommandJob,
  type ImputeJob,
  type Job,
} from '../job/job.ts';
import { resultBefore } from '../join/join-pass.ts';
import { blaming } from '../plugins/blame.ts';
import { mapLimited } from '../pool/each.ts';
import { withSharedArrays } from '../pool/share.ts';
import { Survey } from '../reading/survey.ts';
import { combine, windowCosts } from '../resources/costs.ts';
import { mayTemper } from '../screen/screen.ts';
import type { Session } from '../session/session.ts';
import { analyseWindow, tallyWindow } from '../window/analyse-window.ts';
import { fillImputedPiece } from '../window/imputed-piece.ts';
import { lendPool } from '../window/lend-pool.ts';
import { loadSamples } from '../window/load-samples.ts';
import { placeOf, writePiece, type Filler } from '../window/write-piece.ts';
import { chooseWhole, wholeWindows } from './whole-windows.ts';

/** The options that the windows use, and how they were chosen. It throws if the tuning is still to be done. */
export function tuningOf(job: ImputeJob): Tuning {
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

/** The arrays of finished trials that may wait for a collection. */
const TRIAL_BYTES = 48 * 2 ** 20;

/** Chooses the options that are `auto`, unless there are none or that is done. */
export async function tuneStage(job: ImputeJob, session: Session): Promise<void> {
  const { tuningWindow: index, options, seed } = job;
  if (index === undefined || isWhole(TUNING, storedTuning(job))) return;
  const { pool, warn } = session;
  const model = await analysisOf(job.analysis);
  const { costs } = await makeRoom(job, options, [index], session);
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
      const settings = {
        options,
        seed,
        tempers: mayTemper(job, model),
        progress: (part: number) => done(0, part),
        tidy(part: number) {
          pool.release(part * costs[0].windowBytes);
          pool.tidy(TRIAL_BYTES);
        },
      };
      return lendPool(pool, run.assignment, (open) => tuneOptions(model, window, open, settings));
    }),
  );
  pool.tidy();
  await writeRecords(TUNING, storedTuning(job), (file) => file.add('tuning', tuning));
  done(0);
}

/** Which pieces to make: those of some windows, or of all; and of a command, those of `pass` or else of its own. */
export interface WindowChoice {
  readonly windows?: readonly number[];
  readonly pass?: number;
}

/** Makes pieces. A window whose piece is there and whole is passed over. */
export async function windowStage(
  job: Job,
  session: Session,
  { windows, pass }: WindowChoice = {},
): Promise<void> {
  const chosen = windows ?? [...job.windows.keys()];
  const waiting = chosen.filter((index) => !isWhole(PIECE, storedPiece(job, index, pass)));
  session.reused.windows += chosen.length - waiting.length;
  if (waiting.length === 0) return;
  if (isImputation(job)) {
    const model = await analysisOf(job.analysis);
    const fill: Filler<ImputeJob> = (run, piece, scratch) => fillImputedPiece(run, model, piece, scratch);
    return makePieces(job, session, {
      waiting,
      fill,
      options: tuningOf(job).options,
      mayBeWhole: !model.steps || !!model.pureSteps,
    });
  }
  const command = await analysisOf(job.analysis);
  const previous = withSharedArrays(resultBefore(job, pass));
  const fill: Filler<CommandJob> = async (run, piece, scratch) =>
    pass === undefined
      ? analyseWindow({ ...run, previous }, command, piece, scratch)
      : { tally: await tallyWindow({ ...run, previous }, command, pass) };
  return makePieces(job, session, { waiting, fill, pass, options: job.options });
}

interface PieceWork<J extends Job> {
  readonly waiting: readonly number[];
  readonly fill: Filler<J>;
  readonly options: Options;
  readonly pass?: number;
  /** Whether a worker may impute a window by itself. */
  readonly mayBeWhole?: boolean;
}

async function makePieces<J extends Job>(job: J, session: Session, work: PieceWork<J>): Promise<void> {
  const { waiting, fill, options, pass, mayBeWhole } = work;
  const { pool, warn } = session;
  const { steps } = await analysisOf(job.analysis);
  const { costs, room } = await makeRoom(job, options, waiting, session);
  const seconds = costs.map(({ cpuSeconds }) => cpuSeconds);
  const progress = session.progress('imputing', sum(seconds) > 0 ? seconds : waiting.map(() => 1));
  const whole = mayBeWhole && room >= pool.threads ? chooseWhole(seconds, pool.threads) : new Set<number>();
  // A second window fills the moments in which the first has too few tasks. A fit without steps is one task.
  const useful = steps && whole.size === 0 ? Math.max(2, pool.threads >> 2) : pool.threads;
  await session.timed('mixed', () =>
    pool.sharing((share) => {
      const cohort = share(job.cohort);
      const imputeWhole = whole.size > 0 && isImputation(job) ? wholeWindows(pool, job, share) : undefined;
      return mapLimited(waiting, Math.min(room, useful, pool.threads), async (index, i) => {
        const run = {
          ...placeOf(job, index),
          pool,
          cohort,
          options,
          progress: (part: number) => progress(i, part),
        };
        if (imputeWhole && whole.has(i)) await imputeWhole(index, options, run.progress);
        else await writePiece(run, storedPiece(job, index, pass), fill, warn);
        // The plugin's own shared arrays are known only from its cost.
        pool.release(costs[i].windowBytes);
        if (i + 1 < waiting.length) pool.tidy();
        progress(i);
      });
    }),
  );
}
