import { UsageError, type Analysis, type Command, type Model, type Options } from '@weft/core';
import { autoOptions } from '@weft/fitting';
import type { SiteLog } from '@weft/formats/sites';
import { headerText } from '@weft/formats/vcf/writer';
import { blaming } from '../plugins/blame.ts';
import { findAnalysis } from '../plugins/load.ts';
import { checkBudget } from '../resources/estimates.ts';
import { loadSavedSites, savedWindowsIn, type SavedModel } from '../saved-model/read.ts';
import type { Session } from '../session.ts';
import type { Claim } from '../store/claim.ts';
import { digest } from '../store/encoding.ts';
import { JOB, PIECE } from '../store/kinds.ts';
import { writeRecords } from '../store/record-file.ts';
import { skippedSitesPath, type WorkFolder } from '../store/work-folder.ts';
import { shown } from '../summary/run-facts.ts';
import {
  checkAnalysisRequest,
  checkEvidenceRequest,
  checkFiles,
  checkImputeRequest,
} from './check-request.ts';
import { filesOf } from './cohort.ts';
import {
  encodingOf,
  headerContigs,
  inputsOf,
  shapeOf,
  storedJob,
  type Job,
  type PlannedWindow,
} from './job.ts';
import { planCohort, type CohortDraft } from './plan-cohort.ts';
import { planSavedWindows, planWindows } from './plan-windows.ts';
import { digestPlugin, optionsOf, savedModelFor, withFounders } from './settings.ts';
import { regionToRead } from './site-lists.ts';

const MOSAIC_SAMPLES = 24;

/** A request that has passed every check that needs none of the evidence. */
export interface CheckedRequest extends Pick<Job, 'request' | 'options' | 'seed' | 'starts'> {
  readonly name: Job['analysis'];
  readonly analysis: Analysis;
  readonly saved?: SavedModel;
}

/** Loads the plugin, and checks the request against it. */
export async function checkJobRequest(request: Job['request'], { warn }: Session): Promise<CheckedRequest> {
  const kind = request.command === undefined ? 'model' : 'command';
  checkEvidenceRequest(request);
  const { plugin, analysis } = await findAnalysis({
    specifier: request.plugin,
    kind,
    name: request.command ?? request.model,
  });
  checkAnalysisRequest(request, kind, analysis);
  if (kind === 'model') checkImputeRequest(request, encodingOf({ request }).format);
  checkFiles(request);
  const saved = request.loadModel
    ? savedModelFor(request.loadModel, analysis as Model, plugin.name)
    : undefined;
  if (saved && request.sites)
    warn(`The sites are those of ${request.loadModel}; ${request.sites} is not used.`);
  return {
    ...{ request, analysis, saved },
    name: {
      specifier: plugin.specifier,
      plugin: plugin.name,
      kind,
      name: analysis.name,
      form: analysis.needs.evidence,
    },
    options: await optionsOf(analysis, request, saved, warn),
    seed: request.seed ?? saved?.seed ?? 1,
    starts: request.starts ?? saved?.starts ?? (analysis as Model).starts ?? 1,
  };
}

/** The first stage: checks the inputs, cuts the windows and the batches, and writes the job. */
export async function writeJob(
  checked: CheckedRequest,
  { work, uses }: Claim,
  session: Session,
  limits = session.limits,
): Promise<Job> {
  const { request, analysis, name, saved, seed } = checked;
  const done = session.progress('planning');
  const { region } = request;
  const fixed = saved && savedWindowsIn(saved, region);
  const planning = {
    request,
    seed,
    work,
    session,
    form: name.form,
    region: fixed ? undefined : regionToRead(request),
  };
  const draft = await planCohort(planning, { needs: analysis.needs, list: fixed?.list });
  const options = withFounders(analysis, checked.options, draft.founders);
  const hasMap = !!draft.centimorgans || !!saved;
  const inputs = inputsOf({ cohort: draft.cohort, hasMap: !!draft.centimorgans });
  if (analysis.needs.pedigree === 'required' && !inputs.pedigree)
    throw new UsageError(`'${name.name}' needs --pedigree.`);
  if (analysis.needs.map === 'required' && !hasMap) throw new UsageError(`'${name.name}' needs --map.`);
  if (name.kind === 'model' && encodingOf({ request }).format === 'vcf') {
    // It throws now for a name that the join could not write.
    headerText({ samples: inputs.samples, contigs: headerContigs(draft), fields: [] });
  }

  const outline = await blaming(name.plugin, 'while the run was planned', () => {
    if (!saved) analysis.check?.(options, inputs);
    const windows = fixed
      ? planSavedWindows(draft, fixed.windows, seed)
      : planWindows(draft, analysis, options, { ...request, seed });
    const job = outlineJob({ ...checked, options }, draft, windows, work);
    checkBudget(job, analysis, limits);
    return job;
  });
  for (const log of draft.logs) {
    const where = shown(skippedSitesPath(request.out));
    session.warn(
      `Sites that were skipped or matched otherwise: ${log.describe()}. They will be listed in ${where}.`,
    );
  }
  if (outline.windows.length === 0)
    session.warn(`There are no sites${region ? ` in ${region}` : ''}, so the output has no records.`);
  done(0);

  uses(filesOf(draft.cohort));
  const cohort = await draft.store();
  const places = placesOf(draft, outline, saved);
  const job = { ...outline, cohort, hasMap, warnings: session.warnings, key: '' };
  job.key = keyOf(
    job,
    Array.from(places(), ([, centimorgans]) => digest(centimorgans)),
  );
  await writeRecords(JOB, storedJob(job), (file) => {
    file.add('job', job);
    for (const [window, centimorgans] of places()) file.add(`centimorgans/${window}`, centimorgans);
    let part = 0;
    for (const text of skippedText(draft.logs)) file.addBytes(`skipped/${part++}`, Buffer.from(text));
  });
  return job;
}

function outlineJob(
  checked: CheckedRequest,
  draft: CohortDraft,
  windows: PlannedWindow[],
  work: WorkFolder,
): Job {
  const { request, analysis, name, saved, options, seed, starts } = checked;
  const { cohort } = draft;
  const model = name.kind === 'model' ? (analysis as Model) : undefined;
  const { output } = analysis as Partial<Command>;
  const files = {
    tables: { ...(output && output !== 'segments' && { [output]: request.out }), ...request.tables },
    segments: output === 'segments' ? request.out : request.segments,
  };
  const independent =
    !!saved || windows.every((window) => model?.fitsWithoutSamples?.(options, shapeOf(cohort, window)));
  const skippedSites: Record<string, number> = {};
  for (const [reason, count] of draft.logs.flatMap(({ counts }) => Object.entries(counts))) {
    skippedSites[reason] = (skippedSites[reason] ?? 0) + count;
  }
  return {
    ...{ request, work, cohort, options, seed, starts, windows, files, skippedSites },
    ...{ key: '', analysis: name, savedModel: saved?.stored, hasMap: false, warnings: [] },
    pluginKey: digestPlugin(name.specifier),
    tuningWindow: model && tuningWindowOf(model, options, windows),
    // Relatives are decoded together, so no batch may part them.
    batchwise: independent && !cohort.pedigree,
    mosaicSamples: request.mosaics && analysis.segments ? MOSAIC_SAMPLES : 0,
    wanted: {
      ...{ phase: !!request.phase, founderDosages: !!request.founderDosages },
      ...{ segments: files.segments !== undefined, tables: Object.keys(files.tables).sort() },
    },
  };
}

/** The first of the windows with most sites. */
function tuningWindowOf(
  model: Model,
  options: Options,
  windows: readonly PlannedWindow[],
): number | undefined {
  if (windows.length === 0 || autoOptions(model, options).length === 0) return undefined;
  const sitesOf = ({ span }: PlannedWindow) => span.to - span.from;
  return windows.reduce(
    (best, window, index) => (sitesOf(window) > sitesOf(windows[best]) ? index : best),
    0,
  );
}

/** Yields each window's map places, where it has any. A saved model keeps those that it was fitted with. */
function placesOf(draft: CohortDraft, { windows }: Job, saved: SavedModel | undefined) {
  return function* (): Generator<[window: number, centimorgans: Float64Array]> {
    let known: { contig: number; all?: Float64Array } | undefined;
    for (const [index, { contig, span, saved: own }] of windows.entries()) {
      if (known?.contig !== contig) known = { contig, all: draft.centimorgans?.(contig) };
      const places = saved
        ? loadSavedSites(saved.stored, own ?? 0).centimorgans
        : known.all?.slice(span.from, span.to);
      if (places) yield [index, places];
    }
  };
}

/** The digest of all that decides what a piece holds. */
function keyOf(job: Job, map: readonly string[]): string {
  const { request, cohort, analysis, options, seed, starts, windows, batchwise, wanted, mosaicSamples } = job;
  const { samples, pedigree, ploidies, contigs } = cohort;
  const evidence = [...cohort.evidence, ...(cohort.calls ? [cohort.calls] : [])];
  return digest(
    [PIECE.version, request.version, analysis.kind, analysis.name, job.pluginKey],
    { options, seed, starts, windows, batchwise, wanted, mosaicSamples, map, saved: job.savedModel?.key },
    { samples, pedigree, ploidies, contigs, sites: cohort.sites.key },
    evidence.map(({ key, inputs }) => [key, inputs.map((input) => input.samples)]),
    cohort.panels.map(({ key, name }) => [key, name]),
    [analysis.kind === 'model' && encodingOf(job), !!request.saveModel, !!request.corrected],
  );
}

const SKIPPED_CHARACTERS = 2 ** 20;

/** One table of all the logs, in parts of a size that is good to store. */
function* skippedText(logs: readonly SiteLog[]): Generator<string> {
  let text = '';
  for (const [index, log] of logs.entries()) {
    let isHeader = true;
    for (const lines of log.tsv()) {
      if (!isHeader || index === 0) text += lines;
      isHeader = false;
      if (text.length < SKIPPED_CHARACTERS) continue;
      yield text;
      text = '';
    }
  }
  if (text) yield text;
}
