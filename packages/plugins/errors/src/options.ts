import { clamp, padToVectors, UsageError, type OptionSchema, type OptionsOf } from 'weft/plugin-kit';

export const OPTIONS = {
  minScore: { type: 'number', summary: 'list calls with at least this log10 likelihood ratio', default: 0.5 },
  minProbability: {
    type: 'number',
    summary: 'how sure a genotype must be for --corrected to write it',
    default: 0.5,
    min: 0.5,
    max: 1,
  },
  rule: {
    type: 'text',
    summary: 'what a call is tested against; family unless given, or combined with a Viterbi likelihood',
    choices: ['family', 'trio', 'person', 'combined'],
  },
  likelihood: {
    type: 'text',
    summary: 'sum over all haplotypes, take the best path, or take the haplotypes of the best path',
    choices: ['total', 'viterbi', 'viterbi-haplotypes'],
    default: 'total',
  },
  founderCount: {
    type: 'integer',
    short: 'K',
    summary:
      'founder haplotypes; 16 to 32 by the size of the cohort unless given, or 8 with the rules trio and combined',
    min: 2,
    max: 128,
  },
  fits: { type: 'integer', summary: 'independent fits to pool', default: 5, min: 1 },
  rounds: { type: 'integer', summary: 'rounds of EM in each fit', default: 10, min: 2 },
} as const satisfies OptionSchema;

export type ErrorOptions = OptionsOf<typeof OPTIONS>;

/** How calls are predicted, with the defaults that depend on other options filled in. */
export interface Method extends Pick<ErrorOptions, 'likelihood' | 'rounds'> {
  readonly rule: NonNullable<ErrorOptions['rule']>;
  readonly founderCount: number;
  /** The most haplotypes whose founders are enumerated together. */
  readonly axes: number;
}

/** A trio has K⁴ states, and this many take a quarter of a megabyte for each site. */
const MOST_TRIO_FOUNDERS = 16;

/** With fewer, a founder can become one family's own, and agree with its errors. Tuned on the development trios. */
const HAPLOTYPES_PER_FOUNDER = 8;

/** The method for a fit to this many haplotypes; without them, the largest that the options allow. */
export function methodOf({ likelihood, rounds, ...given }: ErrorOptions, haplotypes = 1e6): Method {
  const rule = given.rule ?? (likelihood === 'total' ? 'family' : 'combined');
  const axes = rule === 'trio' || rule === 'combined' ? 4 : 2;
  const founderCount =
    given.founderCount ?? (axes === 4 ? 8 : clamp(padToVectors(haplotypes / HAPLOTYPES_PER_FOUNDER), 16, 32));
  if (rule === 'family' && likelihood !== 'total') {
    throw new UsageError(
      `--rule family has only the total likelihood. Use --likelihood ${likelihood} with trio, person or combined.`,
    );
  }
  if (axes === 4 && founderCount > MOST_TRIO_FOUNDERS) {
    throw new UsageError(
      `--rule ${rule} takes time in K⁴, and allows -K up to ${MOST_TRIO_FOUNDERS}. Use --rule family for more.`,
    );
  }
  return { rule, likelihood, founderCount, axes, rounds };
}
