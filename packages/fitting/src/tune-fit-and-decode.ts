import {
  range,
  resolveOptions,
  type Model,
  type Options,
  type Posteriors,
  type Wanted,
  type Warn,
  type Window,
} from '@weft/core';
import { decodeFits, GENOTYPES_ONLY } from './decode.ts';
import { fitWindow, type WindowFit } from './fit-window.ts';
import { localRunner, type Listeners } from './runner.ts';
import { tuneOptions, type Tuning } from './tune.ts';

/** How to impute a window that is already in memory. */
export interface ImputeWindowSettings extends Listeners {
  readonly options?: Readonly<Record<string, unknown>>;
  readonly seed?: number;
  readonly starts?: number;
  readonly wanted?: Partial<Wanted>;
}

/** The posteriors of every sample of a window, and the fit behind them. */
export interface ImputedWindow extends WindowFit {
  readonly posteriors: Posteriors;
  readonly tuning: Tuning;
}

function warnOfFindings(model: Model, window: Window, { fits }: WindowFit, options: Options, warn: Warn) {
  if (!model.summarise) return;
  const { sites, samples } = window;
  const core = { from: 0, to: sites.positions.length };
  const diagnosis = model.diagnose?.(fits[0], window, options);
  const { doubt } = model.summarise([{ diagnosis, sites, core }], { options, samples, warn });
  if (doubt) warn(`${doubt.reason} ${doubt.remedy}`);
}

/** Tunes, fits and decodes one window on the calling thread. */
export async function tuneFitAndDecode(
  model: Model,
  window: Window,
  { seed = 1, ...settings }: ImputeWindowSettings = {},
): Promise<ImputedWindow> {
  const open = (part: Window) => localRunner(model, part);
  const tuning = await tuneOptions(model, window, open, {
    options: resolveOptions(model, settings.options),
    seed,
  });
  const { options } = tuning;
  const fit = await fitWindow(model, window, open, {
    ...settings,
    options,
    seed,
    starts: settings.starts ?? model.starts ?? 1,
    mayStopEarly: settings.starts === undefined,
  });
  if (settings.warn) warnOfFindings(model, window, fit, options, settings.warn);
  const samples = range(0, window.samples.length);
  const wanted = { ...GENOTYPES_ONLY, ...settings.wanted };
  return {
    ...fit,
    tuning,
    posteriors: decodeFits(model, fit.fits, window, { samples, options, seed, wanted }),
  };
}
