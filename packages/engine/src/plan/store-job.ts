import { digest, JOB, loadSavedSites, PIECE, readRecords, writeRecords } from '@weft/store';
import { encodingOf, fillsCopy, isImputation, storedJob, type Job } from '../job/job.ts';
import type { CohortDraft } from './plan-cohort.ts';
import { notesTable } from './site-notes.ts';

/** Gives a job its key, and writes it with its map and its notes on sites. */
export async function storeJob<J extends Job>(unnamed: J, draft: CohortDraft): Promise<J> {
  const map = Array.from(placesOf(unnamed, draft), ([, centimorgans]) => digest(centimorgans));
  const job = { ...unnamed, key: keyOf(unnamed, map) };
  await writeRecords(JOB, storedJob(job), (file) => {
    file.add('job', job);
    for (const [window, centimorgans] of placesOf(job, draft))
      file.add(`centimorgans/${window}`, centimorgans);
    let part = 0;
    for (const text of notesTable(draft.notes)) file.addBytes(`notes/${part++}`, Buffer.from(text));
  });
  return job;
}

/** The map places of a window's sites, if it has any. A saved model keeps those that it was fitted with. */
export function loadCentimorgans(job: Job, window: number): Float64Array | undefined {
  if (isImputation(job) && job.savedModel)
    return loadSavedSites(job.savedModel, job.windows[window].saved ?? 0).centimorgans;
  if (!job.hasMap) return undefined;
  const name = `centimorgans/${window}`;
  return readRecords(JOB, storedJob(job), (file) =>
    file.has(name) ? (file.value(name) as Float64Array) : undefined,
  );
}

function* placesOf(
  { windows }: Job,
  draft: CohortDraft,
): Generator<[window: number, centimorgans: Float64Array]> {
  let known: { contig: number; all?: Float64Array } | undefined;
  for (const [index, { contig, span }] of windows.entries()) {
    if (known?.contig !== contig) known = { contig, all: draft.centimorgans?.(contig) };
    if (known.all) yield [index, known.all.slice(span.from, span.to)];
  }
}

/** The digest of all that decides what a piece holds. */
function keyOf(job: Job, map: readonly string[]): string {
  const { request, cohort, analysis, options, seed, starts, windows, wanted, mosaicSamples, stated } = job;
  const imputation = isImputation(job) ? job : undefined;
  const { samples, pedigree, ploidies, contigs } = cohort;
  const evidence = [...cohort.evidence, ...(cohort.calls ? [cohort.calls] : [])];
  return digest(
    [PIECE.version, request.version, analysis.kind, analysis.name, job.pluginKey],
    {
      options,
      seed,
      starts,
      mayStopEarly: imputation && imputation.request.starts === undefined,
      windows,
      batchwise: imputation?.batchwise ?? false,
      wanted,
      mosaicSamples,
      map,
      fitSamples: imputation?.fitSamples,
      screen: imputation?.request.screen ?? true,
      saved: imputation?.savedModel?.key,
      phenotypes: stated?.phenotypes,
      covariates: stated?.covariates,
    },
    { samples, pedigree, ploidies, contigs, sites: cohort.sites.key },
    evidence.map(({ key, inputs }) => [key, inputs.map((input) => input.samples)]),
    cohort.panels.map(({ key, name }) => [key, name]),
    isImputation(job)
      ? [
          encodingOf(job),
          !!job.request.saveModel,
          fillsCopy(job),
          ...(job.request.alleleDepths ? ['AD'] : []),
        ]
      : [false, false, !!job.request.corrected],
  );
}
