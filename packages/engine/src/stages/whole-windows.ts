// Where there are windows enough, each worker imputes its own. That sends no message for a step, and leaves the
// coordinating thread idle, so it is what lets a genome use many cores.
import { sharedArray, type Options } from '@weft/core';
import { analysisOf, assignmentOf, pluginWork, type Assignment } from '../job/assignment.ts';
import { storedPiece, type ImputeJob } from '../job/job.ts';
import type { Pool } from '../pool/pool.ts';
import { kept, open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';
import { thisThread } from '../pool/this-thread.ts';
import { fillImputedPiece } from '../window/imputed-piece.ts';
import { placeOf, writePiece } from '../window/write-piece.ts';

/** A window may keep its thread this much longer than the run would take if all threads were always busy. */
const LATENESS = 1.1;
/** A window of fewer CPU seconds would spend most of them on messages, if its steps were spread. */
const SMALL_SECONDS = 0.1;
const PROGRESS_MILLISECONDS = 250;

/** The places in `seconds` of the windows that one thread can take whole, without keeping the others waiting at the end. */
export function chooseWhole(seconds: readonly number[], threads: number): Set<number> {
  const latest = (LATENESS * seconds.reduce((total, own) => total + own, 0)) / threads;
  const busyUntil = new Array<number>(threads).fill(0);
  const whole = new Set<number>();
  seconds.forEach((own, i) => {
    const thread = busyUntil.indexOf(Math.min(...busyUntil));
    if (own > SMALL_SECONDS && busyUntil[thread] + own > latest) return;
    busyUntil[thread] += own;
    whole.add(i);
  });
  return whole;
}

interface WholeWindow {
  readonly job: Shared<ImputeJob>;
  readonly index: number;
  readonly options: Options;
  /** One shared number, for how far the window is. */
  readonly done: Float32Array;
}

export const wholeWindowTask = defineTask(
  'wholeWindow',
  async ({ index, options, done, ...input }: WholeWindow, warn) => {
    const job = open(input.job);
    const model = await analysisOf(job.analysis);
    const pool = thisThread(warn);
    const progress = (fraction: number) => void (done[0] = fraction);
    await writePiece(
      { ...placeOf(job, index), pool, cohort: kept(job.cohort), options, progress },
      storedPiece(job, index),
      (run, piece, scratch) => fillImputedPiece(run, model, piece, scratch),
      warn,
    );
    return pool.busyMilliseconds;
  },
);

/** Gives the function that has one worker write the piece of a window. */
export function wholeWindows(pool: Pool, planned: ImputeJob, share: <V>(value: V) => Shared<V>) {
  const job = share(planned);
  return (index: number, options: Options, progress: (fraction: number) => void) =>
    imputeOnWorker(pool, { job, index, options }, assignmentOf(planned, planned.windows[index]), progress);
}

async function imputeOnWorker(
  pool: Pool,
  window: Omit<WholeWindow, 'done'>,
  assignment: Assignment,
  progress: (fraction: number) => void,
): Promise<void> {
  const done = sharedArray(Float32Array, 1);
  const watch = setInterval(() => progress(done[0]), PROGRESS_MILLISECONDS);
  try {
    const { reading, writing } = await pool.run(wholeWindowTask, { ...window, done }, pluginWork(assignment));
    pool.busyMilliseconds.reading += reading;
    pool.busyMilliseconds.writing += writing;
    pool.busyMilliseconds.fitting -= reading + writing;
  } finally {
    clearInterval(watch);
  }
}
