import { range, type Analysis } from '@weft/core';
import { analysisOf } from '../job/assignment.ts';
import { isImputation, type Job } from '../job/job.ts';
import { fitWithin, peakOf, type Limits } from '../session/limits.ts';
import {
  combine,
  extractionCost,
  gatherCost,
  joinCost,
  PROCESS_SECONDS,
  windowCosts,
  type Estimate,
} from './costs.ts';

/** Throws if some stage of a job could not keep to the limits, even on one thread. */
export function checkBudget(job: Job, analysis: Analysis, limits: Limits): void {
  const { cohort, windows, options } = job;
  if (windows.length === 0) return;
  fitWithin(combine(windows.map(windowCosts(job, analysis, options))), limits);
  const inputs = cohort.reading?.batches.flatMap((batch) => batch.inputs);
  if (inputs) fitWithin(extractionCost(cohort, inputs), limits);
}

/** What one process is expected to take. */
export interface JobCost {
  readonly cpuSeconds: number;
  /** Its peak, if it is given this as its budget. */
  readonly memoryBytes: number;
  /** What it adds to the disk. */
  readonly diskBytes: number;
}

/** The expected costs of running the stages of a job apart, each as one process of so many threads. */
export interface JobCosts {
  extract(batches: readonly number[], threads: number): JobCost;
  tune(threads: number): JobCost;
  windows(windows: readonly number[], threads: number): JobCost;
  join(threads: number): JobCost;
  /** Of an imputation: its join, and then reading its output for a command. */
  gather(threads: number): JobCost;
}

/** Tuning tries about this many settings, each with one start, on at most this many sites. */
const TRIALS = { count: 8, sites: 2000 };

/** Estimates the stages of a job from what planning knows. The depth is guessed from the sizes of the files. */
export async function estimateJob(job: Job): Promise<JobCosts> {
  const { cohort, windows, options } = job;
  const tuningWindow = isImputation(job) ? job.tuningWindow : undefined;
  const costOf = windowCosts(job, await analysisOf(job.analysis), options);
  const total = (estimates: readonly Estimate[], threads: number): JobCost => {
    const all = estimates.length > 0 ? combine(estimates) : joinCost(job, 0);
    return {
      cpuSeconds: PROCESS_SECONDS + all.cpuSeconds,
      memoryBytes: peakOf(all, threads),
      diskBytes: all.diskBytes,
    };
  };
  const ofWindows = (indices: readonly number[], threads: number) =>
    total(
      indices.map((index) => costOf(windows[index])),
      threads,
    );
  function joining(): Estimate {
    const cost = joinCost(job, ofWindows(range(0, windows.length), 1).diskBytes);
    if (isImputation(job) || windows.length === 0) return cost;
    // A command's tallies are taken to be no larger than its windows, and it holds a total beside the next.
    return { ...cost, windowBytes: 2 * combine(windows.map(costOf)).windowBytes };
  }
  return {
    extract: (batches, threads) =>
      total(
        batches.flatMap((batch) =>
          cohort.reading ? extractionCost(cohort, cohort.reading.batches[batch].inputs) : [],
        ),
        threads,
      ),
    tune(threads) {
      if (tuningWindow === undefined) return total([], threads);
      const window = windows[tuningWindow];
      const share = Math.min(1, TRIALS.sites / (window.span.to - window.span.from));
      const whole = costOf(window);
      return total(
        [{ ...whole, cpuSeconds: (whole.cpuSeconds * share * TRIALS.count) / job.starts, diskBytes: 0 }],
        threads,
      );
    },
    windows: ofWindows,
    join: (threads) => total([joining()], threads),
    gather: (threads) => total([gatherCost(job, joining())], threads),
  };
}
