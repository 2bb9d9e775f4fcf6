import type { Evidence, Needs, SampleSummary, Usage } from '@weft/core';
import type { EvidenceRequest } from '@weft/engine';
import {
  checkEvidenceRequest,
  extractStage,
  planCohort,
  regionToRead,
  Survey,
  type Claim,
  type CohortDraft,
  type Session,
} from '@weft/engine/parts';
import { filesOf, type Cohort } from '@weft/store';

/** What a run that reads evidence but runs no model tells of itself. */
export interface ReadingSummary {
  readonly samples: readonly SampleSummary[];
  readonly sites: number;
  readonly outputs: readonly string[];
  /** The work folder, if anything is left in it. */
  readonly work?: string;
  readonly warnings: readonly string[];
  readonly usage: Usage;
}

const ALL_INPUTS: Omit<Needs, 'evidence'> = { pedigree: 'optional', map: 'optional', panel: 'optional' };

/** Plans a cohort for no model in particular, and reads its evidence into the work folder. */
export async function readCohort(
  request: EvidenceRequest & { readonly seed?: number },
  form: Evidence['form'],
  { work, uses }: Claim,
  session: Session,
  check?: (draft: CohortDraft) => void,
): Promise<{ draft: CohortDraft; cohort: Cohort; samples: SampleSummary[] }> {
  checkEvidenceRequest(request);
  const planning = { request, form, work, session, seed: request.seed ?? 1, region: regionToRead(request) };
  const draft = await session.timed('reading', () => planCohort(planning, { needs: ALL_INPUTS }));
  check?.(draft);

  uses(filesOf(draft.cohort));
  const cohort = await session.timed('reading', () => draft.store());
  await extractStage(cohort, session);
  const survey = Survey.of(cohort);
  survey.warn(session.warn);
  return { draft, cohort, samples: survey.samples() };
}
