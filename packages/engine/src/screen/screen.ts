// What a window's reads show before any model is fitted.
import { range, thinned, type Model } from '@weft/core';
import {
  loadWindow,
  readCellFindings,
  type Cohort,
  type SiteScreen,
  type WindowSelection,
} from '@weft/store';
import type { ImputeJob } from '../job/job.ts';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';

/** More add nothing but time. */
const MOST_SAMPLES = 1000;

export const isScreened = ({ request }: ImputeJob) => request.screen !== false;

/** A panel's frequencies are better than the cohort's, and relatives are no draw from the population's. */
export const mayTemper = (job: ImputeJob, { needs }: Model) =>
  isScreened(job) && job.cohort.panels.length === 0 && !needs.pedigree;

const known = new WeakMap<ImputeJob, boolean>();

/** Whether a job's evidence comes from reads or their counts, and not from calls or likelihoods. */
export function hasDepths(job: ImputeJob): boolean {
  const { filters, evidence } = job.cohort;
  if (filters) return true;
  if (!known.has(job)) {
    const fields = Object.entries(readCellFindings(evidence[0])?.summary?.fields ?? {});
    const count = (isDepths: boolean) =>
      fields.reduce((total, [name, cells]) => total + (name.startsWith('AD') === isDepths ? cells : 0), 0);
    known.set(job, count(true) > 20 * count(false));
  }
  return known.get(job) ?? false;
}

/** Whether it also keeps each sample's reads. */
export const hasReads = (job: ImputeJob) => job.cohort.evidence[0].form === 'fragments' && hasDepths(job);

export const screenedSamples = ({ samples }: Cohort) => thinned(range(0, samples.length), MOST_SAMPLES);

/** For a window that is not loaded whole. */
function screenWindow({
  cohort,
  selection,
}: {
  cohort: Shared<Cohort>;
  selection: Omit<WindowSelection, 'form'>;
}): SiteScreen | undefined {
  const bare = { ...open(cohort), panels: [], calls: undefined };
  const form = bare.evidence[0].form === 'fragments' ? 'fragments' : 'likelihoods';
  // Likelihoods are screened by counts that are stored apart.
  const samples = form === 'fragments' ? selection.samples : [];
  return loadWindow(bare, { ...selection, form, samples, screened: range(0, samples.length) }).screen;
}

export const screenWindowTask = defineTask('screenWindow', screenWindow);
