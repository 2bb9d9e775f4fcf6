import { deriveSeed, Random, sharedArray, sum, type Window } from 'weft/plugin-kit';
import type { FounderChain, Inference } from '../chain.ts';
import { blockCount, isLocus, placeBlock, placeBlocks, type Run } from './blocks.ts';
import { Expectations, expectBlock } from './expect.ts';
import { COARSE, COARSER, fineBins, makeGrid } from './grid.ts';
import { founderUsage } from './maximise.ts';
import { allelePrior, pileUp, startingAlleles, type KnownFounders } from './prior.ts';
import { findRareSites } from './rare-sites.ts';
import { refineChain } from './refine.ts';
import { Schedule } from './schedule.ts';
import type { TrainingSettings } from './settings.ts';
import { softenAlleles } from './sharpen.ts';
import { updateChain } from './update.ts';

/** The steps that a model must declare in order to train a chain. */
export const TRAINING_STEPS = { placeBlock, expectBlock, updateChain };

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
  /** Whether it ended with nothing left to repair, and not for want of rounds. */
  readonly isSettled?: boolean;
}

function inSharedMemory(values: Float32Array): Float32Array {
  const copy = sharedArray(Float32Array, values.length);
  copy.set(values);
  return copy;
}

/** The chain as {@link updateChain} needs it. */
const sharing = (chain: FounderChain): FounderChain => ({
  ...chain,
  switchProbabilities: inSharedMemory(chain.switchProbabilities),
  switchTargets: inSharedMemory(chain.switchTargets),
});

/** Fits a founder chain to a window's evidence by EM, from one random start. */
export async function trainChain(
  window: Window,
  given: TrainingSettings,
  { run, seed, progress, known }: TrainingContext,
): Promise<TrainedChain> {
  const [samples, siteCount] = [window.samples.length, window.sites.positions.length];
  const settings = isLocus(siteCount) ? { ...given, crossFit: false, repair: false } : given;
  const { founderCount, maxFragmentRatio, switchFloor } = settings;
  const pile = pileUp(window, siteCount);
  const { frequencies, reads } = pile;
  // A panel's founders differ at sites that the cohort's reads do not show to vary.
  const rare = known ? undefined : findRareSites(pile);
  const telling = sum(reads.filter((_, site) => !rare?.isRare[site])) / (samples * siteCount);
  const schedule = new Schedule(settings, {
    samples,
    readsPerSite: sum(reads) / siteCount,
    foundersKnown: !!known,
  });
  const coarse = {
    ...makeGrid(window, settings, schedule.isInParts ? COARSER : COARSE),
    skipped: rare?.isRare,
  };
  const fine = makeGrid(window, settings, fineBins(telling));
  const prior = allelePrior(frequencies, founderCount, settings.alleleFloor, known);
  const expectations = new Expectations(run, blockCount(samples, siteCount), prior);

  let chain = sharing({
    founderCount,
    binStarts: coarse.binStarts,
    founderAlleles: startingAlleles(prior, new Random(seed)),
    switchProbabilities: coarse.expected,
    switchTargets: new Float32Array(coarse.expected.length * founderCount).fill(1 / founderCount),
  });
  let inference: Inference = { method: settings.method, maxFragmentRatio };
  // After a start or a repair, the blocks' last counts no longer describe the founders.
  let countsAreStale = true;
  const logLikelihoods: number[] = [];

  for (let round = schedule.current(); round; round = schedule.current()) {
    const grid = round.fine ? fine : coarse;
    if (chain.binStarts !== grid.binStarts) chain = sharing(refineChain(chain, coarse, fine));
    if (round.diploid) inference = { ...inference, method: 'diploid' };
    const sharpening = round.sharpens && !known;
    if (sharpening) softenAlleles(chain.founderAlleles);
    const crossFit = settings.crossFit && !countsAreStale && !sharpening;
    if (countsAreStale) expectations.forget();
    const expectation = await expectations.next(
      chain,
      await placeBlocks(window, grid, settings.method, run),
      {
        inference,
        extra: sharpening ? 'squares' : round.repair === 'relabel' ? 'dosages' : undefined,
        crossFit,
        parts: round.parts,
      },
    );
    const { expected, least, most } = grid;
    countsAreStale = await run(updateChain, {
      ...{ chain, prior, expectation, round, frequencies, switchFloor },
      grid: { expected, least, most },
      seed: deriveSeed(seed, 'round', round.index),
    });
    const logLikelihood = (expectations.logLikelihood ?? NaN) + (round.fine ? 0 : (rare?.logLikelihood ?? 0));
    if (!Number.isNaN(logLikelihood) && (crossFit === settings.crossFit || logLikelihoods.length === 0))
      logLikelihoods.push(logLikelihood);
    schedule.finish(logLikelihood, countsAreStale);
    progress?.(schedule.fraction);
  }
  const usage = founderUsage(chain, expectations.total);
  return { chain, inference, reach: fine.reach, usage, logLikelihoods, isSettled: schedule.isSettled };
}
