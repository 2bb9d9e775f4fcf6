import { collectGarbage } from './collect.ts';
import { COLLECT_BYTES, packError, type TaskMessage, type TaskReply } from './messages.ts';
import { closeAllBut } from './share.ts';
import { idleTask, type Task } from './task.ts';

/** Gives what piscina calls on a worker thread, for each task. */
export function serve(tasks: readonly Task<never, unknown>[]): (message: TaskMessage) => Promise<TaskReply> {
  const byName = Object.fromEntries([idleTask, ...tasks].map((task) => [task.name, task]));
  let collected = 0;
  return async ({ name, input, live, released }) => {
    const began = performance.now();
    closeAllBut(live);
    if (released - collected >= COLLECT_BYTES) {
      collected = released;
      collectGarbage();
    }
    const warnings: string[] = [];
    let outcome;
    try {
      outcome = { output: await byName[name].work(input as never, (message) => warnings.push(message)) };
    } catch (error) {
      outcome = { error: packError(error) };
    }
    return { ...outcome, warnings, milliseconds: performance.now() - began };
  };
}
