import { UsageError, type Command, type Model, type Options } from '@weft/core';
import { autoOptions } from '@weft/fitting';
import { filesOf, type WorkFolder } from '@weft/store';
import { inputsOf, shapeOf, type Job, type PlannedWindow } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import { checkBudget } from '../resources/estimates.ts';
import type { Claim } from '../session/claim.ts';
import type { Session } from '../session/session.ts';
import { imputesFromRelatives } from './check-request.ts';
import type { CheckedRequest } from './checked-request.ts';
import { planCohort, type CohortDraft } from './plan-cohort.ts';
import { storeDepths, storedDepths } from './plan-depths.ts';
import { planOutput } from './plan-output.ts';
import { planSavedWindows, planWindows } from './plan-windows.ts';
import { savedWindowsIn } from './saved-windows.ts';
import { digestPlugin, withFounders } from './settings.ts';
import { regionToRead } from './site-lists.ts';
import { storeJob } from './store-job.ts';

const MOSAIC_SAMPLES = 24;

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
    region: fixed ? fixed.region : regionToRead(request),
  };
  const draft = await planCohort(planning, {
    needs: analysis.needs,
    list: fixed?.list,
    fromRelatives: imputesFromRelatives(name.kind, analysis),
  });
  const options = withFounders(analysis, checked.options, draft.founding);
  const inputs = inputsOf({ cohort: draft.cohort, hasMap: !!draft.centimorgans });
  if (analysis.needs.pedigree === 'required' && !inputs.pedigree)
    throw new UsageError(`'${name.name}' needs --pedigree.`);
  if (analysis.needs.map === 'required' && !inputs.hasMap && !saved)
    throw new UsageError(`'${name.name}' needs --map.`);
  const output = name.kind === 'model' ? await planOutput(request, draft, session.warn) : {};

  const outlineOn = (planned: CohortDraft) =>
    blaming(name.plugin, 'while the run was planned', () => {
      const windows = fixed
        ? planSavedWindows(planned, fixed.windows, seed)
        : planWindows(planned, analysis, options, { ...request, seed });
      const job = outlineJob({ ...checked, options }, planned, windows, work);
      checkBudget(job, analysis, limits);
      return job;
    });
  if (!saved)
    await blaming(name.plugin, 'while the run was planned', () => analysis.check?.(options, inputs));
  let outline = await outlineOn(draft);
  if (outline.windows.length === 0)
    session.warn(`There are no sites${region ? ` in ${region}` : ''}, so the output has no records.`);
  done(0);

  const depths = storedDepths(request, draft, work);
  uses([...filesOf(draft.cohort), ...(depths ? [depths.path] : [])]);
  const isInbred =
    !!draft.match &&
    !saved &&
    (await blaming(name.plugin, 'while the run was planned', () =>
      (analysis as Partial<Model>).expectsInbreds?.(options, inputs),
    ));
  const cohort = await draft.store(isInbred);
  // The calls of a genotype file may show a change of ploidy, and a window has none.
  if (cohort.contigs.some(({ stretches }) => stretches.length > 1))
    outline = await outlineOn({ ...draft, cohort });
  if (depths) await storeDepths(depths, request, draft, session);
  return storeJob(
    { ...outline, ...output, ...(depths && { depths }), cohort, warnings: session.warnings },
    draft,
  );
}

function outlineJob(
  checked: CheckedRequest,
  draft: CohortDraft,
  windows: PlannedWindow[],
  work: WorkFolder,
): Job {
  const { request, analysis, name, saved, options, seed, starts } = checked;
  const { cohort, notes } = draft;
  const model = name.kind === 'model' ? (analysis as Model) : undefined;
  const { output } = analysis as Partial<Command>;
  const files = {
    tables: { ...(output && output !== 'segments' && { [output]: request.out }), ...request.tables },
    segments: output === 'segments' ? request.out : request.segments,
  };
  const independent =
    !!saved || windows.every((window) => model?.fitsWithoutSamples?.(options, shapeOf(cohort, window)));
  const limits = windows.map(
    (window) => model?.mostFitSamples?.(options, shapeOf(cohort, window)) ?? Infinity,
  );
  const most = Math.max(1, Math.floor(limits.reduce((a, b) => Math.min(a, b), Infinity)));
  return {
    request,
    work,
    cohort,
    options,
    seed,
    starts,
    windows,
    files,
    skippedSites: notes.skipped.counts,
    hasNotes: notes.skipped.total + (notes.compared?.total ?? 0) > 0,
    key: '',
    analysis: name,
    savedModel: saved?.stored,
    hasMap: !!draft.centimorgans,
    warnings: [],
    pluginKey: digestPlugin(name.specifier),
    tuningWindow: model && tuningWindowOf(model, options, windows),
    // Relatives are decoded together, so no batch may part them.
    batchwise: (independent || most < cohort.samples.length) && !cohort.pedigree,
    ...(!independent && most < cohort.samples.length && !cohort.pedigree && { fitSamples: most }),
    ...(model?.learnsSiteErrors && { keepsFiltered: true }),
    mosaicSamples: request.mosaics && analysis.segments ? MOSAIC_SAMPLES : 0,
    wanted: {
      phase: !!request.phase,
      founderDosages: !!request.founderDosages,
      segments: files.segments !== undefined,
      tables: Object.keys(files.tables).sort(),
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
