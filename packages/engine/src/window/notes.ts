// What decoding notes of each sample besides its genotypes. The workers write it into memory that they share.
import { sharedArray, type Posteriors, type Span, type Window } from '@weft/core';
import { probeSample, type Probes } from '@weft/fitting';
import { FOREIGN_SHARES } from '@weft/reads';
import { ploidyOf } from '@weft/store';
import { callThresholdOf } from '../job/job.ts';
import type { Allowances } from '../screen/allowances.ts';
import { isScreened } from '../screen/screen.ts';
import { MOST_SKETCHED_SAMPLES, sketchSample, type Sketch } from '../summary/duplicates.ts';
import { countFilling, emptyFilling, type FillingTally } from '../summary/filling.ts';
import { allocateProbes } from './check.ts';
import type { ImputeRun } from './window-run.ts';

/** All is by the cohort's samples. */
export interface BlockNotes {
  readonly probes: Probes;
  readonly probeColumns: ReadonlyMap<number, number>;
  /** At the sites of the probes. */
  readonly sketch?: Sketch;
  /** `[sample][share]` */
  readonly foreign?: Float32Array;
  readonly ploidy: Uint8Array;
  readonly callThreshold: number;
}

export function allocateNotes(run: ImputeRun, { sites, gauge }: Allowances): BlockNotes {
  const { job, planned } = run;
  const { length } = job.cohort.samples;
  const { probes, columnOf } = allocateProbes(run, sites?.filters);
  const bytes = () => sharedArray(Uint8Array, probes.sites.length * length);
  const ploidy = sharedArray(Uint8Array, length);
  ploidy.set(ploidyOf(job.cohort, planned));
  return {
    probes,
    probeColumns: columnOf,
    ...(isScreened(job) &&
      length <= MOST_SKETCHED_SAMPLES && { sketch: { dosages: bytes(), variances: bytes() } }),
    ...(sites && gauge && { foreign: sharedArray(Float32Array, length * FOREIGN_SHARES.length) }),
    ploidy,
    callThreshold: callThresholdOf(job),
  };
}

/** Notes what the model believes of a block of the window's `samples`, before any `calls` take the place of that. */
export function noteBlock(
  { probes, probeColumns, sketch, foreign, ploidy, callThreshold: threshold }: BlockNotes,
  {
    window,
    posteriors: { probabilities },
    logs,
  }: { window: Window; posteriors: Posteriors; logs?: Float64Array[] },
  block: { samples: readonly number[]; firstSample: number; core: Span; calls?: Int8Array },
): FillingTally {
  const siteCount = window.sites.positions.length;
  const filling = emptyFilling();
  block.samples.forEach((sample, row) => {
    const inCohort = block.firstSample + sample;
    const posteriors = probabilities.subarray(3 * row * siteCount, 3 * (row + 1) * siteCount);
    const calls = block.calls?.subarray(sample * siteCount, (sample + 1) * siteCount);
    const column = probeColumns.get(inCohort);
    if (sketch) sketchSample(sketch, probes.sites, inCohort, ploidy[inCohort] > 0 ? posteriors : undefined);
    if (ploidy[inCohort] === 0) return;
    if (column !== undefined && probes.sites.length > 0)
      probeSample(probes, column, window, { sample, posteriors, calls });
    if (calls) countFilling(filling, { calls, posteriors, threshold }, block.core);
    if (logs) foreign?.set(logs[row], inCohort * FOREIGN_SHARES.length);
  });
  return filling;
}
