import { deriveSeed, range, sum, type Model, type Options, type Window } from '@weft/core';
import { decodeBlocks } from './decode.ts';
import { JUDGING_PREDICTIONS, leavesLittleToGain, type SitePrediction } from './held-out/doubt.ts';
import { addTallies, meanLogLikelihood, type HeldOutResult, type HeldOutTally } from './held-out/score.ts';
import { HIDDEN_SHARE, holdOut, type Hidden, type Split } from './held-out/split.ts';
import { createContext, type Listeners, type OpenRunner } from './runner.ts';

/** How to fit one window. */
export interface FitSettings extends Listeners {
  /** Resolved, and with no `auto` left. */
  readonly options: Options;
  readonly seed: number;
  readonly starts: number;
  /** Whether `starts` is only the most, for a model that has `isSettled`. */
  readonly mayStopEarly?: boolean;
  /** About how many predictions of hidden evidence are wanted; none unless given. */
  readonly predictions?: number;
  /** Whether other fits will check the model, so that this one may see all the evidence. */
  readonly isCheckedApart?: boolean;
}

/** One window's fitted model, as plain data. */
export interface WindowFit {
  /** The parameters whose posteriors are averaged: one set for each start, unless the model combines them. */
  readonly fits: readonly unknown[];
  /** How many starts were made. */
  readonly starts?: number;
  readonly heldOut: HeldOutTally;
  readonly predictions: readonly SitePrediction[];
}

/** One sample in this many is tested, so a fit loses 2.5% of its evidence. Decoding has all of it. */
const TEST_EVERY = 4;
export const TESTED_SHARE = HIDDEN_SHARE / TEST_EVERY;
const MOST_TESTED = 256;
/** Predictions come with frequencies from at least so many samples, if there are that many. */
const LEAST_DECODED = 32;
/** The part of the progress that the starts take when a `combine` follows. */
const STARTS_SHARE = 0.7;

/** Fits `model` to a window, and checks the fit on evidence that it did not see. */
export function fitWindow(
  model: Model,
  window: Window,
  open: OpenRunner,
  settings: FitSettings,
): Promise<WindowFit> {
  // A model with several starts has luck, of which another fit says nothing; and a `combine` needs held-out evidence.
  const seesAll = settings.isCheckedApart && (model.starts ?? 1) === 1 && !model.combine;
  const tested = seesAll ? [] : testedSamples(model, window, settings.options, TEST_EVERY);
  if (tested.length === 0) return fitSplit(model, { training: window, hidden: [] }, open, settings);
  const { training, hidden } = holdOut(window, tested, deriveSeed(settings.seed, 'hold out'));
  const others = range(0, window.samples.length).filter((sample) => !tested.includes(sample));
  const decoded = others
    .slice(0, settings.predictions ? Math.max(0, LEAST_DECODED - tested.length) : 0)
    .map((sample): Hidden => ({ sample, sites: new Uint32Array(), likelihoods: new Float32Array() }));
  return fitSplit(model, { training, hidden: [...hidden, ...decoded] }, open, settings);
}

/** One sample in `every`, or fewer of a large cohort, but for those that the model cannot spare. */
export function testedSamples(model: Model, window: Window, options: Options, every: number): number[] {
  const count = model.holdOut === false ? 0 : window.samples.length;
  const spared = new Set(count > 0 ? model.spared?.(window, options) : []);
  const stride = Math.max(every, Math.ceil((count - spared.size) / MOST_TESTED));
  return range(0, count).filter((sample) => sample % stride === 0 && !spared.has(sample));
}

/** Joins the results of all blocks, which hold so many samples. */
function joinResults(results: readonly HeldOutResult[], samples: number): Omit<WindowFit, 'fits'> {
  const frequencyAt = (site: number) =>
    results.reduce((total, { dosages }) => total + dosages[site], 0) / (2 * samples);
  return {
    heldOut: addTallies(results),
    predictions: results.flatMap(({ predictions }) =>
      predictions.map((prediction) => Object.assign(prediction, { frequency: frequencyAt(prediction.site) })),
    ),
  };
}

/** Runs the starts on the training window, combines them, and scores the result on what was hidden. */
export async function fitSplit(
  model: Model,
  { training, hidden }: Split,
  open: OpenRunner,
  settings: FitSettings,
): Promise<WindowFit> {
  const { options, starts, warn, progress } = settings;
  const runner = open(training);
  const share = model.combine ? STARTS_SHARE : 1;
  const done = new Float64Array(starts);

  async function fitStart(start: number): Promise<unknown> {
    const seed = deriveSeed(settings.seed, 'start', start);
    const advance = (fraction: number) => {
      done[start] = fraction;
      progress?.((share * sum(done)) / starts);
    };
    if (model.steps) {
      const context = createContext(model, runner, { options, seed, warn, progress: advance });
      return model.fit(training, { ...context, start, starts });
    }
    const { parameters, warnings } = await runner('fit', { options, seed, start, starts });
    for (const message of warnings) warn?.(message);
    advance(1);
    return parameters;
  }

  const bySample = new Map(hidden.map((own) => [own.sample, own]));
  const blocks = decodeBlocks(model, training, [...bySample.keys()]);
  const observations = sum(hidden.map(({ sites }) => sites.length));
  async function tally(fits: readonly unknown[], predictions = settings.predictions ?? 0) {
    const listed = predictions / Math.max(1, observations);
    const request = { fits, options, listed, seed: deriveSeed(settings.seed, 'score') };
    const scoring = blocks.map((block) =>
      runner('score', { ...request, hidden: block.flatMap((sample) => bySample.get(sample) ?? []) }),
    );
    return joinResults(await Promise.all(scoring), hidden.length);
  }

  const scored = new Map<unknown, Omit<WindowFit, 'fits'>>();
  /** A start that did not settle may be wrong over a stretch too short to show in the hidden evidence, so it gets a second. */
  async function startsAfter(first: unknown): Promise<number> {
    const enough = model.isSettled?.(first) ? 1 : 2;
    if (enough >= starts) return starts;
    const result = await tally([first], Math.max(settings.predictions ?? 0, JUDGING_PREDICTIONS));
    if (settings.predictions) scored.set(first, result);
    return leavesLittleToGain(result.predictions) ? enough : starts;
  }
  const mayStop = settings.mayStopEarly && model.isSettled && observations >= JUDGING_PREDICTIONS / 4;
  const fits = await Promise.all(range(0, mayStop ? 1 : starts).map(fitStart));
  if (mayStop) fits.push(...(await Promise.all(range(1, await startsAfter(fits[0])).map(fitStart))));
  const made = { starts: fits.length };
  if (!model.combine)
    return { fits, ...made, ...((fits.length === 1 && scored.get(fits[0])) || (await tally(fits))) };

  const combined = await model.combine(fits, training, {
    ...createContext(model, runner, {
      options,
      seed: deriveSeed(settings.seed, 'combine'),
      warn,
      progress: (fraction) => progress?.(share + (1 - share) * fraction),
    }),
    async score(candidate) {
      const result = await tally([candidate]);
      scored.set(candidate, result);
      return meanLogLikelihood(result.heldOut);
    },
  });
  return { fits: [combined], ...made, ...(scored.get(combined) ?? (await tally([combined]))) };
}
