import type { CommandRunSummary, ImputeSummary, RunSummary } from '@weft/core';
import { imputationOf, isImputation, type CommandJob, type ImputeJob } from './job/job.ts';
import { hasGenotypes } from './join/imputed-genotypes.ts';
import { checkJobRequest } from './plan/checked-request.ts';
import { withAbsolutePaths } from './plan/paths.ts';
import { writeJob } from './plan/plan-job.ts';
import type { CommandRequest, ImputeRequest, RunListeners } from './request.ts';
import { claimingWork } from './session/claim.ts';
import { withSession, type Session } from './session/session.ts';
import { extractStage } from './stages/extract.ts';
import { gatherStage, joinStage, mergeStage } from './stages/join.ts';
import { tuneStage, windowStage } from './stages/windows.ts';
import { closeSummary } from './summary/run-facts.ts';

/** Imputes genotypes from reads or from a genotype file. After a failure or a kill, the same call resumes. */
export async function impute(request: ImputeRequest, listeners: RunListeners = {}): Promise<ImputeSummary> {
  return (await runAllStages({ ...request, command: undefined }, listeners)) as ImputeSummary;
}

/** Runs a plugin's command, with the inputs, the windows and the resuming of {@link impute}. */
export async function runCommand(
  request: CommandRequest,
  listeners: RunListeners = {},
): Promise<CommandRunSummary> {
  return (await runAllStages(request, listeners)) as CommandRunSummary;
}

function runAllStages(given: ImputeRequest | CommandRequest, listeners: RunListeners): Promise<RunSummary> {
  const request = withAbsolutePaths(given);
  return withSession(request, listeners, async (session) => {
    session.pool.start();
    const checked = await checkJobRequest(request, session.warn);
    const keep = request.keep ?? (request.alignments ? 'evidence' : 'nothing');
    const { result, kept } = await claimingWork(request, keep, session, async (claim) => {
      const job = await session.timed('reading', () => writeJob(checked, claim, session));
      await (isImputation(job) ? imputeAll(job, session) : analyseAll(job, session));
      return joinStage(job, session);
    });
    return closeSummary(result, session, kept);
  });
}

async function imputeAll(job: ImputeJob, session: Session): Promise<void> {
  await extractStage(job.cohort, session);
  await tuneStage(job, session);
  await windowStage(job, session);
}

async function analyseAll(job: CommandJob, session: Session): Promise<void> {
  const imputation = imputationOf(job);
  if (!imputation) await extractStage(job.cohort, session);
  else if (hasGenotypes(job, imputation)) session.reused.windows += imputation.windows.length;
  else {
    await imputeAll(imputation, session);
    await gatherStage(job, session);
  }
  for (let pass = 1; pass <= (job.passes ?? 0); pass++) {
    await windowStage(job, session, { pass });
    await mergeStage(job, pass, session);
  }
  await windowStage(job, session);
}
