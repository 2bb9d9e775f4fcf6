import type { Warn } from '@weft/core';
import type { Phase, Threads } from './pool.ts';
import { kept } from './share.ts';

/** Runs tasks on the calling thread, one after another as a worker would, and copies nothing. */
export function thisThread(warn: Warn): Threads & { readonly busyMilliseconds: Record<Phase, number> } {
  const busyMilliseconds = { reading: 0, fitting: 0, writing: 0 };
  let last: Promise<unknown> = Promise.resolve();
  return {
    threads: 1,
    busyMilliseconds,
    run(task, input, { phase }) {
      const result = last.then(async () => {
        const began = performance.now();
        const output = await task.work(input, warn);
        busyMilliseconds[phase] += performance.now() - began;
        return output;
      });
      // After a failure the tasks that wait fail with it, and do not run.
      last = result;
      return result;
    },
    sharing: (work) => work(kept),
    // The pool has the worker collect once the window is done.
    release: () => undefined,
    tidy: () => undefined,
  };
}
