import {
  median,
  robustSpread,
  sum,
  type ImputedSample,
  type SampleFinding,
  type SampleScore,
  type SampleSummary,
} from '@weft/core';
import { percent, rounded } from '../words.ts';

/** All that is known of one sample. */
export type Sample = SampleSummary &
  Partial<ImputedSample> & {
    readonly score?: SampleScore;
    /** What the plugin found of it. */
    readonly found?: SampleFinding;
    readonly isMixture?: boolean;
  };

/** A sample that is far from the rest. */
export interface Outlier {
  readonly sample: string;
  readonly reasons: readonly string[];
}

/** One way to stand out. The gap must be large both in standard deviations and in itself. */
interface Rule {
  readonly measure: string;
  readonly value: (sample: Sample) => number | undefined;
  readonly side: 'low' | 'high';
  readonly leastGap: (median: number) => number;
  readonly deviations?: number;
  /** Whether it is left to a model that judges samples: among inbred lines, sound ones are far from the median. */
  readonly isOfModel?: boolean;
}

const DEVIATIONS = 5;
/** With fewer samples, a median says little. */
const LEAST_SAMPLES = 8;

const RULES: readonly Rule[] = [
  {
    measure: 'depth',
    value: ({ depth }) => depth,
    side: 'low',
    leastGap: (usual) => 0.8 * usual,
    deviations: 0,
  },
  { measure: 'share of reads lost', value: shareLost, side: 'high', leastGap: () => 0.2 },
  {
    measure: 'confidence',
    value: ({ confidence }) => confidence,
    side: 'low',
    leastGap: () => 0.05,
    isOfModel: true,
  },
  {
    measure: 'heterozygosity',
    value: ({ heterozygosity }) => heterozygosity,
    side: 'high',
    leastGap: () => 0.1,
    isOfModel: true,
  },
  { measure: 'r² against the truth', value: ({ score }) => score?.r2, side: 'low', leastGap: () => 0.2 },
];

/** The share of a sample's reads that filters took. */
export function shareLost({ reads }: Sample): number | undefined {
  return reads?.seen ? sum(Object.values(reads.lost)) / reads.seen : undefined;
}

/**
 * The samples that have no data, stand out or are flagged by the model, those with most reasons first. Relatives
 * that were asked for without data are none of those.
 */
export function findOutliers(all: readonly Sample[], modelJudges = false): Outlier[] {
  const samples = all.filter(({ isUngenotyped }) => !isUngenotyped);
  const rules = RULES.filter(({ isOfModel }) => !(modelJudges && isOfModel));
  const flagOf = ({ found }: Sample) => (found?.flag ? [found.flag] : []);
  const mixtureOf = ({ isMixture, contamination = 0 }: Sample) =>
    isMixture ? [`foreign reads (${percent(contamination)})`] : [];
  const tests = [flagOf, mixtureOf, ...rules.map((rule) => testOf(rule, samples))];
  return samples
    .map((sample) => ({
      sample: sample.name,
      reasons: sample.depth === 0 ? ['no data'] : tests.flatMap((test) => test(sample)),
    }))
    .filter(({ reasons }) => reasons.length > 0)
    .sort((a, b) => b.reasons.length - a.reasons.length);
}

function testOf(rule: Rule, samples: readonly Sample[]): (sample: Sample) => string[] {
  const values = samples.flatMap((sample) => rule.value(sample) ?? []).filter(Number.isFinite);
  if (values.length < LEAST_SAMPLES) return () => [];
  const usual = median(values);
  const limit = Math.max(rule.leastGap(usual), (rule.deviations ?? DEVIATIONS) * robustSpread(values));
  return (sample) => {
    const value = rule.value(sample) ?? NaN;
    const gap = rule.side === 'high' ? value - usual : usual - value;
    return gap > limit ? [`${rule.side} ${rule.measure} (${rounded(value)}; median ${rounded(usual)})`] : [];
  };
}
