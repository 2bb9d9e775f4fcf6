import type { CommandRunSummary, ImputeSummary } from '@weft/core';
import { analysisOf } from '../job/assignment.ts';
import { imputationOf, isImputation, type CommandJob, type ImputeJob, type Job } from '../job/job.ts';
import { hasGenotypes, storeGenotypes } from '../join/imputed-genotypes.ts';
import { joinCommand } from '../join/join-command.ts';
import { joinGenotypes } from '../join/join-genotypes.ts';
import { joinPass } from '../join/join-pass.ts';
import type { Session } from '../session/session.ts';
import type { Unclosed } from '../summary/run-facts.ts';
import { tuningOf } from './windows.ts';

const joinImputation = (job: ImputeJob, session: Session) =>
  session.timed('writing', async () =>
    joinGenotypes(job, await analysisOf(job.analysis), tuningOf(job), session),
  );

/** Joins the pieces of a job into its outputs. */
export function joinStage(
  job: Job,
  session: Session,
): Promise<Unclosed<ImputeSummary> | Unclosed<CommandRunSummary>> {
  if (isImputation(job)) return joinImputation(job, session);
  return session.timed('writing', async () => joinCommand(job, await analysisOf(job.analysis), session));
}

/** Joins the imputation that a command begins with, and gathers its genotypes for the command, unless that is done. */
export async function gatherStage(job: CommandJob, session: Session): Promise<void> {
  const imputation = imputationOf(job);
  if (!imputation || hasGenotypes(job, imputation)) return;
  const done = await joinImputation(imputation, session);
  await session.timed('reading', () => storeGenotypes(job, imputation, done, session));
}

/** Merges the tallies of one of a command's passes into its result, unless that is done. */
export function mergeStage(job: CommandJob, pass: number, session: Session): Promise<void> {
  return session.timed('fitting', async () => joinPass(job, await analysisOf(job.analysis), pass, session));
}
