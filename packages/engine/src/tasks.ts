import { fillDepths } from './evidence/depths.ts';
import { extractBatch, type Extraction } from './evidence/extract-batch.ts';
import { loadWindow, type WindowSelection } from './evidence/load-window.ts';
import type { Cohort } from './plan/cohort.ts';
import { scanFiles } from './plan/scan-alignments.ts';
import { open, type Shared } from './pool/share.ts';
import { describeAndDiagnose } from './summary/diagnose.ts';
import { gaugeWindow } from './screen/allowances.ts';
import { screenWindow } from './screen/screen.ts';
import { discoverRegion } from './tools/find-sites.ts';
import { encodePileupSpan } from './tools/pileup.ts';
import { countFounders, decodeBlock } from './window/decode-block.ts';
import { encodeHeldStripe, encodeStripe } from './window/encode-stripe.ts';
import { mergeRows } from './window/findings.ts';
import { runPluginTask } from './window/lend-pool.ts';

/** All that a worker can be asked to do. Each takes and gives plain data. */
export const TASKS = {
  scanFiles,
  extractBatch: ({ extraction, batch }: { extraction: Shared<Extraction>; batch: number }) =>
    extractBatch(open(extraction), batch),
  loadWindow: ({ cohort, selection }: { cohort: Shared<Cohort>; selection: WindowSelection }) =>
    loadWindow(open(cohort), selection),
  fillDepths,
  screenWindow,
  gaugeWindow,
  plugin: runPluginTask,
  describeFit: describeAndDiagnose,
  countFounders,
  decodeBlock,
  encodeStripe,
  encodeHeldStripe,
  mergeRows,
  encodePileupSpan,
  discoverRegion,
  nothing: () => undefined,
};
