import { dot, range, sum } from '@weft/core';
import type { Beliefs } from './belief.ts';
import { correctionsOf, DROPOUT, type Calibration } from './corrections.ts';
import type { Likelihoods } from './likelihoods.ts';

/** Beliefs, each with evidence that it did not have. */
export interface Trials {
  readonly beliefs: Beliefs;
  readonly hidden: Likelihoods;
  /** Trials of one sample err together. */
  readonly samples: Uint32Array;
}

type Matrix = number[][];

/**
 * Normal priors, in the order of a calibration, which matter where trials are few or cannot tell two corrections
 * apart. They were tuned on some 140 runs of all built-in models on stocks, crosses and human haplotypes.
 */
const PRIOR = { means: [0, -6, 0, 0.5, -3], deviations: [0.5, 2, 0.7, 1.5, 2] };
/** Only a sure heterozygote tells an allele that dropped out from one that an inbred sample never had. */
const LEAST_SURE_HETEROZYGOTES = 0.02;
const SIZE = PRIOR.means.length;
const STEP = 1e-4;
const MOST_ROUNDS = 30;
/** In log-likelihood. */
const CONVERGED = 0.01;
const GROUPS = 32;

export const moved = (from: Calibration, by: readonly number[], times: number) =>
  from.map((value, i) => value + times * by[i]);
const unit = (axis: number) => range(0, SIZE).map((i) => Number(i === axis));

function logLikelihoods({ beliefs, hidden, samples }: Trials, calibration: Calibration): Float64Array {
  const corrections = correctionsOf(calibration);
  const [p, likelihoods] = [beliefs.corrected(corrections), hidden.corrected(corrections)];
  const logs = new Float64Array(samples.length);
  for (let i = 0, at = 0; i < logs.length; i++, at += 3)
    logs[i] = Math.log(
      p[at] * likelihoods[at] + p[at + 1] * likelihoods[at + 1] + p[at + 2] * likelihoods[at + 2],
    );
  return logs;
}

function evaluate(trials: Trials, means: Calibration, calibration: Calibration) {
  const each = logLikelihoods(trials, calibration);
  const standardised = calibration.map((value, i) => (value - means[i]) / PRIOR.deviations[i]);
  return { calibration, standardised, each, total: sum(each) - dot(standardised, standardised) / 2 };
}

/** By Gauss-Jordan elimination; `matrix` is positive definite. */
function solve(matrix: Matrix, target: readonly number[]): number[] {
  const rows = matrix.map((row, i) => [...row, target[i]]);
  for (let i = 0; i < SIZE; i++) {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    for (let j = 0; j < SIZE; j++)
      if (j !== i) rows[j] = rows[j].map((value, k) => value - rows[j][i] * rows[i][k]);
  }
  return rows.map((row) => row[SIZE]);
}

/** `[correction][trial]`: the slopes of the trials' log-likelihoods. Their products estimate the information. */
function linearise(trials: Trials, { calibration, each }: ReturnType<typeof evaluate>) {
  const slopes = range(0, SIZE).map((axis) => {
    const logs = logLikelihoods(trials, moved(calibration, unit(axis), STEP));
    for (let i = 0; i < logs.length; i++) logs[i] = (logs[i] - each[i]) / STEP;
    return logs;
  });
  const information = slopes.map((a, i) =>
    slopes.map((b, j) => dot(a, b) + Number(i === j) / PRIOR.deviations[i] ** 2),
  );
  return { slopes, information };
}

/** The most probable calibration, and how far it may be out. */
export interface Calibrated {
  readonly calibration: Calibration;
  /** The change of one standard error in the direction that most changes a quantity with this gradient. */
  deviation(gradient: readonly number[]): number[];
}

/** Finds the calibration under which the hidden evidence is most probable, by Fisher scoring. */
export function calibrate(trials: Trials): Calibrated {
  const showsDropout = trials.beliefs.sureHeterozygotes >= LEAST_SURE_HETEROZYGOTES;
  const means = showsDropout ? PRIOR.means : PRIOR.means.with(DROPOUT, -20);
  let best = evaluate(trials, means, means);
  let local = linearise(trials, best);
  for (let round = 0, gain = Infinity; round < MOST_ROUNDS && gain > CONVERGED; round++) {
    const pull = best.standardised.map((value, i) => value / PRIOR.deviations[i]);
    const step = solve(
      local.information,
      local.slopes.map((own, i) => sum(own) - pull[i]),
    );
    let length = Math.min(1, 1 / Math.hypot(...step));
    let next = evaluate(trials, means, moved(best.calibration, step, length));
    while (!(next.total > best.total) && length > STEP)
      next = evaluate(trials, means, moved(best.calibration, step, (length /= 4)));
    if (!(next.total > best.total)) break;
    [gain, best] = [next.total - best.total, next];
    local = linearise(trials, best);
  }
  return {
    calibration: best.calibration,
    deviation(gradient) {
      const direction = solve(local.information, gradient);
      const variance = dot(gradient, direction);
      // If the samples differ more than independent trials would, their spread is the better measure.
      const bySample = new Float64Array(GROUPS);
      local.slopes.forEach((own, axis) => {
        for (let i = 0; i < own.length; i++) bySample[trials.samples[i] % GROUPS] += direction[axis] * own[i];
      });
      const spread = sum(bySample.map((value) => value * value));
      return direction.map((value) => (value * Math.sqrt(Math.max(variance, spread))) / variance || 0);
    },
  };
}
