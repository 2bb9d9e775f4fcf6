import { scanFilesTask } from './plan/scan-alignments.ts';
import { fillDepthsTask } from './reading/depths.ts';
import { extractBatchTask } from './reading/extract-batch.ts';
import { loadGenotypesTask, loadWindowTask } from './reading/load-task.ts';
import { gaugeWindowTask } from './screen/allowances.ts';
import { screenWindowTask } from './screen/screen.ts';
import { wholeWindowTask } from './stages/whole-windows.ts';
import { countFoundersTask, decodeBlockTask } from './window/decode-block.ts';
import { describeFitTask } from './window/describe-fit.ts';
import { encodeHeldStripeTask, encodeStripeTask } from './window/encode-stripe.ts';
import { mergeRowsTask } from './window/findings.ts';
import { pluginTask } from './window/lend-pool.ts';

/** All that the stages ask of a worker. */
export const TASKS = [
  scanFilesTask,
  extractBatchTask,
  loadWindowTask,
  loadGenotypesTask,
  fillDepthsTask,
  screenWindowTask,
  gaugeWindowTask,
  pluginTask,
  describeFitTask,
  countFoundersTask,
  decodeBlockTask,
  encodeStripeTask,
  encodeHeldStripeTask,
  mergeRowsTask,
  wholeWindowTask,
];
