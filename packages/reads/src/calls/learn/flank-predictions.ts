// Each call is predicted twice: from the sample's calls to the left, and from those to the right. The errors of a
// call and of its two predictions are independent, so comparing the three tells noise from loose linkage.
import { dot, NO_CALL, range } from '@weft/core';

/** One site's calls. */
export interface CalledSite {
  /** `[sample]`: the ALT count, or `NO_CALL`. */
  readonly calls: Int8Array;
  /** The samples that have a call. */
  readonly called: readonly number[];
  readonly mean: number;
  /** `[sample]`: the call less the mean; 0 without one. */
  readonly centred: Float32Array;
}

/** A site with, for each of its called samples, the centred predictions from either side. */
export interface PredictedSite extends CalledSite {
  readonly left: Float64Array;
  readonly right: Float64Array;
}

const FLANK_SITES = 24;
/** The ridge penalty, as a share of the flank's variance. The results hardly change from 0.2 to 1. */
const PENALTY = 0.4;

export function describeCalls(calls: Int8Array): CalledSite {
  const called = range(0, calls.length).filter((sample) => calls[sample] !== NO_CALL);
  const mean = called.reduce((total, sample) => total + calls[sample], 0) / called.length;
  const centred = new Float32Array(calls.length);
  for (const sample of called) centred[sample] = calls[sample] - mean;
  return { calls, called, mean, centred };
}

export function predictFromFlanks(sites: readonly CalledSite[], index: number): PredictedSite {
  const site = sites[index];
  return {
    ...site,
    left: leaveOneOut(site, sites.slice(Math.max(0, index - FLANK_SITES), index)),
    right: leaveOneOut(site, sites.slice(index + 1, index + 1 + FLANK_SITES)),
  };
}

/** Ridge regression of a site on `flank`. Each sample gets the prediction of a fit to all the others. */
function leaveOneOut({ called, centred }: CalledSite, flank: readonly CalledSite[]): Float64Array {
  const columns = flank.map((site) => Float64Array.from(called, (sample) => site.centred[sample]));
  const response = Float64Array.from(called, (sample) => centred[sample]);
  const penalty =
    (PENALTY * columns.reduce((total, column) => total + dot(column, column), 0)) / called.length;
  const fitted = new Float64Array(called.length);
  const leverage = new Float64Array(called.length);
  // Cholesky's factor L of X'X + penalty, a row at a time. The columns of X / L' give the hat matrix.
  const factor: number[][] = [];
  const whitened: Float64Array[] = [];
  for (const column of columns) {
    const row: number[] = [];
    const own = column.slice();
    factor.forEach((earlier, j) => {
      row.push((dot(column, columns[j]) - dot(row, earlier)) / earlier[j]);
      const [weight, other] = [row[j], whitened[j]];
      for (let i = 0; i < own.length; i++) own[i] -= weight * other[i];
    });
    const pivot = Math.sqrt(dot(column, column) + penalty - dot(row, row)) || 1;
    for (let i = 0; i < own.length; i++) own[i] /= pivot;
    const weight = dot(own, response);
    for (let i = 0; i < own.length; i++) {
      fitted[i] += weight * own[i];
      leverage[i] += own[i] * own[i];
    }
    factor.push([...row, pivot]);
    whitened.push(own);
  }
  return fitted.map((value, i) => (value - leverage[i] * response[i]) / (1 - leverage[i]));
}
