import type { Model, Window } from '@weft/core';
import { addTallies, fitWindow, type WindowFit } from '@weft/fitting';
import { loadSavedFits } from '@weft/store';
import { checkPlanOf, predictionsWanted } from './check.ts';
import { lendPool } from './lend-pool.ts';
import type { WindowRun } from './window-run.ts';

/** Fits the window, or takes its fit from the saved model. */
export async function fitOrLoad(
  run: WindowRun,
  model: Model,
  window: Window,
  progress: (fraction: number) => void,
): Promise<WindowFit> {
  const { pool, job, planned, assignment, options, warn } = run;
  if (job.savedModel)
    return {
      fits: loadSavedFits(job.savedModel, planned.saved ?? 0),
      heldOut: addTallies([]),
      predictions: [],
    };
  const predictions = predictionsWanted(run);
  const { isCheckedApart } = checkPlanOf(job);
  const settings = {
    options,
    seed: planned.seed,
    starts: job.starts,
    predictions,
    isCheckedApart,
    warn,
    progress,
  };
  return lendPool(pool, assignment, (open) => fitWindow(model, window, open, settings));
}
