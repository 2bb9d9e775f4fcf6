import type { Warn } from '@weft/core';
import { PIECE, Scratch, writeRecords, type RecordWriter, type Stored } from '@weft/store';
import { assignmentOf } from '../job/assignment.ts';
import type { Job } from '../job/job.ts';
import type { WindowRun } from './window-run.ts';

/** Gives the head of a window's piece, and adds any other records to it. */
export type Filler<J extends Job> = (
  run: WindowRun<J>,
  piece: RecordWriter,
  scratch: Scratch,
) => Promise<object>;

export function placeOf<J extends Job>(job: J, index: number) {
  return { job, index, planned: job.windows[index], assignment: assignmentOf(job, job.windows[index]) };
}

/** A piece keeps its warnings, for a run that resumes after it. */
export async function writePiece<J extends Job>(
  place: Omit<WindowRun<J>, 'warn'>,
  stored: Stored,
  fill: Filler<J>,
  warn: Warn,
): Promise<void> {
  const warnings = new Set<string>();
  const run = { ...place, warn: (message: string) => warn((warnings.add(message), message)) };
  const scratch = new Scratch(place.job.work.run);
  try {
    await writeRecords(PIECE, stored, async (piece) => {
      const head = await fill(run, piece, scratch);
      piece.add('head', { ...head, warnings: [...warnings] });
    });
  } finally {
    scratch.close();
  }
}
