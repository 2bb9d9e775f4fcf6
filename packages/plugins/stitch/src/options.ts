import { UsageError, type Inputs, type OptionSchema, type OptionsOf } from 'weft/plugin-kit';
import { DEFAULT_TRAINING as DEFAULT, type TrainingSettings } from './hmm/index.ts';

export const OPTIONS = {
  founderCount: {
    type: 'integer',
    short: 'K',
    min: 1,
    max: 256,
    auto: true,
    default: 'auto',
    summary: 'founder haplotypes',
  },
  generations: {
    type: 'number',
    min: 0.01,
    max: 1e7,
    auto: true,
    default: 'auto',
    summary: 'generations since the founders; about 4 Ne / K in a wild population',
  },
  method: {
    type: 'text',
    choices: ['diploid', 'pseudo-haploid', 'inbred'],
    default: DEFAULT.method,
    summary: 'how the two haplotypes of a sample are modelled',
  },
  rounds: {
    type: 'integer',
    min: 1,
    max: 10_000,
    default: DEFAULT.rounds,
    summary: 'the most EM rounds of a start',
  },
  fitSamples: {
    type: 'integer',
    min: 1,
    default: 10_000,
    summary: 'the most samples that the founders are learnt from; all are imputed',
  },
  diploidRounds: {
    type: 'integer',
    min: 0,
    default: DEFAULT.diploidRounds,
    summary: 'with --method pseudo-haploid, how many of the last rounds are diploid',
  },
  fixFounders: {
    type: 'boolean',
    default: false,
    summary: 'keep the alleles of the founders that --panel gives',
  },
  readAware: {
    type: 'boolean',
    default: DEFAULT.readAware,
    summary: 'use that the sites of one molecule share a haplotype',
  },
  repair: {
    type: 'boolean',
    default: DEFAULT.repair,
    summary: 'mend swapped, merged and unused founders during the fit',
  },
  crossFit: {
    type: 'boolean',
    default: DEFAULT.crossFit,
    summary: "keep a sample's own reads out of the founders that it is matched with",
  },
  // The width of a bin, by the name under which it was released.
  cellWidth: {
    type: 'integer',
    min: 1,
    summary: 'base pairs between possible switches; 1 is the exact model (default: by the switch rate)',
  },
  rate: {
    type: 'number',
    min: 1e-6,
    default: DEFAULT.rate,
    summary: 'starting recombination rate in cM/Mb, where there is no --map',
  },
  minRate: { type: 'number', min: 0, default: DEFAULT.minRate, summary: 'least fitted rate, in cM/Mb' },
  maxRate: { type: 'number', min: 1e-6, default: DEFAULT.maxRate, summary: 'greatest fitted rate, in cM/Mb' },
  alleleFloor: {
    type: 'number',
    min: 1e-6,
    max: 0.1,
    default: DEFAULT.alleleFloor,
    summary: 'least probability of either allele in a founder',
  },
  switchFloor: {
    type: 'number',
    min: 1e-6,
    max: 0.1,
    default: DEFAULT.switchFloor,
    summary: 'least probability that a switch goes to a given founder',
  },
  maxFragmentRatio: {
    type: 'number',
    min: 1,
    max: 1e4,
    default: DEFAULT.maxFragmentRatio,
    summary: 'the most that one molecule may favour a founder over another',
  },
} as const satisfies OptionSchema;

export type StitchOptions = OptionsOf<typeof OPTIONS>;

export function checkOptions(options: StitchOptions, { panelNames }: Inputs): void {
  if (options.minRate > options.maxRate) {
    throw new UsageError(
      `--min-rate ${options.minRate} is above --max-rate ${options.maxRate}. Change one of them.`,
    );
  }
  if (options.diploidRounds > 0 && options.method !== 'pseudo-haploid') {
    throw new UsageError(
      '--diploid-rounds applies to --method pseudo-haploid only. Add that, or leave it out.',
    );
  }
  if (options.fixFounders && panelNames.length === 0) {
    throw new UsageError('--fix-founders needs the founders, as a phased VCF. Give it with --panel.');
  }
  if (panelNames.length > 1)
    throw new UsageError('The stitch model takes one --panel. Merge them into one file.');
}

/** The options of a fit, by which time `tune` has replaced every `auto`. */
export function trainingSettings(options: StitchOptions): TrainingSettings {
  const { founderCount, generations } = options;
  if (founderCount === 'auto' || generations === 'auto') {
    throw new UsageError('The stitch model cannot be fitted until -K and --generations are given or tuned.');
  }
  return { ...options, founderCount, generations, binWidth: options.cellWidth };
}
