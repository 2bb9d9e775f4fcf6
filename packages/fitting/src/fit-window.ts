import { deriveSeed, range, sum, type Model, type Options, type Window } from '@weft/core';
import { decodeBlocks } from './decode.ts';
import { addTallies, meanLogLikelihood, type HeldOutTally } from './held-out/score.ts';
import { holdOut, type Split } from './held-out/split.ts';
import { createContext, type Listeners, type OpenRunner } from './runner.ts';

/** How to fit one window. */
export interface FitSettings extends Listeners {
  /** Resolved, and with no `auto` left. */
  readonly options: Options;
  readonly seed: number;
  readonly starts: number;
}

/** One window's fitted model, as plain data. */
export interface WindowFit {
  /** The parameters whose posteriors are averaged: one set for each start, unless the model combines them. */
  readonly fits: readonly unknown[];
  readonly heldOut: HeldOutTally;
}

/** One sample in this many is tested, so a fit loses 2.5% of its evidence. Decoding has all of it. */
const TEST_EVERY = 4;
const MOST_TESTED = 256;
/** The part of the progress that the starts take when a `combine` follows. */
const STARTS_SHARE = 0.7;

/** Fits `model` to a window, and checks the fit on evidence that it did not see. */
export function fitWindow(
  model: Model,
  window: Window,
  open: OpenRunner,
  settings: FitSettings,
): Promise<WindowFit> {
  const count = model.holdOut === false ? 0 : window.samples.length;
  const stride = Math.max(TEST_EVERY, Math.ceil(count / MOST_TESTED));
  const tested = range(0, count).filter((sample) => sample % stride === 0);
  const split =
    count > 0
      ? holdOut(window, tested, deriveSeed(settings.seed, 'hold out'))
      : { training: window, hidden: [] };
  return fitSplit(model, split, open, settings);
}

/** Runs every start on the training window, combines them, and scores the result on what was hidden. */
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
  async function tally(fits: readonly unknown[]): Promise<HeldOutTally> {
    const request = { fits, options, seed: deriveSeed(settings.seed, 'score') };
    const scoring = blocks.map((block) =>
      runner('score', { ...request, hidden: block.flatMap((sample) => bySample.get(sample) ?? []) }),
    );
    return addTallies(await Promise.all(scoring));
  }

  const fits = await Promise.all(range(0, starts).map(fitStart));
  if (!model.combine) return { fits, heldOut: await tally(fits) };

  const scored = new Map<unknown, HeldOutTally>();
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
      return meanLogLikelihood(result);
    },
  });
  return { fits: [combined], heldOut: scored.get(combined) ?? (await tally([combined])) };
}
