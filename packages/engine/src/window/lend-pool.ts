import type { Window } from '@weft/core';
import { localRunner, type Runner, type Tasks } from '@weft/fitting';
import { analysisOf, pluginWork, type Assignment } from '../job/assignment.ts';
import { blaming } from '../plugins/blame.ts';
import type { Threads } from '../pool/pool.ts';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';

/** One call of a {@link Runner}, on its way to a worker. */
export interface PluginTask {
  readonly assignment: Assignment;
  readonly window: Shared<Window>;
  readonly kind: keyof Tasks;
  readonly input: Tasks[keyof Tasks]['input'];
}

async function runPluginTask({ assignment, window, kind, input }: PluginTask): Promise<unknown> {
  const runner = localRunner(await analysisOf(assignment), open(window));
  return blaming(assignment.plugin, assignment.place, () => runner(kind, input));
}

export const pluginTask = defineTask('plugin', runPluginTask);

/**
 * Runs a plugin's code on this thread, with runners that are backed by the pool. A task that fails ends `work`
 * from outside, and its own promise never settles: a plugin that starts many steps and awaits them in turn would
 * else leave rejections that nothing handles, and those end the process.
 */
export function lendPool<T>(
  pool: Threads,
  assignment: Assignment,
  work: (open: (window: Window) => Runner) => Promise<T>,
): Promise<T> {
  const label = pluginWork(assignment);
  return pool.sharing(
    (share) =>
      new Promise<T>((resolve, reject) => {
        let failed = false;
        function openRunner(local: Window): Runner {
          const window = share(local);
          return (kind, input) =>
            new Promise((answer) => {
              if (failed) return;
              pool.run(pluginTask, { assignment, window, kind, input }, label).then(
                (output) => answer(output),
                (error: Error) => {
                  failed = true;
                  blaming(assignment.plugin, assignment.place, () => Promise.reject(error)).catch(reject);
                },
              );
            });
        }
        blaming(assignment.plugin, assignment.place, () => work(openRunner)).then(resolve, reject);
      }),
  );
}
