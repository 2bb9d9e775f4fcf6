// A window's part in the estimate of accuracy. The parts of a run add up to a fixed size, however long its genome.
import { range, relativeTo, sharedArray, sum, thinned, type Model, type Window } from '@weft/core';
import {
  addTallies,
  chooseTempering,
  TEMPERING_PREDICTIONS,
  temperPrediction,
  type Tempering,
  isCommon,
  LEAST_SAMPLES,
  morePredictions,
  packTrials,
  PROBE_WIDTH,
  TESTED_SHARE,
  TRIALS,
  type HeldOutTally,
  type Probes,
  type SitePrediction,
  type WindowFit,
} from '@weft/fitting';
import { ploidyOf } from '@weft/store';
import { fittedSamples, reportedSites, type ImputeJob } from '../job/job.ts';
import { Survey } from '../reading/survey.ts';
import { mayTemper } from '../screen/screen.ts';
import { lendPool } from './lend-pool.ts';
import type { ImputeRun } from './window-run.ts';

/** So many samples are enough to check a fit that they had no part in. */
export const CHECKED_SAMPLES = 24;
const PROBED = { samples: 100, genotypes: 160_000 };
/** Of human sites, about one in so many is common. */
const PER_COMMON_SITE = 4;
/** Its multiples spread evenly from 0 to 1. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** What is the same for all windows of a job. */
interface Plan {
  readonly sites: number;
  readonly probedSamples: readonly number[];
  readonly probedShare: number;
  /** Whether the fits hold out so little that more may be needed. */
  readonly isSmall: boolean;
  /** Whether more will be needed anyway, so that the fits need hold out nothing. */
  readonly isCheckedApart: boolean;
}

/** Members of the pedigree without data come last, and nothing can check them. */
const inputSamples = ({ cohort }: ImputeJob) => cohort.samples.length - (cohort.ungenotyped ?? 0);

const plans = new WeakMap<ImputeJob, Plan>();

export function checkPlanOf(job: ImputeJob): Plan {
  const known = plans.get(job);
  if (known) return known;
  const sites = reportedSites(job);
  const probedSamples = thinned(range(0, inputSamples(job)), PROBED.samples);
  const samples = Survey.of(job.cohort).samples();
  const observed = sites * sum(fittedSamples(job).map((sample) => Math.min(1, samples[sample].depth)));
  const plan = {
    sites,
    probedSamples,
    probedShare: Math.min(1, PROBED.genotypes / probedSamples.length / sites),
    isSmall: TESTED_SHARE * observed < PER_COMMON_SITE * TRIALS.most,
    isCheckedApart: TESTED_SHARE * observed < 2 * TRIALS.least,
  };
  plans.set(job, plan);
  return plan;
}

const isEstimated = (job: ImputeJob) => inputSamples(job) >= LEAST_SAMPLES;

/** Over all the window's sites, flanks and rare ones too: its share of the run's, or what tempering needs. */
export function predictionsWanted({ job, planned: { span } }: ImputeRun): number {
  const share = (span.to - span.from) / checkPlanOf(job).sites;
  return isEstimated(job) ? Math.max(TEMPERING_PREDICTIONS, PER_COMMON_SITE * TRIALS.most * share) : 0;
}

/** The held-out evidence of a fit, with more where that is too little. `window` is the fit's, unless it saw none. */
async function gatherPredictions(
  run: ImputeRun,
  model: Model,
  window: Window,
  { fit, sawWindow }: { fit: WindowFit; sawWindow: boolean },
): Promise<Omit<WindowFit, 'fits'>> {
  const { pool, job, planned, assignment, options } = run;
  const { from, to } = relativeTo(planned.span.from, planned.core);
  const counts = (prediction: SitePrediction) =>
    prediction.site >= from &&
    prediction.site < to &&
    isCommon(prediction) &&
    Math.min(...prediction.hidden) < 1;
  const known = fit.predictions.filter(counts);
  const { sites, isSmall } = checkPlanOf(job);
  if (!isEstimated(job) || (sawWindow && !isSmall)) return { heldOut: fit.heldOut, predictions: known };
  // A model whose starts only hand over the finished fits; the workers still decode with the real one.
  const finished: Model = {
    ...model,
    steps: {},
    combine: undefined,
    spared: undefined,
    fit: (_, { start }) => fit.fits[start],
  };
  const settings = {
    options,
    seed: planned.seed,
    starts: sawWindow ? (fit.starts ?? job.starts) : fit.fits.length,
    predictions: predictionsWanted(run),
  };
  const more = await lendPool(pool, assignment, (open) =>
    morePredictions(sawWindow ? model : finished, window, open, settings, {
      known,
      share: (to - from) / sites,
      counts,
    }),
  );
  return { heldOut: addTallies([fit.heldOut, more.heldOut]), predictions: more.predictions };
}

/** Holds the fit to its held-out evidence. It gives the tempering that this calls for, and the trials of the fit as then tempered. */
export async function checkFit(
  run: ImputeRun,
  model: Model,
  window: Window,
  fitted: { fit: WindowFit; sawWindow: boolean; tempering?: Tempering },
): Promise<{ heldOut: HeldOutTally; trials: Float32Array; tempering?: Tempering }> {
  const { job, planned } = run;
  const { heldOut, predictions } = await gatherPredictions(run, model, window, fitted);
  const tempering =
    mayTemper(job, model) && fitted.sawWindow
      ? chooseTempering(thinned(predictions, TEMPERING_PREDICTIONS), window)
      : fitted.tempering;
  const share = (planned.core.to - planned.core.from) / checkPlanOf(job).sites;
  const trials = thinned(predictions, Math.ceil(2 * TRIALS.most * share)).map((prediction) =>
    tempering ? temperPrediction(prediction, window, tempering.trust) : prediction,
  );
  return { heldOut, trials: packTrials(trials, window), tempering };
}

/** Room for the window's probes, and the column of each sample that has one. */
export function allocateProbes(
  { job, planned }: ImputeRun,
  filters?: Uint8Array,
): {
  probes: Probes;
  columnOf: Map<number, number>;
} {
  const { probedSamples, probedShare } = checkPlanOf(job);
  const { contig, core, span } = planned;
  const ploidy = ploidyOf(job.cohort, planned);
  const present = probedSamples.filter((sample) => ploidy[sample] > 0);
  const sites = range(core.from, core.to)
    .filter((site) => (site * GOLDEN + contig * Math.SQRT2) % 1 < probedShare)
    .map((site) => site - span.from)
    .filter((site) => !filters?.[site]);
  const rows = sharedArray(Float32Array, sites.length * present.length * PROBE_WIDTH);
  return {
    probes: { sites, columns: present.length, rows },
    columnOf: new Map(present.map((sample, column) => [sample, column])),
  };
}
