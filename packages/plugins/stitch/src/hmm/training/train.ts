import { Random, sum, type Fragments, type Window } from 'weft/plugin-kit';
import type { FounderChain, Inference } from '../chain.ts';
import { placeBlocks, type Run } from './blocks.ts';
import { Expectations } from './expect.ts';
import { makeGrid } from './grid.ts';
import { founderUsage, maximiseAlleles, maximiseSwitches } from './maximise.ts';
import { allelePrior, pileUpFrequencies, startingAlleles, type KnownFounders } from './prior.ts';
import { refillFounders } from './refill.ts';
import { refineChain } from './refine.ts';
import { relabelFounders } from './relabel.ts';
import { Schedule } from './schedule.ts';
import type { TrainingSettings } from './settings.ts';
import { sharpenAlleles, softenAlleles } from './sharpen.ts';

/** What training needs of its caller, which must declare `TRAINING_STEPS`. */
export interface TrainingContext {
  readonly run: Run;
  readonly seed: number;
  readonly progress?: (fraction: number) => void;
  readonly known?: KnownFounders;
}

/** The outcome of one start. */
export interface TrainedChain {
  readonly chain: FounderChain;
  /** As in the last round, and so how to decode. */
  readonly inference: Inference;
  /** Where fragments were cut; with the chain's bins, it is their `Binning`. */
  readonly reach: Uint32Array;
  /** `[bin][founder]`: each founder's share of the reads. */
  readonly usage: Float32Array;
  /** By round. In a cross-fitted fit, the few rounds that are not would score too well, and are left out. */
  readonly logLikelihoods: readonly number[];
}

/**
 * Keeps a small cohort's few switches from deciding where the next sample may switch, and to which founder.
 * Tuned on the development cohorts.
 */
const SWITCH_PRIOR = { switches: 2, rateSwitches: 0.4 };

/** Fits a founder chain to a window's fragments by EM, from one random start. */
export async function trainChain(
  window: Window<Fragments>,
  settings: TrainingSettings,
  { run, seed, progress, known }: TrainingContext,
): Promise<TrainedChain> {
  const { founderCount, maxFragmentRatio } = settings;
  const random = new Random(seed);
  const [coarse, fine] = [makeGrid(window, settings, 'coarse'), makeGrid(window, settings, 'fine')];
  const frequencies = pileUpFrequencies(window.evidence, window.sites.positions.length);
  const prior = allelePrior(frequencies, founderCount, settings.alleleFloor, known);
  const expectations = new Expectations(run, window.samples.length, prior);
  const schedule = new Schedule(settings, known !== undefined);

  let chain: FounderChain = {
    founderCount,
    binStarts: coarse.binStarts,
    founderAlleles: startingAlleles(prior, random),
    switchProbabilities: coarse.expected.slice(),
    switchTargets: new Float32Array(coarse.expected.length * founderCount).fill(1 / founderCount),
  };
  let inference: Inference = { method: settings.method, maxFragmentRatio };
  let usage = chain.switchTargets;
  // After a start or a repair, the blocks' last counts no longer describe the founders.
  let countsAreStale = true;
  const logLikelihoods: number[] = [];

  for (let round = schedule.current(); round; round = schedule.current()) {
    const grid = round.fine ? fine : coarse;
    if (chain.binStarts !== grid.binStarts) chain = refineChain(chain, coarse, fine);
    if (round.diploid) inference = { ...inference, method: 'diploid' };
    const sharpening = round.sharpens && !known;
    if (sharpening) softenAlleles(chain.founderAlleles);
    const crossFit = settings.crossFit && !countsAreStale && !sharpening;
    const counts = await expectations.next(chain, await placeBlocks(window, grid, run), {
      inference,
      extra: sharpening ? 'squares' : round.repair === 'relabel' ? 'dosages' : undefined,
      crossFit,
    });
    const { squares } = counts;
    if (squares) sharpenAlleles(chain.founderAlleles, { ...counts, squares }, frequencies, prior.floor);
    else maximiseAlleles(chain.founderAlleles, counts, prior);
    usage = founderUsage(chain, counts);
    if (round.learnsSwitches) {
      maximiseSwitches(chain, counts, grid, { ...SWITCH_PRIOR, usage, floor: settings.switchFloor });
    }
    countsAreStale =
      (round.repair === 'relabel' && relabelFounders(chain, counts.dosages, grid) > 0) ||
      (round.repair === 'refill' && refillFounders(chain, counts, grid, random) > 0);
    const logLikelihood = sum(counts.logLikelihoods);
    if (crossFit === settings.crossFit || logLikelihoods.length === 0) logLikelihoods.push(logLikelihood);
    schedule.finish(logLikelihood, countsAreStale);
    progress?.(schedule.fraction);
  }
  return { chain, inference, reach: fine.reach, usage, logLikelihoods };
}
