import type { Options, Sites, Span } from '@weft/core';
import { MODEL } from './records/kinds.ts';
import { readRecords, type Stored } from './records/record-file.ts';

/** What a saved model is a model of. */
export interface SavedModelInfo {
  readonly plugin: string;
  readonly model: string;
  readonly parametersVersion: number;
  /** Those of the fit, with `auto` replaced, and a file's text in place of its path. */
  readonly options: Options;
  readonly seed: number;
  readonly starts: number;
}

/** One window of a saved model. Its sites are the record `sites/N`, and its parameters `fits/N`. */
export interface SavedWindow {
  readonly span: Span;
  readonly core: Span;
  readonly contig: string;
  /** The positions of the first and last site of its core. */
  readonly start: number;
  readonly end: number;
}

/** The record `model`. */
export interface SavedModelHead extends SavedModelInfo {
  readonly windows: readonly SavedWindow[];
}

/** The record `sites/N`. */
export interface SavedSites {
  readonly sites: Sites;
  readonly centimorgans?: Float64Array;
}

/** A saved model, with the key that its file has now. */
export interface SavedModel extends SavedModelHead {
  readonly stored: Stored;
}

export function openSavedModel(path: string): SavedModel {
  return readRecords(MODEL, { path }, (file) => ({
    ...(file.value('model') as SavedModelHead),
    stored: { path, key: file.key },
  }));
}

/** Tells which model of which plugin a file of `--save-model` holds, and how it was fitted. */
export function savedModelInfo(path: string): SavedModelInfo {
  const { plugin, model, parametersVersion, options, seed, starts } = openSavedModel(path);
  return { plugin, model, parametersVersion, options, seed, starts };
}

export function loadSavedFits(stored: Stored, window: number): readonly unknown[] {
  return readRecords(MODEL, stored, (file) => file.value(`fits/${window}`) as unknown[]);
}

/** What the fit allowed for. A model of release 0.1.0 has no such record. */
export function loadSavedRecord(stored: Stored, name: `allowances/${number}`): unknown {
  return readRecords(MODEL, stored, (file) => (file.has(name) ? file.value(name) : undefined));
}

export function loadSavedSites(stored: Stored, window: number): SavedSites {
  return readRecords(MODEL, stored, (file) => file.value(`sites/${window}`) as SavedSites);
}
