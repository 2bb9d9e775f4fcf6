import { relativeTo, WeftError, type FitDescription, type Model, type Sites } from '@weft/core';
import type { WindowCheck } from '@weft/fitting';
import { outputSpans } from '@weft/formats/output';
import type { SampleTally } from '@weft/formats/posteriors';
import { ploidyOf, type RecordWriter, type Scratch } from '@weft/store';
import { encodingOf, fillsCopy } from '../job/job.ts';
import { inOrder } from '../pool/each.ts';
import type { WindowFaults } from '../summary/faults.ts';
import type { SeamTarget } from './decode-block.ts';
import type { WindowDecoder } from './decode-window.ts';
import {
  addSampleTally,
  encodeStripeTask,
  sliceStripe,
  type FinishedStripe,
  type HeldStripe,
} from './encode-stripe.ts';
import { fitAndDecode, PROGRESS } from './fit-and-decode.ts';
import type { ModelHead } from './piece.ts';
import { callsOf, readStripe } from './posterior-store.ts';
import type { Seam } from './seams.ts';
import { writeFindings, writingOf, type WindowRun } from './window-run.ts';

/** Fits and decodes one window, and adds its results to its piece. */
export async function imputeWindow(
  run: WindowRun,
  model: Model,
  piece: RecordWriter,
  scratch: Scratch,
): Promise<Omit<ModelHead, 'warnings'>> {
  const { fits, decoder, sites, description, heldOut, trials, founderCount, allowances } = await fitAndDecode(
    run,
    model,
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
  const {
    probes: { columns, rows },
    foreign,
    sketch,
  } = decoder.notes;
  const temperedSites = allowances.tempering ? planned.core.to - planned.core.from : 0;
  piece.add('faults', {
    foreign,
    sketch,
    temperedSites,
    balance: allowances.gauge?.balance,
    leastSupport: allowances.gauge?.background.leastSupport,
  } satisfies WindowFaults);
  if (job.request.saveModel) {
    piece.add('fits', fits);
    piece.add('allowances', allowances);
  }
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
    pool.run(encodeStripeTask, { ...settings, ...sliceStripe(core, span), span }, writingOf(run)),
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
