import { relativeTo, type Options, type Warn } from '@weft/core';
import {
  BaseFindings,
  type Cohort,
  type LoadedWindow,
  type RecordWriter,
  type SiteScreen,
} from '@weft/store';
import type { Assignment } from '../job/assignment.ts';
import type { Job, PlannedWindow } from '../job/job.ts';
import { loadCentimorgans } from '../plan/store-job.ts';
import { inOrder } from '../pool/each.ts';
import type { Pool } from '../pool/pool.ts';
import type { Shared } from '../pool/share.ts';
import { fillDepthsTask } from '../reading/depths.ts';
import { loadWindowTask } from '../reading/load-task.ts';
import { loadSavedAllowances } from '../screen/allowances.ts';
import { hasDepths, isScreened, screenedSamples, screenWindowTask } from '../screen/screen.ts';
import { mergeRowsTask, stripeSitesFor, type FindingsSpool, type Placement } from './findings.ts';

/** All that the work on one window is given. */
export interface WindowRun {
  readonly pool: Pool;
  readonly job: Job;
  readonly cohort: Shared<Cohort>;
  readonly index: number;
  readonly planned: PlannedWindow;
  readonly assignment: Assignment;
  /** With the tuning's choices. */
  readonly options: Options;
  readonly warn: Warn;
  readonly progress: (fraction: number) => void;
}

const selectionOf = ({ job, planned: { contig, span, core } }: WindowRun, samples: readonly number[]) => ({
  contig,
  span,
  core,
  samples,
  keepsFiltered: job.keepsFiltered,
  excesses: BaseFindings.of(job.cohort.evidence).excesses,
});

const screens = new WeakMap<WindowRun, Promise<SiteScreen | undefined>>();

/** What the cohort's reads show of the window's sites, or what those of a saved model's cohort showed. */
export function screenOf(run: WindowRun): Promise<SiteScreen | undefined> {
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

/** Loads the window with some of the samples, on a worker. */
export async function loadSamples(run: WindowRun, samples: readonly number[]): Promise<LoadedWindow> {
  const { pool, job, cohort, assignment } = run;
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
    { cohort, selection: { ...selectionOf(run, samples), ...screening, form: job.analysis.form } },
    { phase: 'reading', doing: `while it loaded the evidence ${assignment.place}` },
  );
  if (screensNow) screens.set(run, Promise.resolve(loaded.screen));
  const centimorgans = loadCentimorgans(job, run.index);
  return centimorgans ? { ...loaded, window: { ...loaded.window, centimorgans } } : loaded;
}

/** Fills `[site of the core][each of samples][2]` with the reads of REF and ALT, on a worker. */
export function loadDepths(
  { pool, job, cohort, planned, assignment }: WindowRun,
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

export function placementOf({ job, planned }: WindowRun, firstSample: number): Placement {
  const samples = job.cohort.samples.length;
  return {
    core: relativeTo(planned.span.from, planned.core),
    firstSample,
    stripeSites: stripeSitesFor(samples),
    tables: job.wanted.tables,
    segmentSamples: job.wanted.segments ? samples : job.mosaicSamples,
  };
}

/** How the pool accounts for writing a window's results, and words a death. */
export function writingOf({ assignment }: WindowRun) {
  return { phase: 'writing', doing: `while it wrote the results ${assignment.place}` } as const;
}

/** Puts a window's rows in order, and adds them and its segments to its piece. */
export async function writeFindings(
  run: WindowRun,
  spool: FindingsSpool,
  piece: RecordWriter,
): Promise<void> {
  const merged = inOrder(spool.stripes(), 2 * run.pool.threads, async ({ record, ...stripe }) => ({
    record,
    text: await run.pool.run(mergeRowsTask, stripe, writingOf(run)),
  }));
  for await (const { record, text } of merged) piece.addBytes(record, text);
  spool.writeSegments(piece);
}
