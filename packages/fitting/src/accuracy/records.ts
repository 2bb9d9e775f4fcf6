// What windows keep for the estimate of accuracy: rows of numbers, which are cheap to send and to store.
import { NO_CALL, ownLikelihoods, sum, type Window } from '@weft/core';
import type { SitePrediction } from '../held-out/doubt.ts';
import { Beliefs } from './belief.ts';
import type { Trials } from './calibrate.ts';
import { Likelihoods, type EvidenceKind } from './likelihoods.ts';

/** Where each part of a row starts. Both begin as {@link Beliefs.set} takes them. */
const TRIAL = { posterior: 0, kept: 3, hidden: 6, frequency: 9, ploidy: 10, sample: 11, width: 12 };
export const PROBE = { posterior: 0, own: 3, call: 6, ploidy: 7, width: 8 };
export const PROBE_WIDTH = PROBE.width;

export function packTrials(predictions: readonly SitePrediction[], { ploidy }: Window): Float32Array {
  const rows = new Float32Array(predictions.length * TRIAL.width);
  predictions.forEach(({ posterior, kept, hidden, frequency, sample }, i) => {
    const at = i * TRIAL.width;
    for (let g = 0; g < 3; g++) {
      rows[at + TRIAL.posterior + g] = posterior[g];
      rows[at + TRIAL.kept + g] = kept[g];
      rows[at + TRIAL.hidden + g] = hidden[g];
    }
    rows[at + TRIAL.frequency] = frequency;
    rows[at + TRIAL.ploidy] = ploidy[sample];
    rows[at + TRIAL.sample] = sample;
  });
  return rows;
}

/** Joins the trials of several windows. */
export function unpackTrials(windows: readonly Float32Array[], kind: EvidenceKind): Trials {
  const count = sum(windows.map(({ length }) => length)) / TRIAL.width;
  const trials = {
    beliefs: new Beliefs(count, kind),
    hidden: new Likelihoods(count, kind),
    samples: new Uint32Array(count),
  };
  let next = 0;
  for (const rows of windows) {
    for (let at = 0; at < rows.length; at += TRIAL.width, next++) {
      trials.beliefs.set(next, rows, at, rows[at + TRIAL.frequency], rows[at + TRIAL.ploidy]);
      trials.hidden.set(next, rows, at + TRIAL.hidden);
      trials.samples[next] = rows[at + TRIAL.sample];
    }
  }
  return trials;
}

/** A sample of a window's final posteriors. */
export interface Probes {
  /** Indices into the window's sites. */
  readonly sites: readonly number[];
  /** The number of samples. */
  readonly columns: number;
  /** `[site][column][PROBE_WIDTH]`; zeros for a sample that lacks the contig. */
  readonly rows: Float32Array;
}

/** Notes one sample's `[site][3]` posteriors in its column, with the `[site]` calls that are written in their place. */
export function probeSample(
  { sites, columns, rows }: Probes,
  column: number,
  window: Window,
  { sample, posteriors, calls }: { sample: number; posteriors: Float32Array; calls?: Int8Array },
): void {
  const own = ownLikelihoods(window, sample);
  sites.forEach((site, i) => {
    const at = (i * columns + column) * PROBE.width;
    for (let g = 0; g < 3; g++) {
      rows[at + PROBE.posterior + g] = posteriors[3 * site + g];
      rows[at + PROBE.own + g] = own[3 * site + g];
    }
    rows[at + PROBE.call] = calls?.[site] ?? NO_CALL;
    rows[at + PROBE.ploidy] = window.ploidy[sample];
  });
}
