import { setImmediate as nextTurn } from 'node:timers/promises';
import { sum, WeftError, type Elapsed, type Usage, type Warn } from '@weft/core';
import { Pool, type Phase } from '../pool/pool.ts';
import type { Progress, Resources, RunListeners } from '../request.ts';
import { fitWithin, limitsOf, peakOf, type Demand, type Limits } from './limits.ts';
import { threadSeconds } from './system.ts';

const MOST_WARNINGS = 100;
const PHASES = ['reading', 'fitting', 'writing'] as const;

/** What one process has for the stages that it runs: threads, a budget, listeners and a clock. */
export class Session {
  readonly limits: Limits;
  readonly pool: Pool;
  /** What the stages found already done. */
  readonly reused = { samples: 0, windows: 0 };
  readonly #listeners: RunListeners;
  readonly #warnings = new Set<string>();
  readonly #began = clock();
  readonly #threadBegan = threadSeconds();
  readonly #spent = { reading: [0, 0], fitting: [0, 0], writing: [0, 0] };

  /** What each thread may still hold from earlier stages. */
  #threadBytes = 0;

  constructor(resources: Resources, listeners: RunListeners) {
    this.#listeners = listeners;
    this.limits = limitsOf(resources, this.warn);
    this.pool = new Pool(this.limits.threads, this.warn);
  }

  /** Passes on each distinct warning once, up to a limit. */
  readonly warn: Warn = (message) => {
    if (this.#warnings.has(message) || this.#warnings.size >= MOST_WARNINGS) return;
    this.#warnings.add(message);
    this.#listeners.warn?.(message);
    if (this.#warnings.size === MOST_WARNINGS) this.#listeners.warn?.('Further warnings are not shown.');
  };

  get warnings(): string[] {
    return [...this.#warnings];
  }

  /** Gives the function by which each part of a stage tells how far it is. The parts count by their weights. */
  progress(
    stage: Progress['stage'],
    weights: readonly number[] = [1],
  ): (part: number, fraction?: number) => void {
    const total = sum(weights) || 1;
    const fractions = new Float64Array(weights.length);
    let done = 0;
    this.#listeners.progress?.({ stage, fraction: 0 });
    return (part, fraction = 1) => {
      if (!(fraction > fractions[part])) return;
      done += weights[part] * (Math.min(1, fraction) - fractions[part]);
      fractions[part] = Math.min(1, fraction);
      this.#listeners.progress?.({ stage, fraction: Math.min(1, done / total) });
    };
  }

  /** Lets a signal be heard during long work on this thread, and throws if the run was stopped. */
  async breathe(): Promise<void> {
    await nextTurn();
    if (this.#listeners.signal?.aborted) throw stopped();
  }

  /** Gives the pool as many threads as the next stage has memory for, and tells how many windows fit at once. */
  async makeRoom(demand: Demand): Promise<number> {
    const { threads, windows } = fitWithin(demand, this.limits);
    if (threads < this.limits.threads) {
      this.warn(`${demand.subject} has memory for ${threads} of the ${this.limits.threads} threads.`);
    }
    // A thread keeps what its largest task needed, which a budget cannot afford to carry into another stage.
    const carried = threads * this.#threadBytes;
    const isTight = this.limits.budgeted && peakOf(demand, threads) + carried > this.limits.memory;
    if (threads !== this.pool.threads || (isTight && carried > 0)) {
      await this.pool.restart(threads);
      this.#threadBytes = 0;
    }
    const spare = this.limits.memory - peakOf(demand, threads) - threads * this.#threadBytes;
    this.#threadBytes += demand.threadBytes;
    return Math.min(windows, 1 + Math.max(0, Math.floor(spare / Math.max(1, demand.windowBytes))));
  }

  /** Adds the time of `work` to one phase; or, if it is `mixed`, to each as much as the workers were in it. */
  async timed<T>(phase: Phase | 'mixed', work: () => Promise<T>): Promise<T> {
    const before = clock();
    const busyBefore = { ...this.pool.busyMilliseconds };
    const result = await work();
    const spent = clock().map((now, i) => now - before[i]);
    const busy = PHASES.map((each) => this.pool.busyMilliseconds[each] - busyBefore[each]);
    PHASES.forEach((each, p) => {
      const share = phase === 'mixed' ? busy[p] / (sum(busy) || 1) : Number(each === phase);
      spent.forEach((seconds, i) => (this.#spent[each][i] += share * seconds));
    });
    return result;
  }

  usage(): Usage {
    const elapsed = ([cpuSeconds, wallSeconds]: number[]): Elapsed => ({ cpuSeconds, wallSeconds });
    return {
      threads: this.pool.threads,
      reading: elapsed(this.#spent.reading),
      fitting: elapsed(this.#spent.fitting),
      writing: elapsed(this.#spent.writing),
      total: elapsed(clock().map((now, i) => now - this.#began[i])),
      ...(this.#threadBegan && { coordinatingSeconds: (threadSeconds() ?? NaN) - this.#threadBegan }),
      peakMemoryBytes: process.resourceUsage().maxRSS * 1024,
    };
  }
}

/** CPU seconds and wall seconds. */
function clock(): number[] {
  const { user, system } = process.cpuUsage();
  return [(user + system) / 1e6, performance.now() / 1000];
}

const stopped = () =>
  new WeftError('The run was stopped. Finished work is kept, and the same command resumes.');

/** Runs `work` in a new session, whose threads have ended by the time it returns or throws. */
export async function withSession<T>(
  resources: Resources,
  listeners: RunListeners,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const session = new Session(resources, listeners);
  const stop = () => void session.pool.stop(stopped());
  listeners.signal?.addEventListener('abort', stop);
  try {
    await session.breathe();
    return await work(session);
  } finally {
    listeners.signal?.removeEventListener('abort', stop);
    await session.pool.stop();
  }
}
