import type { Window } from '@weft/core';
import type { LoadedWindow, SiteScreen } from '@weft/store';
import { fillDepthsTask } from '../reading/depths.ts';
import { loadWindowTask } from '../reading/load-task.ts';
import { loadSavedAllowances } from '../screen/allowances.ts';
import { hasDepths, isScreened, screenedSamples, screenWindowTask } from '../screen/screen.ts';
import { loadingOf, selectionOf, withMap, type ImputeRun } from './window-run.ts';

const screens = new WeakMap<ImputeRun, Promise<SiteScreen | undefined>>();

/** What the cohort's reads show of the window's sites, or what those of a saved model's cohort showed. */
export function screenOf(run: ImputeRun): Promise<SiteScreen | undefined> {
  const { pool, job, cohort, planned, assignment } = run;
  if (!isScreened(job) || !hasDepths(job)) return Promise.resolve(undefined);
  if (job.savedModel) return Promise.resolve(loadSavedAllowances(job.savedModel, planned.saved ?? 0).sites);
  const selection = selectionOf(run, screenedSamples(job.cohort));
  const screen =
    screens.get(run) ??
    pool.run(
      screenWindowTask,
      { cohort, selection },
      { phase: 'reading', doing: `while it screened the reads ${assignment.place}` },
    );
  screens.set(run, screen);
  return screen;
}

/** Every batch of a window has the same panels. */
const panels = new WeakMap<ImputeRun, Pick<Window, 'panels' | 'compactPanels'>>();

/** Loads the window with some of the samples, on a worker. */
export async function loadSamples(run: ImputeRun, samples: readonly number[]): Promise<LoadedWindow> {
  const { pool, job, cohort } = run;
  // A window that is loaded whole is screened on the way, which saves loading it twice.
  const screensNow =
    isScreened(job) &&
    hasDepths(job) &&
    !job.savedModel &&
    !screens.has(run) &&
    samples.length === job.cohort.samples.length;
  const screening = screensNow ? { screened: screenedSamples(job.cohort) } : { screen: await screenOf(run) };
  const loaded = await pool.run(
    loadWindowTask,
    {
      cohort,
      selection: {
        ...selectionOf(run, samples),
        ...screening,
        form: job.analysis.form,
        keepsFiltered: job.keepsFiltered,
        withoutPanels: panels.has(run),
      },
    },
    loadingOf(run),
  );
  if (screensNow) screens.set(run, Promise.resolve(loaded.screen));
  const window = { ...loaded.window, ...panels.get(run) };
  const { compactPanels } = window;
  panels.set(run, { panels: window.panels, ...(compactPanels && { compactPanels }) });
  return { ...loaded, window: withMap(run, window) };
}

/** Fills `[site of the core][each of samples][2]` with the reads of REF and ALT, on a worker. */
export function loadDepths(
  { pool, job, cohort, planned, assignment }: ImputeRun,
  samples: readonly number[],
  depths: Int32Array,
): Promise<void> {
  const selection = { contig: planned.contig, span: planned.core, samples };
  return pool.run(
    fillDepthsTask,
    { cohort, stored: job.depths, selection, depths },
    { phase: 'reading', doing: `while it counted the reads ${assignment.place}` },
  );
}
