/**
 * Whole runs from files to files, and single windows in memory.
 *
 * @module weft
 */
export { UsageError, WeftError } from '@weft/core';
export { readWindow } from '@weft/engine';
export { scoreGenotypes } from '@weft/evaluate';
export { imputeWindow } from '@weft/fitting';
export { findModel, type ModelChoice } from './plugins/find.ts';
export type { ReviewFiles } from './review.ts';
export { impute, runCommand, type CommandSettings, type ImputeResult, type ImputeSettings } from './run.ts';
export { VERSION } from './version.ts';
