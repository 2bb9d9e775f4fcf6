import type { OptionSchema, OptionsOf } from 'weft/plugin-kit';
import { DECODERS } from './decoders/predict.ts';

export const FOUNDERS = {
  type: 'integer',
  short: 'K',
  min: 1,
  max: 256,
  summary: 'founder haplotypes in each population',
} as const;

export const ROUNDS = { type: 'integer', min: 1, summary: 'rounds of training' } as const;

/** Its flag was released as --cell-sites. */
export const BIN_SITES = {
  type: 'integer',
  default: 32,
  min: 1,
  // A product over a bin's sites must stay within the range of a float64.
  max: 64,
  summary: 'the most sites between two chances to change founder; 1 is slow, and seldom better',
} as const;

export const REACH = {
  type: 'number',
  default: 6,
  min: 0.001,
  summary: 'how far the vote on ancestry looks to either side, in centimorgans (megabases without a map)',
} as const;

export const OPTIONS = {
  founderCount: { ...FOUNDERS, default: 'auto', auto: true },
  decoder: { type: 'text', choices: DECODERS, default: 'posterior', summary: 'how genotypes are chosen' },
  mother: { type: 'text', summary: "the name of the panel of the mothers' population" },
  father: { type: 'text', summary: "the name of the panel of the fathers' population" },
  localAncestry: {
    type: 'boolean',
    default: false,
    summary: 'impute each stretch from the panels that it descends from, in place of pooling them',
  },
  reach: REACH,
  rounds: { ...ROUNDS, summary: `${ROUNDS.summary}: 12 on a panel and 40 on the cohort, unless given` },
  cellSites: BIN_SITES,
} as const satisfies OptionSchema;

export type HfhmmOptions = OptionsOf<typeof OPTIONS>;
