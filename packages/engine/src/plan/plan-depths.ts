import { checkUnchanged, digest, storedIn, type Stored, type WorkFolder } from '@weft/store';
import type { ImputeJob } from '../job/job.ts';
import { convertDepths } from '../reading/depths.ts';
import type { Session } from '../session/session.ts';
import type { CohortDraft } from './plan-cohort.ts';

/** Where a genotype file's AD is kept, if the output is to have it. */
export function storedDepths(
  { alleleDepths }: ImputeJob['request'],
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
  { cells, fillMissing }: ImputeJob['request'],
  { cohort, match }: CohortDraft,
  session: Session,
): Promise<void> {
  if (!match) return;
  await convertDepths(stored, cohort.evidence[0], match, { ...cells, keepsCalls: fillMissing }, session);
  checkUnchanged(cohort.evidence[0].inputs[0]);
}
