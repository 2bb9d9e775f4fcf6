import type { Model, Options } from '@weft/core';
import { autoOptions } from '@weft/fitting';
import { filesOf, type Cohort } from '@weft/store';
import { shapeOf, type ImputeJob, type PlannedWindow } from '../job/job.ts';
import { checkBudget } from '../resources/estimates.ts';
import type { CheckedImputation } from './checked-request.ts';
import {
  changesPloidy,
  outlineOf,
  settleOptions,
  warnIfEmpty,
  whilePlanning,
  type OpenedInputs,
  type Planner,
} from './outline-job.ts';
import { draftFor, type CohortDraft } from './plan-cohort.ts';
import { storeDepths, storedDepths } from './plan-depths.ts';
import { planOutput } from './plan-output.ts';
import { planSavedWindows, planWindows } from './plan-windows.ts';
import { storeJob } from './store-job.ts';

/** Cuts the windows of an imputation, stores what must be read now, and writes its job. */
export async function planImputation(
  checked: CheckedImputation,
  opened: OpenedInputs,
  planner: Planner,
): Promise<ImputeJob> {
  const { request, model, saved, seed } = checked;
  const analysis =
    opened.cohort.evidence[0].form === 'likelihoods'
      ? { ...checked.analysis, form: 'likelihoods' as const }
      : checked.analysis;
  const { claim, session, limits } = planner;
  const draft = draftFor(model.needs, opened);
  const { options, inputs, stated } = await settleOptions(checked, draft, planner);
  const output = await planOutput(request, draft, session.warn);
  const outlineOn = (planned: CohortDraft) =>
    whilePlanning(checked, (): ImputeJob => {
      const windows = opened.savedWindows
        ? planSavedWindows(planned, opened.savedWindows, seed)
        : planWindows(planned, model, options, { ...request, seed });
      const files = { tables: request.tables ?? {}, segments: request.segments };
      const base = outlineOf(checked, model, planned, { work: claim.work, options, stated, windows, files });
      const job = {
        ...{ ...base, ...output, request, analysis, savedModel: saved?.stored },
        ...batchingOf(checked, options, planned.cohort, windows),
        ...(model.learnsSiteErrors && { keepsFiltered: true }),
        tuningWindow: tuningWindowOf(model, options, windows),
        wanted: {
          ...base.wanted,
          phase: !!request.phase,
          founderDosages: !!request.founderDosages,
          ...(request.haplotypeDosages && { haplotypeDosages: true }),
        },
      };
      checkBudget(job, model, limits);
      return job;
    });
  let outline = await outlineOn(draft);
  warnIfEmpty(outline, planner);

  const depths = storedDepths(request, draft, claim.work);
  claim.uses([...filesOf(opened.cohort), ...(depths ? [depths.path] : [])]);
  const isInbred =
    !!draft.match && !saved && (await whilePlanning(checked, () => model.expectsInbreds?.(options, inputs)));
  const cohort = await draft.store(isInbred);
  if (changesPloidy(cohort)) outline = await outlineOn({ ...draft, cohort });
  if (depths) await storeDepths(depths, request, draft, session);
  return storeJob({ ...outline, ...(depths && { depths }), cohort, warnings: session.warnings }, draft);
}

/** Whether the samples can be taken a batch at a time, and how many of them a fit then sees. */
function batchingOf(
  { model, saved }: CheckedImputation,
  options: Options,
  cohort: Cohort,
  windows: readonly PlannedWindow[],
): Pick<ImputeJob, 'batchwise' | 'fitSamples'> {
  // Relatives are decoded together, so no batch may part them.
  if (cohort.pedigree) return { batchwise: false };
  const shapes = windows.map((window) => shapeOf(cohort, window));
  if (saved || shapes.every((shape) => model.fitsWithoutSamples?.(options, shape)))
    return { batchwise: true };
  const least = shapes.reduce(
    (most, shape) => Math.min(most, model.mostFitSamples?.(options, shape) ?? Infinity),
    Infinity,
  );
  const fitSamples = Math.max(1, Math.floor(least));
  return fitSamples < cohort.samples.length ? { batchwise: true, fitSamples } : { batchwise: false };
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
