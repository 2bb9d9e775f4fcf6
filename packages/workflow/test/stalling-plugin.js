// The example model, but the first Slurm job to reach the middle of the contig says so and waits to be cancelled.
import { existsSync, writeFileSync } from 'node:fs';
import example from '../../../examples/weft-plugin-neighbours/index.js';

const [model] = example.models;

function fit(window, context) {
  const { SLURM_JOB_ID: job, STALLED: note } = process.env;
  if (job && window.sites.positions[0] > 5000 && !existsSync(note)) {
    writeFileSync(note, job);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
  return model.fit(window, context);
}

export default { name: 'stalling', contract: 1, models: [{ ...model, fit }] };
