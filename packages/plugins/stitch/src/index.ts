import { defineModel, definePlugin } from 'weft/plugin-kit';
import { decode } from './decode.ts';
import { describe } from './describe.ts';
import { fit } from './fit.ts';
import { TRAINING_STEPS } from './hmm/index.ts';
import { checkOptions, OPTIONS } from './options.ts';
import { combineStarts, fromStored, toStored } from './parameters.ts';
import { cost, windowSize } from './sizing.ts';
import { tune } from './tune.ts';

const stitch = defineModel({
  name: 'stitch',
  summary: 'learns founder haplotypes from the cohort itself; needs no panel',
  options: OPTIONS,
  needs: { evidence: 'fragments', panel: 'optional', map: 'optional' },
  takesLikelihoods: ({ method }) => method !== 'pseudo-haploid',
  gives: ['phase', 'founderDosages'],
  segments: true,
  starts: 3,
  steps: TRAINING_STEPS,
  pureSteps: true,
  check: checkOptions,
  windowSize: ({ fitSamples }, shape) =>
    windowSize({ ...shape, samples: Math.min(shape.samples, fitSamples) }),
  mostFitSamples: ({ fitSamples }) => fitSamples,
  expectsInbreds: ({ method }) => method === 'inbred',
  cost,
  tune,
  fit: async (window, context) => toStored(await fit(window, context)),
  isSettled: ({ starts }) => !!starts[0].isSettled,
  combine: combineStarts,
  decode: (stored, window, request) => decode(fromStored(stored), window, request),
  describe: (stored, window) => describe(fromStored(stored), window.sites.positions),
});

export default definePlugin({ name: 'stitch', contract: 1, models: [stitch] });
