import { range, sum } from '@weft/core';
import { Corrections, type Belief, type Calibration, type Likelihoods } from './belief.ts';

/** A belief, with evidence that it did not have. */
export interface Trial {
  readonly belief: Belief;
  readonly hidden: Likelihoods;
  /** Trials of one sample err together. */
  readonly sample: number;
}

type Matrix = number[][];

/**
 * Normal priors, in the order of a calibration, which matter where trials are few or cannot tell two corrections
 * apart. They were tuned on 66 runs of all built-in models on stocks, crosses and human haplotypes.
 */
const PRIOR = { means: [0, -6, 0, 1], deviations: [0.5, 2, 0.7, 1.5] };
const SIZE = PRIOR.means.length;
const STEP = 1e-4;
const MOST_ROUNDS = 30;
/** In log-likelihood. */
const CONVERGED = 0.01;
const GROUPS = 32;

export const dot = (a: readonly number[], b: readonly number[]) => sum(a.map((value, i) => value * b[i]));
export const moved = (from: Calibration, by: readonly number[], times: number) =>
  from.map((value, i) => value + times * by[i]);
const unit = (axis: number) => range(0, SIZE).map((i) => Number(i === axis));

function logLikelihoods(trials: readonly Trial[], calibration: Calibration): Float64Array {
  const corrections = new Corrections(calibration);
  const p = new Float64Array(3);
  return Float64Array.from(trials, ({ belief, hidden }) => {
    belief.correct(corrections, p);
    return Math.log(
      p[0] * hidden.of(0, corrections) + p[1] * hidden.of(1, corrections) + p[2] * hidden.of(2, corrections),
    );
  });
}

const standardised = (calibration: Calibration) =>
  calibration.map((value, i) => (value - PRIOR.means[i]) / PRIOR.deviations[i]);

function evaluate(trials: readonly Trial[], calibration: Calibration) {
  const each = logLikelihoods(trials, calibration);
  return {
    calibration,
    each,
    total: sum(each) - dot(standardised(calibration), standardised(calibration)) / 2,
  };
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
function linearise(trials: readonly Trial[], { calibration, each }: ReturnType<typeof evaluate>) {
  const slopes = range(0, SIZE).map((axis) =>
    logLikelihoods(trials, moved(calibration, unit(axis), STEP)).map((value, i) => (value - each[i]) / STEP),
  );
  const information = slopes.map((a, i) =>
    slopes.map((b, j) =>
      a.reduce((total, value, k) => total + value * b[k], Number(i === j) / PRIOR.deviations[i] ** 2),
    ),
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
export function calibrate(trials: readonly Trial[]): Calibrated {
  let best = evaluate(trials, PRIOR.means);
  let local = linearise(trials, best);
  for (let round = 0, gain = Infinity; round < MOST_ROUNDS && gain > CONVERGED; round++) {
    const pull = standardised(best.calibration).map((value, i) => value / PRIOR.deviations[i]);
    const step = solve(
      local.information,
      local.slopes.map((own, i) => sum(own) - pull[i]),
    );
    let length = Math.min(1, 1 / Math.hypot(...step));
    let next = evaluate(trials, moved(best.calibration, step, length));
    while (!(next.total > best.total) && length > STEP)
      next = evaluate(trials, moved(best.calibration, step, (length /= 4)));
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
      trials.forEach(
        ({ sample }, k) =>
          (bySample[sample % GROUPS] += dot(
            direction,
            local.slopes.map((own) => own[k]),
          )),
      );
      const spread = sum(bySample.map((value) => value * value));
      return direction.map((value) => (value * Math.sqrt(Math.max(variance, spread))) / variance || 0);
    },
  };
}
