import type { Job } from '../job/job.ts';
import type { Claim } from '../session/claim.ts';
import type { Session } from '../session/session.ts';
import type { CheckedRequest } from './checked-request.ts';
import { openInputs } from './outline-job.ts';
import { planCommand } from './plan-command.ts';
import { planImputation } from './plan-imputation.ts';

/** The first stage: checks the inputs, cuts the windows and the batches, and writes the job. */
export async function writeJob(
  checked: CheckedRequest,
  claim: Claim,
  session: Session,
  limits = session.limits,
): Promise<Job> {
  const planner = { claim, session, limits };
  session.progress('planning');
  if ('command' in checked) return planCommand(checked, planner);
  return planImputation(checked, await openInputs(checked, checked.model.needs, planner), planner);
}
