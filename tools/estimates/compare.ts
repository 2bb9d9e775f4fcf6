import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AccuracyEstimate, ImputeSummary, Score } from '@weft/core';
import { run } from '../bench/measure.ts';

const WEFT = fileURLToPath(new URL('../../dist/weft.js', import.meta.url));

/** One run of the battery. */
export interface Trial {
  readonly cohort: string;
  readonly input: string;
  readonly truth: string;
  /** For `weft impute`: the input, and the model with its options. */
  readonly flags: readonly (string | number)[];
}

/** What it said of itself, beside the truth. */
export interface Comparison extends Trial {
  readonly model: string;
  readonly samples: number;
  /** Pooled over the sites if there are fewer than ten samples. */
  readonly r2: number;
  readonly estimate?: AccuracyEstimate;
  readonly isCalledAccurate: boolean;
}

export function compare(trial: Trial, folder: string, seed: number): Comparison {
  const [out, path] = [join(folder, 'out.vcf.gz'), join(folder, 'summary.json')];
  const weft = (...args: (string | number)[]) => run(process.execPath, [WEFT, ...args.map(String)]);
  // The run is not told the truth, or its verdict would rest on that.
  weft(
    'impute',
    ...trial.flags,
    '--seed',
    seed,
    '--out',
    out,
    '--summary',
    path,
    '--keep',
    'nothing',
    '--quiet',
  );
  const { summary, verdict } = JSON.parse(readFileSync(path, 'utf8')) as {
    summary: ImputeSummary;
    verdict: { level: string };
  };
  const score = JSON.parse(weft('score', '--truth', trial.truth, '--vcf', out, '--json')) as Score;
  return {
    ...trial,
    model: summary.name,
    samples: summary.samples.length,
    r2: score.r2 ?? score.common ?? NaN,
    estimate: summary.accuracy,
    isCalledAccurate: verdict.level === 'good',
  };
}

export const TOLERANCE = 0.05;
/** No run below this true r² may be called accurate. */
export const INACCURATE = 0.8;

export function tally(comparisons: readonly Comparison[]) {
  const estimated = comparisons.flatMap(({ r2, estimate }) => (estimate ? [{ truth: r2, ...estimate }] : []));
  return {
    runs: comparisons.length,
    estimated: estimated.length,
    close: estimated.filter(({ r2, truth }) => Math.abs(r2 - truth) <= TOLERANCE).length,
    covered: estimated.filter(({ interval: [low, high] = [0, 0], truth }) => low <= truth && truth <= high)
      .length,
    wronglyAccurate: comparisons.filter(({ r2, isCalledAccurate }) => isCalledAccurate && r2 < INACCURATE)
      .length,
  };
}
