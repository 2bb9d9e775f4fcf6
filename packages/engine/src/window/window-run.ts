import { relativeTo, type Options, type Warn, type Window } from '@weft/core';
import { BaseFindings, type Cohort, type RecordWriter } from '@weft/store';
import type { ImputeJob, Job, PlannedWindow } from '../job/job.ts';
import { loadCentimorgans } from '../plan/store-job.ts';
import { inOrder } from '../pool/each.ts';
import type { Threads } from '../pool/pool.ts';
import type { Shared } from '../pool/share.ts';
import { mergeRowsTask, type FindingsSpool, type Reported } from './findings.ts';

/** All that the work on one window is given. */
export interface WindowRun<J extends Job = Job> {
  readonly pool: Threads;
  readonly job: J;
  readonly cohort: Shared<Cohort>;
  readonly index: number;
  readonly planned: PlannedWindow;
  readonly assignment: J['analysis'] & { readonly place: string };
  /** With the tuning's choices. */
  readonly options: Options;
  readonly warn: Warn;
  readonly progress: (fraction: number) => void;
}

export type ImputeRun = WindowRun<ImputeJob>;

/** Which part of the cohort's evidence a window has, with some of the samples. */
export const selectionOf = (
  { job, planned: { contig, span, core } }: WindowRun,
  samples: readonly number[],
) => ({
  ...{ contig, span, core, samples },
  excesses: BaseFindings.of(job.cohort.evidence).excesses,
});

/** How the pool accounts for loading a window, and words a death. */
export function loadingOf({ assignment }: WindowRun) {
  return { phase: 'reading', doing: `while it loaded the evidence ${assignment.place}` } as const;
}

/** The window with its map, which the job keeps apart from the evidence. */
export function withMap<W extends Pick<Window, 'centimorgans'>>({ job, index }: WindowRun, window: W): W {
  const centimorgans = loadCentimorgans(job, index);
  return centimorgans ? { ...window, centimorgans } : window;
}

export function reportedOf({ job, planned }: WindowRun, firstSample: number): Reported {
  const samples = job.cohort.samples.length;
  return {
    core: relativeTo(planned.span.from, planned.core),
    firstSample,
    sampleCount: samples,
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
