import type { OptionSchema, OptionsOf } from 'weft/plugin-kit';
import { METHODS } from './sample/draws.ts';

/** Those that imputing and phasing share. */
export const COPYING_OPTIONS = {
  states: {
    type: 'integer',
    min: 8,
    max: 4096,
    summary:
      'the mosaics that stand for the panel in one sample: a fifth of its haplotypes, from 128 to 384 (256 for calls), unless given',
  },
  effectiveSize: {
    type: 'number',
    min: 1,
    summary: "the population's Ne, which sets how often a copy switches; learnt from the panel unless given",
  },
  ages: {
    type: 'boolean',
    default: false,
    summary: 'give each copy one of four ages, so that young ones switch less',
  },
} as const satisfies OptionSchema;

export type CopyingOptions = OptionsOf<typeof COPYING_OPTIONS>;

export const OPTIONS = {
  method: {
    type: 'text',
    choices: METHODS,
    default: 'messages',
    summary:
      "how reads are shared between a sample's haplotypes: softly, by drawing, or by FISH's one marginal",
  },
  rounds: {
    type: 'integer',
    min: 1,
    max: 1000,
    default: 2,
    summary: 'the pairs of chains that are averaged',
  },
  ...COPYING_OPTIONS,
} as const satisfies OptionSchema;

export type Options = OptionsOf<typeof OPTIONS>;

export const PHASE_OPTIONS = {
  rounds: {
    type: 'integer',
    min: 1,
    max: 1000,
    default: 6,
    summary: 'the pairs of chains that are averaged in the last iteration',
  },
  iterations: {
    type: 'integer',
    min: 0,
    max: 100,
    summary:
      'how often the samples are phased against each other: 10 without a panel; with one, 1 if they are a tenth as many, and else 0',
  },
  ...COPYING_OPTIONS,
} as const satisfies OptionSchema;

export type PhaseOptions = OptionsOf<typeof PHASE_OPTIONS>;
