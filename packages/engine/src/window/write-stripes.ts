import { relativeTo } from '@weft/core';
import { outputSpans } from '@weft/formats/output';
import type { SampleTally } from '@weft/formats/posteriors';
import { ploidyOf, type RecordWriter } from '@weft/store';
import { encodingOf, fillsCopy } from '../job/job.ts';
import { inOrder } from '../pool/each.ts';
import {
  addSampleTally,
  encodeStripeTask,
  sliceStripe,
  type FinishedStripe,
  type HeldStripe,
} from './encode-stripe.ts';
import { PROGRESS, type DecodedWindow } from './fit-and-decode.ts';
import type { ModelHead } from './piece.ts';
import { callsOf, readStripe } from './posterior-store.ts';
import { writingOf, type ImputeRun } from './window-run.ts';

/** Adds a window's core to its piece, a stripe of sites at a time: as the output's records, or as posteriors. */
export async function writeStripes(
  run: ImputeRun,
  { sites, founderCount, decoder: { store, weights } }: DecodedWindow,
  piece: RecordWriter,
  form: 'records' | 'posteriors',
): Promise<Pick<ModelHead, 'stripes' | 'sampleTally'>> {
  const { pool, job, planned, progress } = run;
  const core = sliceStripe({ sites, weights }, relativeTo(planned.span.from, planned.core));
  const sampleCount = job.cohort.samples.length;
  const spans = outputSpans({ from: 0, to: core.sites.positions.length }, { sampleCount, founderCount });
  if (fillsCopy(job)) piece.addBytes('calls', callsOf(store, spans, sampleCount, job.request.callThreshold));
  if (form === 'posteriors') {
    for (const [i, span] of spans.entries())
      piece.add(`stripe/${i}`, {
        ...sliceStripe(core, span),
        packed: readStripe(store, span),
      } satisfies HeldStripe);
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
