import type { Window } from '@weft/core';
import { localRunner, type Runner, type Tasks } from '@weft/fitting';
import { labelOf, type Job, type PlannedWindow } from '../plan/job.ts';
import { blaming } from '../plugins/blame.ts';
import { findAnalysis } from '../plugins/load.ts';
import type { Pool } from '../pool/pool.ts';
import { open, type Shared } from '../pool/share.ts';

/** Which plugin works where: what a worker needs to find it, and an error to name it. */
export type Assignment = Job['analysis'] & { readonly place: string };

export function assignmentOf(job: Job, window: PlannedWindow): Assignment {
  return { ...job.analysis, place: `in the window ${labelOf(job, window)}` };
}

/** How the pool accounts for a plugin's task, and words its death. */
export function pluginWork({ plugin, place }: Assignment) {
  return { phase: 'fitting', doing: `while the plugin '${plugin}' worked ${place}` } as const;
}

const analyses = new Map<string, ReturnType<typeof findAnalysis>>();

/** The model or command of an assignment, loaded once on each thread. */
export async function analysisOf({ specifier, kind, name }: Job['analysis']) {
  const key = `${kind} ${name} ${specifier}`;
  const found = analyses.get(key) ?? findAnalysis({ specifier, kind, name });
  analyses.set(key, found);
  return (await found).analysis;
}

/** One call of a {@link Runner}, on its way to a worker. */
export interface PluginTask {
  readonly assignment: Assignment;
  readonly window: Shared<Window>;
  readonly kind: keyof Tasks;
  readonly input: Tasks[keyof Tasks]['input'];
}

export async function runPluginTask({ assignment, window, kind, input }: PluginTask): Promise<unknown> {
  const runner = localRunner(await analysisOf(assignment), open(window));
  return blaming(assignment.plugin, assignment.place, () => runner(kind, input));
}

/**
 * Runs a plugin's code on this thread, with runners that are backed by the pool. A task that fails ends `work`
 * from outside, and its own promise never settles: a plugin that starts many steps and awaits them in turn would
 * else leave rejections that nothing handles, and those end the process.
 */
export function lendPool<T>(
  pool: Pool,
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
              pool.run('plugin', { assignment, window, kind, input }, label).then(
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
