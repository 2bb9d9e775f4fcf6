import { range, type FitDescription, type Model } from '@weft/core';
import type { LoadedWindow, Scratch } from '@weft/store';
import { pluginWork } from '../job/assignment.ts';
import { batchSize } from '../job/job.ts';
import {
  GAUGED_SAMPLES,
  gaugeWindowTask,
  type Allowances,
  type WindowWithReads,
} from '../screen/allowances.ts';
import { searchingAll } from '../screen/background.ts';
import { mixturesToLeaveOut } from '../screen/refit.ts';
import { hasReads } from '../screen/screen.ts';
import { countFoundersTask } from './decode-block.ts';
import { WindowDecoder } from './decode-window.ts';
import { describeFitTask } from './describe-fit.ts';
import { fitAndCheck, type CheckedFit } from './fit-and-check.ts';
import { loadSamples, screenOf } from './load-samples.ts';
import type { ImputeRun } from './window-run.ts';

/** How far a window is once it is fitted, and once it is decoded. */
export const PROGRESS = { fitted: 0.75, fittedBatchwise: 0.3, decoded: 0.92 };

/** A window of which every sample has been decoded. */
export interface DecodedWindow extends Pick<CheckedFit, 'fits' | 'starts' | 'heldOut' | 'trials'> {
  readonly sites: LoadedWindow['window']['sites'];
  readonly description: FitDescription;
  readonly allowances: Allowances;
  /** 0 unless the founders' dosages are wanted. */
  readonly founderCount: number;
  readonly decoder: WindowDecoder;
}

/** Fits and decodes a window; and again, without the mixtures' reads in the fit, if that shows many. */
export async function fitAndDecode(run: ImputeRun, model: Model, scratch: Scratch): Promise<DecodedWindow> {
  const first = await fitAndDecodeOnce(run, model, scratch, []);
  const [{ foreign }, { gauge }] = [first.decoder.notes, first.allowances];
  const mixtures = foreign && gauge ? mixturesToLeaveOut(run.job, model, foreign, gauge.background) : [];
  return mixtures.length > 0 ? fitAndDecodeOnce(run, model, scratch, mixtures) : first;
}

async function fitAndDecodeOnce(
  run: ImputeRun,
  model: Model,
  scratch: Scratch,
  mixtures: readonly number[],
): Promise<DecodedWindow> {
  const { pool, job, planned, assignment, options } = run;
  // A second fit does not take the bar back.
  const progress = (from: number, to: number) => (fraction: number) =>
    mixtures.length === 0 ? run.progress(from + (to - from) * fraction) : undefined;
  const onceFitted = job.savedModel ? 0 : job.batchwise ? PROGRESS.fittedBatchwise : PROGRESS.fitted;
  const fit = await fitAndCheck(run, model, mixtures, progress(0, onceFitted));
  const { fits, starts, heldOut, trials, fitted, tried } = fit;

  return pool.sharing(async (share) => {
    const onFitted = {
      assignment,
      options,
      seed: planned.seed,
      fits: share(fits),
      window: share(fitted.window),
    };
    const onTried = {
      ...onFitted,
      ...(tried !== fitted && { window: share(tried.window) }),
      reads: tried.reads && share(tried.reads),
    };
    const work = pluginWork(assignment);
    const describing: Promise<FitDescription> = model.describe
      ? pool.run(describeFitTask, onFitted, work)
      : Promise.resolve({});
    // It is awaited last, and must not fail unheard before.
    describing.catch(() => undefined);
    const countFounders = async () =>
      (await describing).founders?.names.length ?? pool.run(countFoundersTask, onTried, work);
    const founderCount = job.wanted.founderDosages ? await countFounders() : 0;
    const allowances = await findAllowances(run, model, fit, onTried, mixtures.length > 0);
    const decoder = new WindowDecoder(run, model, onFitted.fits, founderCount, scratch, allowances);
    await decodeCohort(run, decoder, fitted, progress(onceFitted, PROGRESS.decoded));
    return {
      fits,
      starts,
      heldOut,
      trials,
      allowances,
      decoder,
      founderCount,
      description: await describing,
      sites: fitted.window.sites,
    };
  });
}

/** What decoding is to allow for: filtered sites, foreign reads and bias, and haplotypes that tell little. */
async function findAllowances(
  run: ImputeRun,
  model: Model,
  { saved, tempering }: CheckedFit,
  onTried: WindowWithReads & Pick<ImputeRun, 'options'> & { readonly seed: number },
  hasMixtures: boolean,
): Promise<Allowances> {
  const { pool, job, assignment } = run;
  const sites = await screenOf(run);
  if (!sites || !hasReads(job) || model.missesHeterozygotes?.(run.options)) return { sites, tempering };
  const canGauge = !job.savedModel && job.cohort.samples.length >= GAUGED_SAMPLES.least;
  const gauge = canGauge
    ? await pool.run(gaugeWindowTask, { ...onTried, sites }, pluginWork(assignment))
    : saved.gauge;
  return {
    sites,
    tempering,
    gauge: gauge && hasMixtures ? { ...gauge, background: searchingAll(gauge.background) } : gauge,
  };
}

/** Decodes all samples: those of the fit if it had them all, and else a batch at a time. */
async function decodeCohort(
  run: ImputeRun,
  decoder: WindowDecoder,
  fitted: LoadedWindow,
  progress: (fraction: number) => void,
): Promise<void> {
  const { job, planned } = run;
  if (!job.batchwise) return decoder.decode(fitted, 0, progress);
  const [total, size] = [job.cohort.samples.length, batchSize(job, planned.span.to - planned.span.from)];
  for (let from = 0; from < total; from += size) {
    await decoder.decode(await loadSamples(run, range(from, Math.min(total, from + size))), from, progress);
  }
}
