import type { Warn } from '@weft/core';
import { collectGarbage } from './pool/collect.ts';
import { COLLECT_BYTES, packError, type TaskMessage, type TaskReply } from './pool/messages.ts';
import { closeAllBut } from './pool/share.ts';
import { TASKS } from './tasks.ts';

let collected = 0;

/** What piscina calls on a worker thread, for each task. */
export default async function runTask({ name, input, live, released }: TaskMessage): Promise<TaskReply> {
  const began = performance.now();
  closeAllBut(live);
  if (released - collected >= COLLECT_BYTES) {
    collected = released;
    collectGarbage();
  }
  const warnings: string[] = [];
  const task = TASKS[name as keyof typeof TASKS] as (input: unknown, warn: Warn) => unknown;
  let outcome;
  try {
    outcome = { output: await task(input, (message) => warnings.push(message)) };
  } catch (error) {
    outcome = { error: packError(error) };
  }
  return { ...outcome, warnings, milliseconds: performance.now() - began };
}
