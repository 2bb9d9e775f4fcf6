import type { Model, Window } from '@weft/core';
import { addTallies, fitWindow, type HeldOutTally, type WindowFit } from '@weft/fitting';
import { loadSavedFits } from '../saved-model/read.ts';
import { lendPool } from './lend-pool.ts';
import type { WindowRun } from './window-run.ts';

/** Fits the window, or takes its fit from the saved model. */
export async function fitOrLoad(
  { pool, job, planned, assignment, options, warn }: WindowRun,
  model: Model,
  window: Window,
  progress: (fraction: number) => void,
): Promise<WindowFit> {
  if (job.savedModel)
    return { fits: loadSavedFits(job.savedModel, planned.saved ?? 0), heldOut: addTallies([]) };
  const settings = { options, seed: planned.seed, starts: job.starts, warn, progress };
  return lendPool(pool, assignment, (open) => fitWindow(model, window, open, settings));
}

/** So many samples are enough to check a fit that they had no part in. */
export const CHECKED_SAMPLES = 32;

/** Hides some evidence of a window's samples, and tells how well a finished fit predicts it. */
export async function checkFit(
  { pool, planned, assignment, options }: WindowRun,
  model: Model,
  window: Window,
  fits: readonly unknown[],
): Promise<HeldOutTally> {
  // A model whose starts only hand over the finished fits; the workers still decode with the real one.
  const finished: Model = { ...model, steps: {}, combine: undefined, fit: (_, { start }) => fits[start] };
  const settings = { options, seed: planned.seed, starts: fits.length };
  return (await lendPool(pool, assignment, (open) => fitWindow(finished, window, open, settings))).heldOut;
}
