import type { Model, Options, Posteriors, Wanted, Warn, Window } from '@weft/core';
import { tuneFitAndDecode } from '@weft/fitting';

/** How to impute a window that is in memory. */
export interface WindowSettings {
  /** The model's options, by their camel-case names. One of type `file` is the file's text. */
  readonly options?: Readonly<Record<string, unknown>>;
  /** 1 unless given. */
  readonly seed?: number;
  /** The model's own number, unless given. */
  readonly starts?: number;
  /** The optional parts of the posteriors; none unless given. */
  readonly wanted?: Partial<Wanted>;
  readonly warn?: Warn;
}

/** What a model made of a window. */
export interface WindowResult {
  /** Of all samples, in the window's order. */
  readonly posteriors: Posteriors;
  /** The fitted parameters: one set for each start, unless the model combines them. `describe` reads them. */
  readonly fits: readonly unknown[];
  /** The options as used, with `auto` replaced. */
  readonly options: Options;
}

/** Chooses the options that are `auto`, fits and decodes, all on the calling thread. */
export async function imputeWindow(
  model: Model,
  window: Window,
  settings?: WindowSettings,
): Promise<WindowResult> {
  const { posteriors, fits, tuning } = await tuneFitAndDecode(model, window, settings);
  return { posteriors, fits, options: tuning.options };
}
