import { clamp, type Model, type Options, type Window } from '@weft/core';
import { decodeFits, GENOTYPES_ONLY } from '../decode.ts';
import type { Hidden } from './split.ts';

/** Decode the samples of `hidden` without it, and compare. */
export interface HeldOutRequest {
  readonly fits: readonly unknown[];
  readonly options: Options;
  readonly seed: number;
  readonly hidden: readonly Hidden[];
}

/** How well hidden evidence was predicted. Tallies add up, over samples and over windows. */
export interface HeldOutTally {
  readonly observations: number;
  readonly logLikelihood: number;
  /** Hidden alleles that a homozygote could not show, each weighted by how likely that homozygote is. */
  readonly conflicts: number;
  /** What `conflicts` would be if the posteriors were exactly right about their own uncertainty. */
  readonly expectedConflicts: number;
}

/** Stops one mismapped read from outweighing thousands of good ones. */
const LEAST_LIKELIHOOD = 1e-3;
/** Conflicts are counted at sites this common: at rarer ones, most are sequencing errors. */
const COMMON = 0.05;
/** Pulls a ratio of few conflicts towards 1. */
const PRIOR_CONFLICTS = 2;

/** The sum of `tallies`. */
export function addTallies(tallies: readonly HeldOutTally[]): HeldOutTally {
  const total = (key: keyof HeldOutTally) => tallies.reduce((sum, tally) => sum + tally[key], 0);
  return {
    observations: total('observations'),
    logLikelihood: total('logLikelihood'),
    conflicts: total('conflicts'),
    expectedConflicts: total('expectedConflicts'),
  };
}

/** The mean log-likelihood of a hidden observation, or 0 if there was none. */
export function meanLogLikelihood({ logLikelihood, observations }: HeldOutTally): number {
  return observations > 0 ? logLikelihood / observations : 0;
}

/**
 * The r² to expect against true genotypes. `claimed` is what the posteriors say of themselves: the mean, over
 * sites with MAF of 5% or more, of Var(DS) / (Var(DS) + the mean posterior variance). Like INFO, it rises as a
 * model overfits, so its error is scaled by how much more often hidden reads conflict than they should.
 */
export function estimateAccuracy(claimed: number, tally: HeldOutTally): number {
  const overconfidence =
    (Math.max(0, tally.conflicts) + PRIOR_CONFLICTS) / (tally.expectedConflicts + PRIOR_CONFLICTS);
  return clamp(1 - overconfidence * (1 - claimed), 0, 1);
}

/** Runs a {@link HeldOutRequest} on the window that its evidence was taken from. */
export function scoreHeldOut(model: Model, training: Window, request: HeldOutRequest): HeldOutTally {
  const { fits, hidden, options, seed } = request;
  const samples = hidden.map(({ sample }) => sample);
  const { probabilities } = decodeFits(model, fits, training, {
    samples,
    options,
    seed,
    wanted: GENOTYPES_ONLY,
  });
  const siteCount = training.sites.positions.length;
  const frequencies = altFrequencies(probabilities, siteCount);
  const tally = { observations: 0, logLikelihood: 0, conflicts: 0, expectedConflicts: 0 };
  hidden.forEach(({ sites, likelihoods, altShares }, row) => {
    sites.forEach((site, i) => {
      const at = 3 * (row * siteCount + site);
      const [ref, het, alt] = [probabilities[at], probabilities[at + 1], probabilities[at + 2]];
      const likelihood =
        ref * likelihoods[3 * i] + het * likelihoods[3 * i + 1] + alt * likelihoods[3 * i + 2];
      tally.observations++;
      tally.logLikelihood += Math.log(likelihood + LEAST_LIKELIHOOD);
      if (Number.isNaN(altShares[i]) || Math.abs(frequencies[site] - 0.5) > 0.5 - COMMON) return;
      const expectedShare = het / 2 + alt;
      // Squared, so that likely heterozygotes, which no read can contradict, do not dilute the count.
      tally.conflicts += ref ** 2 * altShares[i] + alt ** 2 * (1 - altShares[i]);
      tally.expectedConflicts += ref ** 2 * expectedShare + alt ** 2 * (1 - expectedShare);
    });
  });
  return tally;
}

function altFrequencies(probabilities: Float32Array, siteCount: number): Float32Array {
  const samples = probabilities.length / (3 * siteCount);
  const frequencies = new Float32Array(siteCount);
  for (let at = 0; at < probabilities.length;) {
    for (let site = 0; site < siteCount; site++, at += 3) {
      frequencies[site] += (probabilities[at + 1] / 2 + probabilities[at + 2]) / samples;
    }
  }
  return frequencies;
}
