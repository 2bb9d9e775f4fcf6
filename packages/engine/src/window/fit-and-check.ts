import { range, thinned, type Model, type Window } from '@weft/core';
import { addTallies, fitWindow, type WindowFit } from '@weft/fitting';
import { loadSavedFits, type LoadedWindow } from '@weft/store';
import { fittedSamples } from '../job/job.ts';
import { loadSavedAllowances, type Allowances } from '../screen/allowances.ts';
import { withoutReadsOf } from '../screen/refit.ts';
import { isScreened } from '../screen/screen.ts';
import { CHECKED_SAMPLES, checkFit, checkPlanOf, predictionsWanted } from './check.ts';
import { lendPool } from './lend-pool.ts';
import { loadSamples } from './load-samples.ts';
import type { ImputeRun } from './window-run.ts';

/** A window's fit, held against evidence that it did not see. */
export interface CheckedFit extends Awaited<ReturnType<typeof checkFit>> {
  readonly fits: readonly unknown[];
  /** How many were made; a saved model needs none. */
  readonly starts?: number;
  /** The window with the samples of the fit: all, some of a large cohort, or none if it has a panel or is saved. */
  readonly fitted: LoadedWindow;
  /** The window with the samples on which the fit is tried: those of the fit, or a few others if it had none. */
  readonly tried: LoadedWindow;
  /** What a saved model allowed for. */
  readonly saved: Allowances;
}

/** Fits the window without the reads of `mixtures`, or takes its fit from the saved model; and checks that. */
export async function fitAndCheck(
  run: ImputeRun,
  model: Model,
  mixtures: readonly number[],
  progress: (fraction: number) => void,
): Promise<CheckedFit> {
  const { pool, job, planned } = run;
  const savedWindow = planned.saved ?? 0;
  const fitted = await loadSamples(run, fittedSamples(job));
  const training = withoutReadsOf(fitted.window, mixtures);
  const fit: WindowFit = job.savedModel
    ? { fits: loadSavedFits(job.savedModel, savedWindow), heldOut: addTallies([]), predictions: [] }
    : await fitAnew(run, model, training, progress);
  pool.tidy();

  const hasSamples = training.samples.length > 0;
  const tried = hasSamples
    ? fitted
    : await loadSamples(run, thinned(range(0, job.cohort.samples.length), CHECKED_SAMPLES));
  const saved = job.savedModel && isScreened(job) ? loadSavedAllowances(job.savedModel, savedWindow) : {};
  const checked = await checkFit(run, model, hasSamples ? training : tried.window, {
    fit,
    sawWindow: hasSamples && !job.savedModel,
    tempering: saved.tempering,
  });
  return { ...checked, fits: fit.fits, starts: fit.starts, fitted, tried, saved };
}

function fitAnew(
  run: ImputeRun,
  model: Model,
  window: Window,
  progress: (fraction: number) => void,
): Promise<WindowFit> {
  const { pool, job, planned, assignment, options, warn } = run;
  const settings = {
    ...{ options, seed: planned.seed, starts: job.starts, warn, progress },
    mayStopEarly: job.request.starts === undefined,
    predictions: predictionsWanted(run),
    isCheckedApart: checkPlanOf(job).isCheckedApart,
  };
  return lendPool(pool, assignment, (open) => fitWindow(model, window, open, settings));
}
