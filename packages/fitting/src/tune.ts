import {
  clamp,
  deriveSeed,
  flagOf,
  range,
  sum,
  WeftError,
  type Model,
  type Options,
  type Span,
  type Window,
} from '@weft/core';
import { fitSplit } from './fit-window.ts';
import { addTallies, meanLogLikelihood } from './held-out/score.ts';
import { holdOut } from './held-out/split.ts';
import type { Listeners, OpenRunner } from './runner.ts';
import { sliceWindow } from './slice-window.ts';
import { bestTrust, TEMPERING_PREDICTIONS } from './temper.ts';

/** One setting that was tried, and the mean log-likelihood that it gave to held-out evidence. */
export interface Trial {
  readonly changes: Options;
  readonly score: number;
}

/** The outcome of choosing the options that were `auto`. */
export interface Tuning {
  /** All the options, with the choices in place. */
  readonly options: Options;
  readonly chosen: Options;
  readonly trials: readonly Trial[];
}

/** Trials use up to this many sites of the window. */
const TRIAL_SITES = 1600;
/** A second start halves the luck in a score, and shows what averaging does for a setting. */
const TRIAL_STARTS = 2;
/** Only for the progress: a model does not say how many it will ask for. */
const USUAL_TRIALS = 8;

/**
 * A fit that is too sure gains more than others by the further starts of the real run, so a trial is credited with
 * more than its tempering gains. Tuned on the real reads of 30 wild fish.
 */
const TEMPERING_CREDIT = 1.5;

/** The names of the options that are `auto`. */
export function autoOptions(model: Model, options: Options): string[] {
  return Object.entries(model.options ?? {})
    .filter(([name, spec]) => 'auto' in spec && options[name] === 'auto')
    .map(([name]) => name);
}

/** The stretch with the most sites that have evidence, so that a gap is not what is tuned on; the middle if it ties. */
function bestCovered({ evidence, sites }: Window): Span {
  const count = sites.positions.length;
  const length = Math.min(count, TRIAL_SITES);
  const covered = new Uint8Array(count);
  if (evidence.form === 'fragments') for (const site of evidence.sites) covered[site] = 1;
  let best = { from: 0, score: -Infinity };
  for (let from = 0, within = sum(covered.subarray(0, length)); from + length <= count; from++) {
    const score = within - Math.abs(2 * from + length - count) / (2 * count);
    if (score > best.score) best = { from, score };
    within += (covered[from + length] ?? 0) - covered[from];
  }
  return { from: best.from, to: best.from + length };
}

/** Where sites are dense, a few fragments hold all the hidden bases. Tuned on the real reads of 30 wild fish. */
const FOLDS = { most: 4, basesPerFragment: 2, fragments: 15_000 };

function foldsFor({ evidence }: Window): number {
  if (evidence.form !== 'fragments') return 1;
  const fragments = evidence.fragmentOffsets.length - 1;
  const wanted = Math.min(
    evidence.sites.length / fragments / FOLDS.basesPerFragment,
    FOLDS.fragments / fragments,
  );
  return clamp(Math.round(wanted) || 1, 1, FOLDS.most);
}

/** Lets the model choose its `auto` options, by trials on a part of `window`; as they will be once tempered, if it `tempers`. */
export async function tuneOptions(
  model: Model,
  window: Window,
  open: OpenRunner,
  {
    options,
    seed,
    tempers = false,
    progress,
    tidy,
  }: {
    /** Hears of each trial's end, and what share of the window its fits had. */
    readonly tidy?: (share: number) => void;
    readonly options: Options;
    readonly seed: number;
    readonly tempers?: boolean;
  } & Pick<Listeners, 'progress'>,
): Promise<Tuning> {
  const names = autoOptions(model, options);
  if (names.length === 0) return { options, chosen: {}, trials: [] };
  const part = sliceWindow(window, bestCovered(window));
  const spared = new Set(model.spared?.(part, options));
  const tested = range(0, part.samples.length).filter((sample) => !spared.has(sample));
  const splits = range(0, foldsFor(part)).map((fold) =>
    holdOut(part, tested, deriveSeed(seed, 'tuning split'), fold),
  );
  const runners = splits.map(({ training }) => open(training));

  const starts = Math.min(TRIAL_STARTS, model.starts ?? 1);
  const trials: Promise<Trial>[] = [];
  const done: number[] = [];
  async function runTrial(changes: Options): Promise<Trial> {
    const own = done.push(0) - 1;
    const settings = {
      options: { ...options, ...changes },
      seed: deriveSeed(seed, 'trial'),
      starts,
      mayStopEarly: true,
      predictions: tempers ? TEMPERING_PREDICTIONS : 0,
      progress(fraction: number) {
        done[own] = Math.max(done[own], fraction);
        progress?.(sum(done) / Math.max(USUAL_TRIALS, done.length + 1));
      },
    };
    const fits = await Promise.all(
      splits.map((split, fold) => fitSplit(model, split, () => runners[fold], settings)),
    );
    tidy?.(part.sites.positions.length / window.sites.positions.length);
    const { gain } = bestTrust(
      fits.flatMap(({ predictions }) => predictions),
      part,
    );
    const score = meanLogLikelihood(addTallies(fits.map(({ heldOut }) => heldOut)));
    return { changes, score: score + TEMPERING_CREDIT * gain };
  }
  const choices: Options | undefined = await model.tune?.(splits[0].training, {
    options,
    async score(changes) {
      const trial = runTrial(changes);
      trials.push(trial);
      return (await trial).score;
    },
  });

  const unset = names.find((name) => typeof choices?.[name] !== 'number');
  if (unset) throw new WeftError(`The model '${model.name}' chose no value for ${flagOf(unset)}. Give one.`);
  const chosen = Object.fromEntries(names.map((name) => [name, choices?.[name]]));
  return { options: { ...options, ...chosen }, chosen, trials: await Promise.all(trials) };
}
