// The steps of planning that a model and a command share.
import { UsageError, type Analysis, type Inputs, type Needs, type Options } from '@weft/core';
import { inputsOf, type Job, type JobBase, type PlannedWindow } from '../job/job.ts';
import { blaming } from '../plugins/blame.ts';
import { digestPlugin } from '../plugins/digest.ts';
import type { Claim } from '../session/claim.ts';
import type { Limits } from '../session/limits.ts';
import type { Session } from '../session/session.ts';
import { imputesFromRelatives } from './check-request.ts';
import type { CheckedRequest } from './checked-request.ts';
import { planCohort, type CohortDraft } from './plan-cohort.ts';
import { savedWindowsIn } from './saved-windows.ts';
import { withDefaults } from './settings.ts';
import { regionToRead } from './site-lists.ts';

const MOSAIC_SAMPLES = 24;

/** Where a job is planned, and the limits that it must keep to. */
export interface Planner {
  readonly claim: Claim;
  readonly session: Session;
  readonly limits: Limits;
}

/** A draft, with the windows of the saved model if that decides them. */
export interface OpenedInputs extends CohortDraft {
  readonly savedWindows?: ReturnType<typeof savedWindowsIn>['windows'];
}

/** Opens the inputs for whatever reads the evidence first, and for all that `needs` names. */
export async function openInputs(
  first: CheckedRequest,
  needs: Omit<Needs, 'evidence'>,
  { claim, session }: Planner,
): Promise<OpenedInputs> {
  const { request, seed, analysis } = first;
  const fixed = 'model' in first && first.saved ? savedWindowsIn(first.saved, request.region) : undefined;
  const region = fixed ? fixed.region : regionToRead(request);
  const takesLikelihoods =
    'model' in first && (await whilePlanning(first, () => first.model.takesLikelihoods?.(first.options)));
  const draft = await planCohort(
    {
      request,
      seed,
      region,
      session,
      work: claim.work,
      form: analysis.form,
      takesLikelihoods,
      takesEveryVariant: 'command' in first && first.command.phases,
    },
    { needs, list: fixed?.list, fromRelatives: 'model' in first && imputesFromRelatives(first.model) },
  );
  return { ...draft, savedWindows: fixed?.windows };
}

/** Runs a plugin's part in the planning. */
export const whilePlanning = <T>({ analysis }: Pick<Job, 'analysis'>, work: () => T) =>
  blaming(analysis.plugin, 'while the run was planned', work);

/** Lets a plugin complete and check its options. A saved model's have been checked, and it has its own map. */
export async function settleOptions(
  checked: CheckedRequest,
  draft: CohortDraft,
  { session }: Planner,
  variables?: Pick<Inputs, 'phenotypes' | 'covariates'>,
): Promise<{ options: Options; inputs: Inputs; stated: Job['stated'] }> {
  const [analysis, isSaved] =
    'model' in checked ? [checked.model, !!checked.saved] : [checked.command, false];
  const stated = { ...draft.cross, ...variables };
  const inputs = inputsOf({ cohort: draft.cohort, hasMap: !!draft.centimorgans, stated });
  const { name, needs } = analysis;
  if (needs.pedigree === 'required' && !inputs.pedigree) throw new UsageError(`'${name}' needs --pedigree.`);
  if (needs.map === 'required' && !inputs.hasMap && !isSaved) throw new UsageError(`'${name}' needs --map.`);
  return whilePlanning(checked, () => {
    const options = withDefaults(analysis, checked.options, inputs, session.warn);
    if (!isSaved) analysis.check?.(options, inputs);
    return { options, inputs, stated };
  });
}

/** A job without its key, as far as it is alike for models and commands. */
export function outlineOf(
  { request, analysis: { specifier }, seed, starts }: CheckedRequest,
  analysis: Analysis,
  { cohort, notes, centimorgans }: CohortDraft,
  own: Pick<JobBase, 'work' | 'options' | 'stated' | 'files'> & {
    readonly windows: readonly PlannedWindow[];
  },
): JobBase {
  const { tables, segments } = own.files;
  return {
    ...{ ...own, cohort, seed, starts, key: '', warnings: [] },
    pluginKey: digestPlugin(specifier),
    hasMap: !!centimorgans,
    skippedSites: notes.skipped.counts,
    hasNotes: notes.skipped.total + (notes.compared?.total ?? 0) > 0,
    mosaicSamples: request.mosaics && analysis.segments ? MOSAIC_SAMPLES : 0,
    wanted: {
      phase: false,
      founderDosages: false,
      segments: segments !== undefined,
      tables: Object.keys(tables).sort(),
    },
  };
}

export function warnIfEmpty({ windows, request: { region } }: Job, { session }: Planner): void {
  if (windows.length === 0)
    session.warn(`There are no sites${region ? ` in ${region}` : ''}, so the output has no records.`);
}

/** The calls of a genotype file may show a change of ploidy, and a window has none. */
export const changesPloidy = ({ contigs }: Job['cohort']) =>
  contigs.some(({ stretches }) => stretches.length > 1);
