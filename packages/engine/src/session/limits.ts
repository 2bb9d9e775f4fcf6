import { availableParallelism, totalmem } from 'node:os';
import { countOf, UsageError, WeftError, type Warn } from '@weft/core';
import type { Resources } from '../request.ts';
import { cgroupLimits, openFileLimit } from './system.ts';

/** What a process will use at most. */
export interface Limits {
  readonly threads: number;
  readonly memory: number;
  /** Whether the memory is the user's budget, and not all that the machine has. */
  readonly budgeted: boolean;
}

export const MOST_SAMPLES = 1_000_000;
export const MOST_STARTS = 1000;
const MOST_THREADS = 1024;

/** Node with weft loaded, and the garbage that it leaves between collections. */
const PROCESS_BYTES = 100 * 2 ** 20;
/** The same of a worker thread, before any work. */
export const THREAD_BYTES = 35 * 2 ** 20;

/** A worker's event loop, and the alignments, index, FASTA, scratch and output that a task has open. */
const DESCRIPTORS = { process: 64, thread: 12 };

export function limitsOf({ threads, memory }: Resources, warn: Warn): Limits {
  checkWhole('--threads', threads, 1, MOST_THREADS);
  if (memory !== undefined && !(memory > 0)) throw new UsageError('--memory must be a size, such as 4G.');
  const cgroup = cgroupLimits();
  const asked = threads ?? Math.min(availableParallelism(), cgroup.cores);
  const byFiles = Math.max(1, Math.floor((openFileLimit() - DESCRIPTORS.process) / DESCRIPTORS.thread));
  if (asked > byFiles) warn(`The limit on open files (ulimit -n) allows ${byFiles} threads, not ${asked}.`);
  const bytes = memory ?? Math.min(totalmem(), process.constrainedMemory() || Infinity, cgroup.memory);
  // Leaves room for the least that the threads will be given to do.
  const byMemory = Math.max(1, Math.floor((bytes - PROCESS_BYTES) / (1.5 * THREAD_BYTES)));
  return { threads: Math.min(asked, byFiles, byMemory), memory: bytes, budgeted: memory !== undefined };
}

/** Throws unless a value that was given is a whole number within bounds. */
export function checkWhole(flag: string, value: number | undefined, least: number, most = Infinity): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least && value <= most)) return;
  const bounds = most === Infinity ? `from ${least}` : `from ${least} to ${countOf(most)}`;
  throw new UsageError(`${flag} must be a whole number ${bounds}, not ${value}.`);
}

/** The memory that a stage needs. */
export interface Demand {
  /** What needs it, to begin a sentence. */
  readonly subject: string;
  /** What else than more memory would help. */
  readonly remedy: string;
  /** For the process, besides {@link PROCESS_BYTES}. */
  readonly fixedBytes: number;
  /** For each thread, besides {@link THREAD_BYTES}. */
  readonly threadBytes: number;
  /** For each window that is being worked on. */
  readonly windowBytes: number;
}

/** The peak memory of a process that meets `demand`. */
export function peakOf(
  { fixedBytes, threadBytes, windowBytes }: Demand,
  threads: number,
  windows = 1,
): number {
  return Math.ceil(
    PROCESS_BYTES + fixedBytes + threads * (THREAD_BYTES + threadBytes) + windows * windowBytes,
  );
}

/** The most threads that fit the limits, and then the most windows at a time. It throws if not even one does. */
export function fitWithin(demand: Demand, { threads, memory, budgeted }: Limits) {
  const least = peakOf(demand, 1);
  if (least > memory) {
    const [limit, more] = budgeted
      ? [`--memory is ${sizeOf(memory)}`, 'Raise --memory']
      : [`this machine has ${sizeOf(memory)}`, 'Use a larger machine'];
    throw new WeftError(
      `${demand.subject} needs about ${sizeOf(least)} of memory, but ${limit}. ${more}, or ${demand.remedy}.`,
    );
  }
  const fitting = Math.min(threads, 1 + Math.floor((memory - least) / (THREAD_BYTES + demand.threadBytes)));
  // Overlap only fills idle moments, so it may not take the whole of a machine that others may be using.
  const spare = (budgeted ? memory : memory / 2) - peakOf(demand, fitting);
  return { threads: fitting, windows: 1 + Math.max(0, Math.floor(spare / Math.max(1, demand.windowBytes))) };
}

/** An amount of memory as `--memory` takes it, rounded up. */
function sizeOf(bytes: number): string {
  const megabytes = Math.ceil(bytes / 2 ** 20);
  return megabytes < 10_000 ? `${megabytes}M` : `${Math.ceil(megabytes / 1024)}G`;
}
