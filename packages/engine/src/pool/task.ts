import type { Warn } from '@weft/core';

/** Work for a worker thread, which finds it by its name. It takes and gives plain data. */
export interface Task<Input, Output> {
  readonly name: string;
  readonly work: (input: Input, warn: Warn) => Output | Promise<Output>;
}

/** A worker can run it once it is among those that `serve` is given. */
export function defineTask<Input, Output>(
  name: string,
  work: Task<Input, Output>['work'],
): Task<Input, Output> {
  return { name, work };
}

/** Wakes a thread, so that it lets go of what is no longer shared. */
export const idleTask = defineTask('idle', () => undefined);
