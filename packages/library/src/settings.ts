import type { ImputeSummary, Score } from '@weft/core';
import type { CommandRequest, ImputeRequest } from '@weft/engine';
import type { ModelChoice } from './plugins/find.ts';

/** What is written about a run, once its own output is whole. */
export interface ReviewFiles {
  /** A self-contained HTML page; its numbers go beside it as JSON and TSV. */
  readonly report?: string;
  /** A JSON file for the summary. */
  readonly summary?: string;
}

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
