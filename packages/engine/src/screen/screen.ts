// What a window's reads show before any model is fitted.
import { range, type Fragments, type Model } from '@weft/core';
import { screenSites, SiteCounts } from '@weft/reads';
import { readCellFindings } from '../evidence/convert.ts';
import { loadWindow, type WindowSelection } from '../evidence/load-window.ts';
import type { Cohort } from '../plan/cohort.ts';
import type { Job } from '../plan/job.ts';
import { open, type Shared } from '../pool/share.ts';
import { thinned } from '../summary/thin.ts';

/** Of all a window's sites. */
export interface SiteScreen {
  /** Indices into `SITE_FILTERS`. */
  readonly filters: Uint8Array;
  /** Of ALT, among the reads. */
  readonly frequencies: Float32Array;
}

/** More add nothing but time. */
const MOST_SAMPLES = 1000;

export const isScreened = ({ request, analysis }: Job) =>
  analysis.kind === 'model' && request.screen !== false;

/** A panel's frequencies are better than the cohort's, and relatives are no draw from the population's. */
export const mayTemper = (job: Job, { needs }: Model) =>
  isScreened(job) && job.cohort.panels.length === 0 && !needs.pedigree;

const known = new WeakMap<Job, boolean>();

/** Whether a job's stored fragments are real reads, and not made up to stand for calls or likelihoods. */
export function hasReads(job: Job): boolean {
  const { filters, evidence } = job.cohort;
  if (filters || evidence[0].form !== 'fragments') return !!filters;
  if (!known.has(job)) {
    const fields = Object.entries(readCellFindings(evidence[0])?.summary?.fields ?? {});
    const count = (isDepths: boolean) =>
      fields.reduce((total, [name, cells]) => total + (name.startsWith('AD') === isDepths ? cells : 0), 0);
    known.set(job, count(true) > 20 * count(false));
  }
  return known.get(job) ?? false;
}

export const screenedSamples = ({ samples }: Cohort) => thinned(range(0, samples.length), MOST_SAMPLES);

export function screenWindow({
  cohort,
  selection,
}: {
  cohort: Shared<Cohort>;
  selection: Omit<WindowSelection, 'form'>;
}): SiteScreen {
  const { sites, evidence } = loadWindow(
    { ...open(cohort), panels: [], calls: undefined },
    { ...selection, form: 'fragments' },
  ).window;
  const counts = SiteCounts.of(evidence as Fragments, sites.positions.length);
  return {
    filters: screenSites(counts, sites.positions),
    frequencies: Float32Array.from(sites.positions, (_, site) => counts.altFrequency(site)),
  };
}
