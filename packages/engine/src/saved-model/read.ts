import { sliceSites, type Options, type Sites } from '@weft/core';
import { ContigSites, parseRegion } from '@weft/formats/sites';
import { relativeTo, type Bounds } from '../plan/bounds.ts';
import { listOf } from '../plan/site-lists.ts';
import type { Allowances } from '../screen/allowances.ts';
import { MODEL } from '../store/kinds.ts';
import { readRecords, type Stored } from '../store/record-file.ts';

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
export interface SavedWindow extends Bounds {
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

/** None in a model of release 0.1.0. */
export function loadSavedAllowances(stored: Stored, window: number): Allowances {
  const name = `allowances/${window}`;
  return readRecords(MODEL, stored, (file) => (file.has(name) ? (file.value(name) as Allowances) : {}));
}

export function loadSavedSites(stored: Stored, window: number): SavedSites {
  return readRecords(MODEL, stored, (file) => file.value(`sites/${window}`) as SavedSites);
}

/** The windows that reach into a region, or all; and their sites, from the first of which their bounds count. */
export function savedWindowsIn({ stored, windows }: SavedModel, text: string | undefined) {
  const names = [...new Set(windows.map(({ contig }) => contig))];
  const region = text === undefined ? undefined : parseRegion(text, names);
  const contigs = new Map<string, { sites: ContigSites; origin: number }>();
  const chosen = windows.flatMap((window, saved) => {
    const { contig, start, end, span, core } = window;
    if (region && (contig !== region.contig || end < region.start || start > region.end)) return [];
    const own = contigs.get(contig) ?? { sites: new ContigSites(contig), origin: span.from };
    contigs.set(contig, own);
    const known = own.origin + own.sites.positions.length - span.from;
    const { positions, ref, alt, ids } = sliceSites(loadSavedSites(stored, saved).sites, {
      from: known,
      to: Infinity,
    });
    positions.forEach((position, i) => own.sites.push(position, ref[i], alt[i], ids?.[i] ?? '.'));
    return { contig, saved, span: relativeTo(own.origin, span), core: relativeTo(own.origin, core) };
  });
  const all = Array.from(contigs.values(), ({ sites }) => sites.trim());
  const positions = all.at(0)?.positions ?? [];
  // The windows reach beyond the region, and want the evidence of all their sites.
  const covered = region && {
    ...region,
    start: positions.at(0) ?? region.start,
    end: positions.at(-1) ?? region.end,
  };
  return { windows: chosen, list: listOf(stored.path, all), region: covered };
}
