import type { CommandRunSummary } from '@weft/core';
import * as engine from '@weft/engine';
import type { RunListeners } from '@weft/engine';
import { locateCommand } from './plugins/find.ts';
import { checkReviewFiles, prepareImpute, reviewRun } from './review.ts';
import type { CommandSettings, ImputeResult, ImputeSettings } from './settings.ts';
import { VERSION } from './version.ts';

/** Does what `weft impute` does: from files to a file, on worker threads. */
export async function impute(settings: ImputeSettings, listeners: RunListeners = {}): Promise<ImputeResult> {
  const { request, review } = await prepareImpute(settings);
  const done = await engine.impute(request, listeners);
  return { ...done, ...(await reviewRun(done, review, listeners.warn)) };
}

/** Does what `weft errors`, `weft ancestry` or a third party's command does. */
export async function runCommand(
  settings: CommandSettings,
  listeners: RunListeners = {},
): Promise<CommandRunSummary> {
  const { report, summary, ...request } = settings;
  checkReviewFiles(settings);
  const plugin = await locateCommand(request.command, request.plugin);
  const done = await engine.runCommand(
    { ...request, plugin, mosaics: report !== undefined, version: VERSION },
    listeners,
  );
  const { outputs } = await reviewRun(
    done,
    { report, summary, commandLine: request.commandLine },
    listeners.warn,
  );
  return { ...done, outputs };
}
