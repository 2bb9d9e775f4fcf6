/**
 * Whole runs from files to files, and single windows in memory.
 *
 * @module weft
 */
export { UsageError, WeftError } from '@weft/core';
export { scoreGenotypes } from '@weft/evaluate';
export { imputeWindow, type WindowResult, type WindowSettings } from './in-memory.ts';
export { findModel, type ModelChoice } from './plugins/find.ts';
export { impute, runCommand } from './run.ts';
export type { CommandSettings, ImputationSettings, ImputeResult, ImputeSettings } from './settings.ts';
export { readWindow, type WindowRequest } from './tools/read-window.ts';
export { VERSION } from './version.ts';

// The types that those take and give.
export type {
  AccuracyEstimate,
  CalibrationBin,
  CellSummary,
  CommandRunSummary,
  ContigSummary,
  Convergence,
  Elapsed,
  FindingRow,
  FaultSummary,
  FiguresSummary,
  FillingSummary,
  FindingsSummary,
  FrequencyBin,
  FrequencyScore,
  ImputedSample,
  Mosaic,
  MosaicSegment,
  Region,
  SampleScore,
  SampleSummary,
  Score,
  SitePoint,
  TrackBin,
  TuningSummary,
  Usage,
} from '@weft/core';
export type { CellRequest, Keep, PanelRequest, Progress, RunListeners } from '@weft/engine';
export type { ScoreRequest } from '@weft/evaluate';
export type { ReadFilters } from '@weft/reads';
