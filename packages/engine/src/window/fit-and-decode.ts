import { range, thinned, type FitDescription, type Model } from '@weft/core';
import type { Scratch } from '@weft/store';
import { pluginWork } from '../job/assignment.ts';
import { batchSize, fittedSamples } from '../job/job.ts';
import { GAUGED_SAMPLES, gaugeWindowTask, loadSavedAllowances } from '../screen/allowances.ts';
import { searchingAll } from '../screen/background.ts';
import { mixturesToLeaveOut, withoutReadsOf } from '../screen/refit.ts';
import { hasReads, isScreened } from '../screen/screen.ts';
import { CHECKED_SAMPLES, checkFit } from './check.ts';
import { countFoundersTask } from './decode-block.ts';
import { WindowDecoder } from './decode-window.ts';
import { describeFitTask } from './describe-fit.ts';
import { fitOrLoad } from './fit.ts';
import { loadSamples, screenOf, type WindowRun } from './window-run.ts';

/** How far a window is once it is fitted, and once it is decoded. */
export const PROGRESS = { fitted: 0.75, fittedBatchwise: 0.3, decoded: 0.92 };

/** Fits and decodes a window; and again, without the mixtures' reads in the fit, if that shows many. */
export async function fitAndDecode(run: WindowRun, model: Model, scratch: Scratch) {
  const first = await fitAndDecodeOnce(run, model, scratch);
  const [{ foreign }, { gauge }] = [first.decoder.notes, first.allowances];
  const mixtures = foreign && gauge ? mixturesToLeaveOut(run.job, model, foreign, gauge.background) : [];
  return mixtures.length > 0 ? fitAndDecodeOnce(run, model, scratch, mixtures) : first;
}

async function fitAndDecodeOnce(
  run: WindowRun,
  model: Model,
  scratch: Scratch,
  leftOut: readonly number[] = [],
) {
  const { pool, job, planned, assignment, options } = run;
  const progress = leftOut.length > 0 ? () => undefined : run.progress;
  const total = job.cohort.samples.length;
  const fitted = job.savedModel ? 0 : job.batchwise ? PROGRESS.fittedBatchwise : PROGRESS.fitted;
  const loaded = await loadSamples(run, fittedSamples(job));
  const training = withoutReadsOf(loaded.window, leftOut);
  const fit = await fitOrLoad(run, model, training, (fraction) => progress(fitted * fraction));
  pool.tidy();

  const isEmpty = loaded.window.samples.length === 0;
  const sawWindow = !isEmpty && !job.savedModel;
  const some = isEmpty ? await loadSamples(run, thinned(range(0, total), CHECKED_SAMPLES)) : loaded;
  const saved =
    job.savedModel && isScreened(job) ? loadSavedAllowances(job.savedModel, planned.saved ?? 0) : {};
  const { tempering, ...checked } = await checkFit(run, model, isEmpty ? some.window : training, {
    fit,
    sawWindow,
    tempering: saved.tempering,
  });
  const sites = await screenOf(run);

  return pool.sharing(async (share) => {
    const fits = share(fit.fits);
    const asked = { assignment, fits, options };
    const work = pluginWork(assignment);
    const describing: Promise<FitDescription> = model.describe
      ? pool.run(describeFitTask, { ...asked, window: share(loaded.window) }, work)
      : Promise.resolve({});
    const founderCount = !job.wanted.founderDosages
      ? 0
      : ((await describing).founders?.names.length ??
        (await pool.run(
          countFoundersTask,
          { ...asked, window: share(some.window), seed: planned.seed },
          work,
        )));

    const gauge =
      !sites || !hasReads(job)
        ? undefined
        : job.savedModel || total < GAUGED_SAMPLES.least
          ? saved.gauge
          : await pool.run(
              gaugeWindowTask,
              {
                ...asked,
                sites,
                window: share(some.window),
                reads: some.reads && share(some.reads),
                seed: planned.seed,
              },
              work,
            );
    const searching = gauge && leftOut.length > 0 && { ...gauge, background: searchingAll(gauge.background) };
    const allowances = { sites, gauge: searching || gauge, tempering };
    const decoder = new WindowDecoder(run, model, fits, founderCount, scratch, allowances);
    const advance = (fraction: number) => progress(fitted + (PROGRESS.decoded - fitted) * fraction);
    async function decodeAll() {
      if (!job.batchwise) return decoder.decode(loaded, 0, advance);
      const size = batchSize(job, planned.span.to - planned.span.from);
      for (let from = 0; from < total; from += size) {
        await decoder.decode(
          await loadSamples(run, range(from, Math.min(total, from + size))),
          from,
          advance,
        );
      }
    }
    const [description] = await Promise.all([describing, decodeAll()]);
    return {
      ...checked,
      fits: fit.fits,
      allowances,
      decoder,
      description,
      founderCount,
      sites: loaded.window.sites,
    };
  });
}
