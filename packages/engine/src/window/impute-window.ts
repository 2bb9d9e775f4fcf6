import { range, WeftError, type FitDescription, type Model, type Sites } from '@weft/core';
import type { WindowCheck } from '@weft/fitting';
import { outputSpans } from '@weft/formats/output';
import type { SampleTally } from '@weft/formats/posteriors';
import type { Seam } from '../join/seams.ts';
import { relativeTo } from '../plan/bounds.ts';
import { batchSize, encodingOf, fillsCopy, fittedSamples, ploidyOf } from '../plan/job.ts';
import { inOrder } from '../pool/each.ts';
import type { RecordWriter } from '../store/record-file.ts';
import type { Scratch } from '../store/scratch.ts';
import { thinned } from '../summary/thin.ts';
import type { SeamTarget } from './decode-block.ts';
import { WindowDecoder } from './decode-window.ts';
import { addSampleTally, sliceStripe, type FinishedStripe, type HeldStripe } from './encode-stripe.ts';
import { CHECKED_SAMPLES, checkFit } from './check.ts';
import { fitOrLoad } from './fit.ts';
import { pluginWork } from './lend-pool.ts';
import type { ModelHead } from './piece.ts';
import { callsOf, readStripe } from './posterior-store.ts';
import { loadSamples, writeFindings, writingOf, type WindowRun } from './window-run.ts';

/** How far a window is once it is fitted, and once it is decoded. */
const PROGRESS = { fitted: 0.75, fittedBatchwise: 0.3, decoded: 0.92 };

/** Fits and decodes one window, and adds its results to its piece. */
export async function imputeWindow(
  run: WindowRun,
  model: Model,
  piece: RecordWriter,
  scratch: Scratch,
): Promise<Omit<ModelHead, 'warnings'>> {
  const { decoder, sites, description, heldOut, trials, founderCount } = await fitAndDecode(
    run,
    model,
    piece,
    scratch,
  );
  const { job, planned } = run;
  const unnamed = description.founders?.named === false ? description.founders : undefined;
  const seamOf = (target: SeamTarget | undefined, join: number): Seam | undefined => {
    if (!target) return undefined;
    const { from, to } = target.span;
    const founderAlleles = unnamed?.alleles.slice(from * unnamed.names.length, to * unnamed.names.length);
    const phase = job.wanted.phase ? target.phase : undefined;
    return { sites: to - from, join: join - planned.span.from - from, phase, founderAlleles };
  };
  const before = seamOf(decoder.seams.before, planned.core.from);
  const after = seamOf(decoder.seams.after, planned.core.to);
  // Its orientation depends on every window before it, so only the join can write its records.
  const held = !!before && (job.wanted.phase || (founderCount > 0 && !!unnamed));

  checkExports(run, description);
  piece.add('description', description);
  const { columns, rows } = decoder.probes;
  piece.add('check', { trials, probes: { columns, rows } } satisfies WindowCheck);
  const written = await writeStripes(run, decoder, { sites, founderCount, held }, piece);
  await writeFindings(run, decoder.findings, piece);
  return { ...written, heldOut, held, before, after, ...(job.cohort.calls && { filling: decoder.filling }) };
}

/** The join would find this out only after every window. */
function checkExports({ job }: WindowRun, { founders, centimorgans }: FitDescription): void {
  const { exportFounders, exportMap } = job.request;
  const lacking = exportFounders && !founders ? 'founders' : exportMap && !centimorgans ? 'map' : undefined;
  if (!lacking) return;
  throw new WeftError(
    `The model '${job.analysis.name}' has no ${lacking} to export. Leave out --export-${lacking}.`,
  );
}

async function fitAndDecode(run: WindowRun, model: Model, piece: RecordWriter, scratch: Scratch) {
  const { pool, job, planned, assignment, options, progress } = run;
  const total = job.cohort.samples.length;
  const fitted = job.savedModel ? 0 : job.batchwise ? PROGRESS.fittedBatchwise : PROGRESS.fitted;
  const loaded = await loadSamples(run, fittedSamples(job));
  const fit = await fitOrLoad(run, model, loaded.window, (fraction) => progress(fitted * fraction));
  if (job.request.saveModel) piece.add('fits', fit.fits);
  pool.tidy();

  const isEmpty = loaded.window.samples.length === 0;
  const sawWindow = !isEmpty && !job.savedModel;
  const some = isEmpty ? await loadSamples(run, thinned(range(0, total), CHECKED_SAMPLES)) : loaded;
  const checked = await checkFit(run, model, some.window, { fit, sawWindow });

  return pool.sharing(async (share) => {
    const fits = share(fit.fits);
    const asked = { assignment, fits, options };
    const work = pluginWork(assignment);
    const describing: Promise<FitDescription> = model.describe
      ? pool.run('describeFit', { ...asked, window: share(loaded.window) }, work)
      : Promise.resolve({});
    const founderCount = !job.wanted.founderDosages
      ? 0
      : ((await describing).founders?.names.length ??
        (await pool.run(
          'countFounders',
          { ...asked, window: share(some.window), seed: planned.seed },
          work,
        )));

    const decoder = new WindowDecoder(run, model, fits, founderCount, scratch);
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
    return { ...checked, decoder, description, founderCount, sites: loaded.window.sites };
  });
}

async function writeStripes(
  run: WindowRun,
  { store, weights }: WindowDecoder,
  { sites, founderCount, held }: { sites: Sites; founderCount: number; held: boolean },
  piece: RecordWriter,
): Promise<Pick<ModelHead, 'stripes' | 'sampleTally'>> {
  const { pool, job, planned, progress } = run;
  const core = sliceStripe({ sites, weights }, relativeTo(planned.span.from, planned.core));
  const sampleCount = job.cohort.samples.length;
  const spans = outputSpans({ from: 0, to: core.sites.positions.length }, { sampleCount, founderCount });
  if (fillsCopy(job)) piece.addBytes('calls', callsOf(store, spans, sampleCount, job.request.callThreshold));
  if (held) {
    spans.forEach((span, i) =>
      piece.add(`stripe/${i}`, {
        ...sliceStripe(core, span),
        packed: readStripe(store, span),
      } satisfies HeldStripe),
    );
    return { stripes: spans.length };
  }
  const settings = { store, ploidy: ploidyOf(job.cohort, planned), encoding: encodingOf(job, planned) };
  const encoded = inOrder(spans, 3 * pool.threads, (span) =>
    pool.run('encodeStripe', { ...settings, ...sliceStripe(core, span), span }, writingOf(run)),
  );
  let stripes = 0;
  let total: SampleTally | undefined;
  for await (const { sampleTally, ...stripe } of encoded) {
    piece.add(`stripe/${stripes++}`, stripe satisfies FinishedStripe);
    total = addSampleTally(total, sampleTally);
    progress(PROGRESS.decoded + ((1 - PROGRESS.decoded) * stripes) / spans.length);
  }
  return { stripes, sampleTally: total };
}
