import { dot, sum } from '@weft/core';
import type { Prediction } from './score.ts';

/** A prediction with the ALT frequency of its site, by the same fit. */
export interface SitePrediction extends Prediction {
  readonly frequency: number;
}

/** A little below the frequency of a common site, as it is only estimated. At rarer ones most surprises are misreads. */
const LEAST_FREQUENCY = 0.04;

export const isCommon = ({ frequency }: SitePrediction) => Math.abs(frequency - 0.5) < 0.5 - LEAST_FREQUENCY;

const heterozygosityOf = (predictions: readonly SitePrediction[]) =>
  sum(predictions.map(({ frequency }) => 2 * frequency * (1 - frequency)));

/** The share of the genotypes' variance that the posteriors say they leave unexplained. */
export function claimedDoubt(predictions: readonly SitePrediction[]): number {
  const variances = predictions.map(({ posterior: [, het, alt] }) => het + 4 * alt - (het + 2 * alt) ** 2);
  return sum(variances) / heterozygosityOf(predictions);
}

/**
 * The most doubt that a fit may claim, and the most hidden evidence that may contradict it, misreads included.
 * Tuned on the development cohorts.
 */
const LITTLE = { doubt: 0.015, contradictions: 0.01 };
/** Evidence contradicts a posterior under which it is this much less likely than at best. */
const CONTRADICTION = 0.05;
const LEAST_PREDICTIONS = 500;
/** So many predictions are asked for in order to judge a start. */
export const JUDGING_PREDICTIONS = 4000;

/** Whether a fit is so sure of hidden evidence, and so right, that averaging with others could gain next to nothing. */
export function leavesLittleToGain(all: readonly SitePrediction[]): boolean {
  const predictions = all.filter(isCommon);
  const contradicted = predictions.filter(
    ({ posterior, hidden }) => dot(posterior, hidden) < CONTRADICTION * Math.max(...hidden),
  );
  return (
    predictions.length >= LEAST_PREDICTIONS &&
    claimedDoubt(predictions) <= LITTLE.doubt &&
    contradicted.length <= LITTLE.contradictions * predictions.length
  );
}
