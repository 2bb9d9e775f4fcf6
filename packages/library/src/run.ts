import type { CommandRunSummary } from '@weft/core';
import * as engine from '@weft/engine';
import type { RunListeners } from '@weft/engine';
import { prepareCommand, prepareImpute, reviewRun } from './review.ts';
import type { CommandSettings, ImputeResult, ImputeSettings } from './settings.ts';

/** Does what `weft impute` does: from files to a file, on worker threads. */
export async function impute(settings: ImputeSettings, listeners: RunListeners = {}): Promise<ImputeResult> {
  const { request, review } = await prepareImpute(settings);
  const done = await engine.impute(request, listeners);
  return { ...done, ...(await reviewRun(done, review, listeners.warn)) };
}

/** Does what a plugin's command does, built in or a third party's. */
export async function runCommand(
  settings: CommandSettings,
  listeners: RunListeners = {},
): Promise<CommandRunSummary> {
  const { request, review } = await prepareCommand(settings);
  const done = await engine.runCommand(request, listeners);
  return { ...done, outputs: (await reviewRun(done, review, listeners.warn)).outputs };
}
