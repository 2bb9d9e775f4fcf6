// A command reads the genotypes of its own imputation from the file that this writes, as it would read anyone's. So
// it gives the same result as when the two are run apart.
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { CommandRunSummary, ImputeSummary } from '@weft/core';
import { matchRecords, openGenotypes } from '@weft/formats/genotypes';
import { EVIDENCE, fingerprintOf, isWhole, readRecords, writeRecords, type Fingerprint } from '@weft/store';
import type { CommandJob, ImputeJob } from '../job/job.ts';
import { storedSiteList } from '../plan/site-lists.ts';
import { addImputed } from '../reading/convert-imputed.ts';
import type { Session } from '../session/session.ts';
import type { Unclosed } from '../summary/run-facts.ts';

/** The record `imputation` of the stored genotypes. */
interface Provenance {
  readonly summary: NonNullable<CommandRunSummary['imputation']>;
  /** Of the files that the imputation wrote. */
  readonly files: readonly Fingerprint[];
}

const provenanceOf = ({ cohort }: CommandJob) =>
  readRecords(EVIDENCE, cohort.evidence[0], (file) => file.value('imputation') as Provenance);

export const imputationSummaryOf = (job: CommandJob) => job.imputation && provenanceOf(job).summary;

const writtenBy = ({ request: { out, saveModel } }: ImputeJob) =>
  [out, saveModel ?? []].flat().filter(existsSync).map(fingerprintOf);

/** Whether a command has its genotypes, and the files of their imputation are as that left them. */
export function hasGenotypes(job: CommandJob, imputation: ImputeJob): boolean {
  return (
    isWhole(EVIDENCE, job.cohort.evidence[0]) &&
    isDeepStrictEqual(provenanceOf(job).files, writtenBy(imputation))
  );
}

/** Stores the genotypes that `imputation` has written, in the form that the command needs. */
export async function storeGenotypes(
  job: CommandJob,
  imputation: ImputeJob,
  done: Unclosed<ImputeSummary>,
  session: Session,
): Promise<void> {
  const [stored] = job.cohort.evidence;
  const { out } = imputation.request;
  // The file lacks the sites of the buffer, which is no news.
  const warn = () => undefined;
  const match = await matchRecords(await openGenotypes(out, { warn }), storedSiteList(out, job.cohort), warn);
  await writeRecords(EVIDENCE, stored, async (file) => {
    for (const message of (await addImputed(file, stored, match, {}, session)).warnings)
      session.warn(message);
    const summary = { ...done, warnings: session.warnings };
    file.add('imputation', { summary, files: writtenBy(imputation) } satisfies Provenance);
  });
}
