import { geneticPositions, Random, type Panel } from 'weft/plugin-kit';
import { cutBins } from '../chain/bins.ts';
import type { HaplotypeChain } from '../chain/chain.ts';
import { packChain, type PackedChain } from '../chain/packed.ts';
import { altFrequencies, type LikelihoodWindow } from '../frequencies.ts';
import { countCohort } from './cohort-counts.ts';
import type { Counts } from './counts.ts';
import { maximise, smooth } from './maximise.ts';
import { panelCounter } from './panel-counts.ts';
import { startFromNoise, startFromPanel, type Frame } from './start.ts';

/** A trained chain. */
export interface Population {
  readonly name: string;
  readonly chain: PackedChain;
  /** The log-likelihood of the training data at each round. */
  readonly convergence: readonly number[];
}

export interface Training {
  readonly frame: Frame;
  readonly rounds: number;
  readonly seed: number;
}

export const PANEL_ROUNDS = 12;
export const COHORT_ROUNDS = 40;

export function frameOf(window: LikelihoodWindow, founderCount: number, binSites: number): Frame {
  const frequencies = altFrequencies(window);
  return { founderCount, frequencies, binStarts: cutBins(frequencies, geneticPositions(window), binSites) };
}

/** Baum-Welch on a panel's haplotypes. */
export function trainOnPanel(panel: Panel, training: Training): Population {
  const { frame, seed } = training;
  const start = startFromPanel(frame, panel, new Random(seed));
  return train(panel.name, start, panelCounter(panel, frame.binStarts), training);
}

/** EM on the samples' evidence, with their genotypes and phases hidden too. */
export function trainOnCohort(window: LikelihoodWindow, training: Training): Population {
  const start = startFromNoise(training.frame, new Random(training.seed));
  return train('cohort', start, (chain) => countCohort(chain, window), training);
}

function train(
  name: string,
  start: HaplotypeChain,
  count: (chain: HaplotypeChain) => Counts,
  { frame, rounds }: Training,
): Population {
  let [chain, counts] = [start, count(start)];
  const convergence = [counts.logLikelihood];
  while (convergence.length < rounds) {
    chain = maximise(chain, counts);
    counts = count(chain);
    convergence.push(counts.logLikelihood);
  }
  return { name, chain: packChain(smooth(chain, counts, frame.frequencies)), convergence };
}
