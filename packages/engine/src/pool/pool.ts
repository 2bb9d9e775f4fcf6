import { fileURLToPath } from 'node:url';
import { WeftError, type Warn } from '@weft/core';
import { Piscina } from 'piscina';
import { collectGarbage } from './collect.ts';
import { COLLECT_BYTES, unpackError, type TaskMessage, type TaskReply } from './messages.ts';
import { share, type Shared } from './share.ts';
import { idleTask, type Task } from './task.ts';

/** The parts into which a run's time is split. */
export type Phase = 'reading' | 'fitting' | 'writing';

/** A worker must be built JavaScript, so the sources, as tests run them, use the bundle's. */
const WORKER = fileURLToPath(
  new URL(
    import.meta.url.endsWith('.ts') ? '../../../../dist/weft-worker.js' : './weft-worker.js',
    import.meta.url,
  ),
);

/** Tasks keep their data in typed arrays, so a larger nursery would only add to each thread's memory. */
const NURSERY_MEGABYTES = 12;

/** What the work on a window needs of the threads: a {@link Pool}, or one thread that stands in for it. */
export type Threads = Pick<Pool, 'threads' | 'run' | 'sharing' | 'release' | 'tidy'>;

/** The worker threads of one process. */
export class Pool {
  /** The time that workers have spent in each phase. */
  readonly busyMilliseconds: Record<Phase, number> = { reading: 0, fitting: 0, writing: 0 };
  readonly #warn: Warn;
  readonly #live = new Map<number, number>();
  #threads: number;
  #piscina?: Piscina;
  #failure?: Error;
  #nextId = 0;
  #released = 0;
  #collected = 0;

  constructor(threads: number, warn: Warn) {
    this.#threads = threads;
    this.#warn = warn;
  }

  get threads(): number {
    return this.#threads;
  }

  /** Starts the threads now, so that they load while this one does something else. */
  start(): Piscina {
    if (this.#failure) throw this.#failure;
    this.#piscina ??= new Piscina({
      filename: WORKER,
      minThreads: this.#threads,
      maxThreads: this.#threads,
      recordTiming: false,
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MEGABYTES },
    }).on('error', (cause: Error) => void this.stop(died('between two tasks', cause)));
    return this.#piscina;
  }

  /** Replaces the threads, which also frees all that they held. No task may be running. */
  async restart(threads: number): Promise<void> {
    const old = this.#piscina;
    [this.#piscina, this.#threads] = [undefined, threads];
    await old?.destroy();
  }

  /** Ends the threads. Tasks that are waiting, and any later ones, fail with `reason`. */
  async stop(reason: Error = new WeftError('The run is over.')): Promise<void> {
    this.#failure ??= reason;
    await this.restart(this.#threads);
  }

  /** Runs a task on a worker. `doing` completes the sentence "A worker thread died ...". */
  async run<Input, Output>(
    { name }: Task<Input, Output>,
    input: NoInfer<Input>,
    { phase, doing }: { readonly phase: Phase; readonly doing: string },
  ): Promise<Output> {
    const message: TaskMessage = { name, input, live: [...this.#live.keys()], released: this.#released };
    let reply: TaskReply;
    try {
      reply = (await this.start().run(message)) as TaskReply;
    } catch (cause) {
      throw (
        this.#failure ?? ((cause as Error).name === 'DataCloneError' ? cause : died(doing, cause as Error))
      );
    }
    this.busyMilliseconds[phase] += reply.milliseconds;
    for (const warning of reply.warnings) this.#warn(warning);
    if (reply.error) throw unpackError(reply.error);
    return reply.output as Output;
  }

  /** Lends `work` a way to share values with the workers, who let go of them when it ends. */
  async sharing<T>(work: (share: <V>(value: V) => Shared<V>) => Promise<T>): Promise<T> {
    const ids: number[] = [];
    try {
      return await work((value) => {
        const shared = share(this.#nextId++, value);
        const bytes = [shared.skeleton, ...shared.arrays].reduce((all, part) => all + part.byteLength, 0);
        this.#live.set(shared.id, bytes);
        ids.push(shared.id);
        return shared;
      });
    } finally {
      for (const id of ids) {
        this.release(this.#live.get(id) ?? 0);
        this.#live.delete(id);
      }
    }
  }

  /** Notes that so much shared memory is, or soon will be, out of use. */
  release(bytes: number): void {
    this.#released += bytes;
  }

  /** Frees what was shared and is no longer in use, if that is enough to be worth a collection. */
  tidy(worthwhile = COLLECT_BYTES): void {
    if (this.#released - this.#collected < worthwhile) return;
    this.#collected = this.#released;
    collectGarbage();
    // Shared memory is freed only when every thread has let go, and an idle one would not.
    for (let i = 0; i < this.#threads; i++) {
      this.run(idleTask, undefined, { phase: 'fitting', doing: 'between two tasks' }).catch(() => undefined);
    }
  }
}

function died(doing: string, cause: Error): WeftError {
  return new WeftError(
    `A worker thread died ${doing}: ${cause.message.replace(/\.$/, '')}. Finished work is kept, ` +
      'and the same command resumes.',
    { cause },
  );
}
