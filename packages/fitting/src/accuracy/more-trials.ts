import { clamp, deriveSeed, type Model, type Window } from '@weft/core';
import { fitSplit, testedSamples, type FitSettings, type WindowFit } from '../fit-window.ts';
import { claimedDoubt, type SitePrediction } from '../held-out/doubt.ts';
import { addTallies } from '../held-out/score.ts';
import { holdOut } from '../held-out/split.ts';
import type { OpenRunner } from '../runner.ts';

/** A run wants so many trials: the more, the less sure its posteriors are. With 8,000 an r² of 0.5 is good to 0.02. */
export const TRIALS = { least: 1500, most: 8000, perUncertainty: 40_000 };
const MOST_FOLDS = 5;
/** Another fit doubles the cost of a run, and from this share of the trials it narrows their error by little over a third. */
const NOT_WORTH_A_FIT = 0.4;

function trialsWanted(predictions: readonly SitePrediction[]): number {
  return clamp(TRIALS.perUncertainty * claimedDoubt(predictions) || 0, TRIALS.least, TRIALS.most);
}

/**
 * A small run holds out too little to be judged by. So its window, which is `share` of the run, is fitted again with
 * a tenth of every sample's evidence hidden, until there are enough `known` predictions. The result is not touched.
 */
export async function morePredictions(
  model: Model,
  window: Window,
  open: OpenRunner,
  { options, starts, seed, predictions }: FitSettings,
  {
    known,
    share,
    counts,
  }: { known: readonly SitePrediction[]; share: number; counts: (prediction: SitePrediction) => boolean },
): Promise<Omit<WindowFit, 'fits'>> {
  const tested = testedSamples(model, window, options, 1);
  let all = [...known];
  let heldOut = addTallies([]);
  if (all.length >= share * Math.max(TRIALS.least, NOT_WORTH_A_FIT * trialsWanted(all)))
    return { heldOut, predictions: all };
  for (
    let fold = 0;
    fold < MOST_FOLDS && tested.length > 0 && all.length < share * trialsWanted(all);
    fold++
  ) {
    const split = holdOut(window, tested, deriveSeed(seed, 'check'), fold);
    const fit = await fitSplit(model, split, open, {
      options,
      starts,
      predictions,
      seed: deriveSeed(seed, 'check', fold),
    });
    all = all.concat(fit.predictions.filter(counts));
    heldOut = addTallies([heldOut, fit.heldOut]);
  }
  return { heldOut, predictions: all };
}
