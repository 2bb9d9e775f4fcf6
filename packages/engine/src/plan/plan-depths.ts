import { convertDepths } from '../evidence/depths.ts';
import type { Session } from '../session.ts';
import { digest } from '../store/encoding.ts';
import { checkUnchanged } from '../store/fingerprint.ts';
import type { Stored } from '../store/record-file.ts';
import { storedIn, type WorkFolder } from '../store/work-folder.ts';
import type { Job } from './job.ts';
import type { CohortDraft } from './plan-cohort.ts';

/** Where a genotype file's AD is kept, if the output is to have it. */
export function storedDepths(
  { alleleDepths }: Job['request'],
  { cohort, match }: CohortDraft,
  work: WorkFolder,
): Stored | undefined {
  return alleleDepths && match
    ? storedIn(work, digest('AD as the evidence reads it', cohort.evidence[0].key), 'evidence')
    : undefined;
}

/** Reads the cells of the genotype file once more, for their AD. */
export async function storeDepths(
  stored: Stored,
  { cells, fillMissing }: Job['request'],
  { cohort, match }: CohortDraft,
  session: Session,
): Promise<void> {
  if (!match) return;
  await convertDepths(stored, cohort.evidence[0], match, { ...cells, keepsCalls: fillMissing }, session);
  checkUnchanged(cohort.evidence[0].inputs[0]);
}
