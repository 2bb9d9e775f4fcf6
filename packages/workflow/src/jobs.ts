import { range, sum } from '@weft/core';
import type { JobCost, JobOutline } from '@weft/engine';
import type { PlannedJob } from './plan-file.ts';

/** How large the jobs may be. */
export interface JobSize {
  /** The most threads of a job. */
  readonly threads: number;
  /** The most memory of a job, in bytes. */
  readonly memory: number;
  /** How long a job should run. One batch or window that takes longer is a job by itself. */
  readonly minutes: number;
}

const MEGABYTE = 2 ** 20;
/** A thread costs memory and a warm-up, so it must have this much to do. */
const LEAST_THREAD_SECONDS = 30;
/** Estimates rest on a depth that is guessed from file sizes. */
const MEMORY_MARGIN = 1.25;
/** A node may be slower than the machine that the costs were measured on, and its disk shared. */
const TIME_LIMIT = { factor: 4, extraMinutes: 10 };
/** Scoring and drawing, after the join. */
const REVIEW_BYTES = 100 * MEGABYTE;

/** Cuts items into runs of neighbours, as equal as can be, of about `limit` seconds at most. */
export function groupByTime(seconds: readonly number[], limit: number): number[][] {
  const share = sum(seconds) / Math.ceil(sum(seconds) / limit) || Infinity;
  const groups = new Map<number, number[]>();
  let before = 0;
  for (const [index, own] of seconds.entries()) {
    const group = Math.floor((before + own / 2) / share);
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push(index);
    before += own;
  }
  return [...groups.values()];
}

/** A job with as many threads as are useful and fit in memory. */
function sized(costOn: (threads: number) => JobCost, size: JobSize): Omit<PlannedJob, 'parts' | 'makes'> {
  let threads = Math.min(size.threads, Math.ceil(costOn(1).cpuSeconds / LEAST_THREAD_SECONDS));
  while (threads > 1 && costOn(threads).memoryBytes > size.memory) threads--;
  const { cpuSeconds, memoryBytes, diskBytes } = costOn(threads);
  return {
    threads,
    memoryMb: Math.ceil(Math.min(size.memory, MEMORY_MARGIN * memoryBytes) / MEGABYTE),
    minutes: Math.ceil((TIME_LIMIT.factor * cpuSeconds) / threads / 60) + TIME_LIMIT.extraMinutes,
    cpuSeconds: Math.ceil(cpuSeconds),
    diskBytes: Math.ceil(diskBytes),
  };
}

/** The jobs of each stage. How the work is grouped never changes the records. */
export function jobsOf(outline: JobOutline, size: JobSize, reviewed: boolean): Record<string, PlannedJob[]> {
  const { costs, out, companions = [], imputation, passes, isCommand } = outline;
  const first = imputation ?? outline;
  const grouped = (
    items: readonly { readonly file: string }[],
    costOf: (parts: readonly number[], threads: number) => JobCost,
    mostThreads: (parts: readonly number[]) => number,
  ): PlannedJob[] => {
    const startup = costOf([], 1).cpuSeconds;
    const seconds = range(0, items.length).map((index) => costOf([index], 1).cpuSeconds - startup);
    return groupByTime(seconds, 60 * size.minutes * size.threads).map((parts) => ({
      parts,
      ...sized((threads) => costOf(parts, threads), { ...size, threads: mostThreads(parts) }),
      makes: parts.map((part) => items[part].file),
    }));
  };
  const joinCost = (threads: number): JobCost => {
    const cost = costs.join(threads);
    return { ...cost, memoryBytes: cost.memoryBytes + (reviewed ? REVIEW_BYTES : 0) };
  };
  const alone = (costOn: (threads: number) => JobCost, makes: readonly string[]) => [
    { parts: [], ...sized(costOn, size), makes },
  ];
  const byWindows = ({ costs }: JobOutline, windows: readonly { readonly file: string }[]) =>
    grouped(
      windows,
      (parts, threads) => costs.windows(parts, threads),
      () => size.threads,
    );
  const ofPasses = passes.flatMap(({ windows, result }, i) => [
    [`pass${i + 1}`, byWindows(outline, windows)] as const,
    [`merge${i + 1}`, alone((threads) => costs.join(threads), [result])] as const,
  ]);
  return {
    // A batch is read by one thread.
    extract: grouped(
      first.batches,
      (parts, threads) => first.costs.extract(parts, threads),
      (parts) => Math.min(size.threads, parts.length),
    ),
    tune: first.tuning ? alone((threads) => first.costs.tune(threads), [first.tuning]) : [],
    impute: first.isCommand ? [] : byWindows(first, first.windows),
    ...(imputation && {
      gather: alone((threads) => imputation.costs.gather(threads), [imputation.out, imputation.genotypes]),
    }),
    ...Object.fromEntries(ofPasses),
    ...(isCommand && { analyse: byWindows(outline, outline.windows) }),
    join: alone(joinCost, [out, ...companions]),
  };
}
