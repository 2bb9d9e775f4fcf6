import type { CommandRunSummary, ImputeSummary, Score } from '@weft/core';
import * as engine from '@weft/engine';
import type { CommandRequest, ImputeRequest, RunListeners } from '@weft/engine';
import { scoreGenotypes } from '@weft/evaluate';
import { locateCommand, locateModel, type ModelChoice } from './plugins/find.ts';
import { checkReviewFiles, checkTruth, sparingOutput, writeReview, type ReviewFiles } from './review.ts';
import { VERSION } from './version.ts';

/** An imputation: the flags of `weft impute`, as data. */
export interface ImputeSettings
  extends Omit<ImputeRequest, 'plugin' | 'model' | 'mosaics' | 'version'>, ModelChoice, ReviewFiles {
  /** True genotypes to score the output against. They never influence it. */
  readonly truth?: string;
}

/** The summary of an imputation, with its score if there was truth. */
export interface ImputeResult extends ImputeSummary {
  readonly score?: Score;
}

/** A run of a plugin's command, such as `errors` or `ancestry`. */
export interface CommandSettings extends Omit<CommandRequest, 'plugin' | 'mosaics' | 'version'>, ReviewFiles {
  /** The package name or the path of the plugin that has the command, if it is not built in. */
  readonly plugin?: string;
}

const ignore = () => undefined;

/** Does what `weft impute` does: from files to a file, on worker threads. */
export async function impute(settings: ImputeSettings, listeners: RunListeners = {}): Promise<ImputeResult> {
  const { truth, report, summary: summaryFile, ...request } = settings;
  const { warn = ignore } = listeners;
  checkReviewFiles(settings);
  if (truth !== undefined) checkTruth(truth);
  const chosen = await locateModel(settings, settings.loadModel);
  const summary = await engine.impute(
    { ...request, ...chosen, mosaics: report !== undefined, version: VERSION },
    listeners,
  );
  const score =
    truth === undefined
      ? undefined
      : await sparingOutput(`${truth} could not be used for scoring`, warn, () =>
          scoreGenotypes({ truth, imputed: request.out, sites: request.sites, region: request.region, warn }),
        );
  const run = { summary, score, command: request.commandLine };
  const written = await writeReview({ report, summary: summaryFile }, run, warn);
  return { ...summary, score, outputs: [...summary.outputs, ...written] };
}

/** Does what `weft errors`, `weft ancestry` or a third party's command does. */
export async function runCommand(
  settings: CommandSettings,
  listeners: RunListeners = {},
): Promise<CommandRunSummary> {
  const { report, summary: summaryFile, ...request } = settings;
  checkReviewFiles(settings);
  const plugin = await locateCommand(request.command, request.plugin);
  const summary = await engine.runCommand(
    { ...request, plugin, mosaics: report !== undefined, version: VERSION },
    listeners,
  );
  const run = { summary, command: request.commandLine };
  const written = await writeReview({ report, summary: summaryFile }, run, listeners.warn ?? ignore);
  return { ...summary, outputs: [...summary.outputs, ...written] };
}
