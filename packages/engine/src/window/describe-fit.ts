import type { FitDescription } from '@weft/core';
import { analysisOf } from '../job/assignment.ts';
import { blaming } from '../plugins/blame.ts';
import { open } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';
import { describeFit } from './decode-block.ts';

/** What a piece keeps of a fit. */
export interface DiagnosedFit extends FitDescription {
  /** Absent if the model gives none, or if an older weft wrote the piece. */
  readonly diagnosis?: unknown;
}

/** A model's description of a fit, with its diagnosis. */
async function describeAndDiagnose(task: Parameters<typeof describeFit>[0]): Promise<DiagnosedFit> {
  const { assignment, fits, window, options } = task;
  const description = await describeFit(task);
  const model = await analysisOf(assignment);
  if (!model.diagnose) return description;
  const diagnosis = await blaming(assignment.plugin, assignment.place, () =>
    model.diagnose?.(open(fits)[0], open(window), options),
  );
  return { ...description, diagnosis };
}

export const describeFitTask = defineTask('describeFit', describeAndDiagnose);
