// Where haplotypes tell little, a fit takes noise for them and does worse than each site alone. Held-out evidence
// shows that, and the haplotypes' word is then drawn towards that of the allele frequency.
import { argmax, clamp, ownLikelihoods, range, sum, type Window } from '@weft/core';
import type { SitePrediction } from './held-out/doubt.ts';

/** How far a fit's haplotypes are believed, and what takes their place. */
export interface Tempering {
  /** From 0, for each site alone, to below 1. */
  readonly trust: number;
  /** `[site]`: of ALT. */
  readonly frequencies: Float32Array;
}

const TRUSTS = [1, 0.85, 0.7, 0.55, 0.4, 0.25, 0.1];
/** The gain in log-likelihood, in all and for each prediction, below which a fit is left alone. */
const LEAST_GAIN = { total: 3, each: 0.001 };
/** Stops a misread from counting against the haplotypes. */
const MISREAD = 0.01;
const FREQUENCY_ROUNDS = 12;
/** Trust is chosen on at most so many predictions. */
export const TEMPERING_PREDICTIONS = 6000;

const baselineOf = (frequency: number, ploidy: number) => {
  const p = clamp(frequency, 0.005, 0.995);
  return ploidy === 1 ? [1 - p, 0, p] : [(1 - p) ** 2, 2 * p * (1 - p), p * p];
};

/** A genotype that the model rules out, as an inbred line's heterozygote, stays so. */
function tempered(
  posterior: ArrayLike<number>,
  own: ArrayLike<number>,
  baseline: readonly number[],
  trust: number,
): number[] {
  const weights = baseline.map((prior, g) => {
    const alone = prior * own[g];
    return alone > 0 ? alone * (posterior[g] / alone) ** trust : 0;
  });
  const total = sum(weights);
  return total > 0 ? weights.map((weight) => weight / total) : Array.from(posterior).slice(0, 3);
}

/** The prediction as it is once tempered. */
export function temperPrediction(
  prediction: SitePrediction,
  { ploidy }: Window,
  trust: number,
): SitePrediction {
  const { posterior, kept, frequency, sample } = prediction;
  return {
    ...prediction,
    posterior: tempered(posterior, kept, baselineOf(frequency, ploidy[sample]), trust),
  };
}

/** The trust under which the predictions do best, and the log-likelihood that each then gains; 1 unless that is clear. */
export function bestTrust(
  predictions: readonly SitePrediction[],
  window: Window,
): { trust: number; gain: number } {
  const scoreOf = (trust: number) =>
    sum(
      predictions.map((prediction) => {
        const { posterior, hidden } = trust < 1 ? temperPrediction(prediction, window, trust) : prediction;
        return Math.log(
          MISREAD + posterior[0] * hidden[0] + posterior[1] * hidden[1] + posterior[2] * hidden[2],
        );
      }),
    );
  const scores = TRUSTS.slice(0, 2).map(scoreOf);
  if (!(scores[1] > scores[0])) return { trust: 1, gain: 0 };
  scores.push(...TRUSTS.slice(2).map(scoreOf));
  const best = argmax(scores);
  const gain = scores[best] - scores[0];
  const isClear = gain > Math.max(LEAST_GAIN.total, LEAST_GAIN.each * predictions.length);
  return isClear ? { trust: TRUSTS[best], gain: gain / predictions.length } : { trust: 1, gain: 0 };
}

/** Nothing unless held-out evidence shows that the fit is too sure. */
export function chooseTempering(
  predictions: readonly SitePrediction[],
  window: Window,
): Tempering | undefined {
  const { trust } = bestTrust(predictions, window);
  return trust < 1 ? { trust, frequencies: altFrequencies(window) } : undefined;
}

/** By EM, with half an allele of each kind added. */
function altFrequencies(window: Window): Float32Array {
  const { ploidy, samples, sites } = window;
  const all = range(0, samples.length).map((sample) => ownLikelihoods(window, sample));
  return Float32Array.from(sites.positions, (_, site) => {
    const at = 3 * site;
    const seen = range(0, all.length).filter(
      (i) => all[i][at] !== all[i][at + 1] || all[i][at] !== all[i][at + 2],
    );
    let p = 0.5;
    for (let round = 0; round < FREQUENCY_ROUNDS; round++) {
      let [alts, total] = [0.5, 1];
      for (const i of seen) {
        const ref = all[i][at] * (1 - p) ** ploidy[i];
        const het = all[i][at + 1] * (ploidy[i] - 1) * 2 * p * (1 - p);
        const alt = all[i][at + 2] * p ** ploidy[i];
        alts += (ploidy[i] * (het / 2 + alt)) / (ref + het + alt);
        total += ploidy[i];
      }
      p = alts / total;
    }
    return p;
  });
}

/** Tempers one sample's `[site][3]` posteriors in place. */
export function temperSample(
  posteriors: Float32Array,
  window: Window,
  sample: number,
  { trust, frequencies }: Tempering,
): void {
  const own = ownLikelihoods(window, sample);
  frequencies.forEach((frequency, site) => {
    const at = 3 * site;
    const baseline = baselineOf(frequency, window.ploidy[sample]);
    posteriors.set(tempered(posteriors.subarray(at, at + 3), own.subarray(at, at + 3), baseline, trust), at);
  });
}
