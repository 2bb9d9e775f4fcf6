import type { Command, CommandRunSummary, ImputeSummary, Model } from '@weft/core';
import { analysisOf } from '../job/assignment.ts';
import type { Job } from '../job/job.ts';
import { joinCommand } from '../join/join-command.ts';
import { joinGenotypes } from '../join/join-genotypes.ts';
import type { Session } from '../session/session.ts';
import type { Unclosed } from '../summary/run-facts.ts';
import { tuningOf } from './windows.ts';

/** Joins the pieces of a job into its outputs. */
export function joinStage(
  job: Job,
  session: Session,
): Promise<Unclosed<ImputeSummary> | Unclosed<CommandRunSummary>> {
  return session.timed('writing', async () => {
    const analysis = await analysisOf(job.analysis);
    return job.analysis.kind === 'model'
      ? joinGenotypes(job, analysis as Model, tuningOf(job), session)
      : joinCommand(job, analysis as Command, session);
  });
}
