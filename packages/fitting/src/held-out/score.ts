import { ownLikelihoods, type Model, type Options, type Window } from '@weft/core';
import { decodeFits, GENOTYPES_ONLY } from '../decode.ts';
import type { Hidden } from './split.ts';

/** Decode the samples of `hidden` without it, and compare. */
export interface HeldOutRequest {
  readonly fits: readonly unknown[];
  readonly options: Options;
  readonly seed: number;
  readonly hidden: readonly Hidden[];
  /** The share of the genotypes with hidden evidence that are to be listed; none unless given. */
  readonly listed?: number;
}

/** How well hidden evidence was predicted. Tallies add up, over samples and over windows. */
export interface HeldOutTally {
  readonly observations: number;
  readonly logLikelihood: number;
}

/** A genotype of which some evidence was hidden. Each triple is by ALT count. */
export interface Prediction {
  readonly sample: number;
  readonly site: number;
  /** Without the hidden evidence. */
  readonly posterior: readonly number[];
  /** The likelihoods of the sample's evidence at the site: that which the posterior had, and that which it had not. */
  readonly kept: readonly number[];
  readonly hidden: readonly number[];
}

/** What a request gives. */
export interface HeldOutResult extends HeldOutTally {
  readonly predictions: readonly Prediction[];
  /** `[site]`: the sum of the samples' dosages, if predictions are listed. */
  readonly dosages: Float32Array;
}

/** Stops one mismapped read from outweighing thousands of good ones. */
const LEAST_LIKELIHOOD = 1e-3;

const isFiltered = ({ sites }: Window, site: number) => (sites.filters?.[site] ?? 'PASS') !== 'PASS';

/** The sum of `tallies`. */
export function addTallies(tallies: readonly HeldOutTally[]): HeldOutTally {
  const total = (key: keyof HeldOutTally) => tallies.reduce((sum, tally) => sum + tally[key], 0);
  return { observations: total('observations'), logLikelihood: total('logLikelihood') };
}

/** The mean log-likelihood of a hidden observation, or 0 if there was none. */
export function meanLogLikelihood({ logLikelihood, observations }: HeldOutTally): number {
  return observations > 0 ? logLikelihood / observations : 0;
}

/** Runs a {@link HeldOutRequest} on the window that its evidence was taken from. */
export function scoreHeldOut(model: Model, training: Window, request: HeldOutRequest): HeldOutResult {
  const { fits, hidden, options, seed, listed = 0 } = request;
  const samples = hidden.map(({ sample }) => sample);
  const { probabilities } = decodeFits(model, fits, training, {
    samples,
    options,
    seed,
    wanted: GENOTYPES_ONLY,
  });
  const siteCount = training.sites.positions.length;
  const dosages = new Float32Array(listed > 0 ? siteCount : 0);
  const result = { observations: 0, logLikelihood: 0, predictions: [] as Prediction[], dosages };
  hidden.forEach((own, row) => {
    const { sites, likelihoods } = own;
    const p = probabilities.subarray(3 * row * siteCount, 3 * (row + 1) * siteCount);
    sites.forEach((site, i) => {
      if (isFiltered(training, site)) return;
      let likelihood = 0;
      for (let g = 0; g < 3; g++) likelihood += p[3 * site + g] * likelihoods[3 * i + g];
      result.observations++;
      result.logLikelihood += Math.log(likelihood + LEAST_LIKELIHOOD);
    });
    addDosages(dosages, p);
    if (listed > 0 && sites.length > 0) result.predictions.push(...listPredictions(training, own, p, listed));
  });
  return result;
}

function addDosages(dosages: Float32Array, p: Float32Array): void {
  for (let site = 0; site < dosages.length; site++) dosages[site] += p[3 * site + 1] + 2 * p[3 * site + 2];
}

/** Spreads the listed genotypes evenly, with no two samples in step. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function listPredictions(
  training: Window,
  own: Hidden,
  posteriors: Float32Array,
  listed: number,
): Prediction[] {
  const { sample, sites, likelihoods } = own;
  const kept = ownLikelihoods(training, sample);
  const triple = (values: Float32Array, at: number) => [
    values[3 * at],
    values[3 * at + 1],
    values[3 * at + 2],
  ];
  const bySite = new Map<number, number[]>();
  sites.forEach((site, i) => {
    if ((site * GOLDEN + sample * Math.SQRT2) % 1 >= listed || isFiltered(training, site)) return;
    const product = triple(likelihoods, i).map((value, g) => value * (bySite.get(site)?.[g] ?? 1));
    bySite.set(
      site,
      product.map((value) => value / Math.max(...product)),
    );
  });
  return Array.from(bySite, ([site, hidden]) => ({
    sample,
    site,
    posterior: triple(posteriors, site),
    kept: triple(kept, site),
    hidden,
  }));
}
