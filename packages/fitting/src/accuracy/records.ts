// What windows keep for the estimate of accuracy: rows of numbers, which are cheap to send and to store.
import { NO_CALL, ownLikelihoods, type Window } from '@weft/core';
import type { SitePrediction } from '../fit-window.ts';
import { Belief, Likelihoods, type EvidenceKind } from './belief.ts';
import type { Trial } from './calibrate.ts';

/** Where each part of a row starts. */
const TRIAL = { posterior: 0, kept: 3, hidden: 6, frequency: 9, ploidy: 10, sample: 11, width: 12 };
const PROBE = { posterior: 0, own: 3, call: 6, ploidy: 7, width: 8 };
export const PROBE_WIDTH = PROBE.width;

export function packTrials(predictions: readonly SitePrediction[], { ploidy }: Window): Float32Array {
  return Float32Array.from(
    predictions.flatMap(({ posterior, kept, hidden, frequency, sample }) => [
      ...[...posterior, ...kept, ...hidden],
      ...[frequency, ploidy[sample], sample],
    ]),
  );
}

export function unpackTrials(rows: Float32Array, kind: EvidenceKind): Trial[] {
  return Array.from({ length: rows.length / TRIAL.width }, (_, i) => {
    const row = rows.subarray(i * TRIAL.width);
    const setting = { frequency: row[TRIAL.frequency], ploidy: row[TRIAL.ploidy], kind };
    return {
      belief: new Belief(row.subarray(TRIAL.posterior), row.subarray(TRIAL.kept), setting),
      hidden: new Likelihoods(row.subarray(TRIAL.hidden), kind),
      sample: row[TRIAL.sample],
    };
  });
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
    rows.set(posteriors.subarray(3 * site, 3 * site + 3), at + PROBE.posterior);
    rows.set(own.subarray(3 * site, 3 * site + 3), at + PROBE.own);
    rows[at + PROBE.call] = calls?.[site] ?? NO_CALL;
    rows[at + PROBE.ploidy] = window.ploidy[sample];
  });
}

/** One final genotype. */
export interface Probe {
  readonly posterior: Float32Array;
  readonly own: Float32Array;
  /** The call of the input that stands, or `NO_CALL`. */
  readonly call: number;
  readonly ploidy: number;
}

/** `[site][sample that has the contig]` */
export function unpackProbes({ columns, rows }: Omit<Probes, 'sites'>): Probe[][] {
  return Array.from({ length: rows.length / Math.max(1, columns) / PROBE.width }, (_, site) =>
    Array.from({ length: columns }, (_, column) => {
      const at = (site * columns + column) * PROBE.width;
      return {
        posterior: rows.subarray(at + PROBE.posterior, at + PROBE.posterior + 3),
        own: rows.subarray(at + PROBE.own, at + PROBE.own + 3),
        call: rows[at + PROBE.call],
        ploidy: rows[at + PROBE.ploidy],
      };
    }).filter(({ ploidy }) => ploidy > 0),
  );
}
