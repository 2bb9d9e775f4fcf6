import { NO_CALL, range } from 'weft/plugin-kit';
import { miscall, type SampleCalls } from './calls.ts';

/** What turns predictions into probabilities of error that mean what they say. */
export interface Calibration {
  /** Predictions are raised to this power: the priors that steady a fit also leave it too cautious. */
  readonly sharpness: number;
  /** The rates of miscalling as a homozygote and as a heterozygote, in which arrays and sequencing differ much. */
  readonly errorRates: readonly number[];
}

const USUAL_ERROR_RATE = 0.003;
const SHARPNESSES = [1, 1.1, 1.2, 1.35, 1.5];
const MOST_CALLS = 100_000;
const ROUNDS = 8;

/** Fits a calibration to the calls by maximum likelihood. `predictions` are `[sample][site][3]`. */
export function calibrate(
  samples: readonly SampleCalls[],
  predictions: readonly Float32Array[],
): Calibration {
  let best = fitRates(samples, predictions, SHARPNESSES[0]);
  for (const sharpness of SHARPNESSES.slice(1)) {
    const next = fitRates(samples, predictions, sharpness);
    if (next.logLikelihood <= best.logLikelihood) break;
    best = next;
  }
  return best;
}

function fitRates(samples: readonly SampleCalls[], predictions: readonly Float32Array[], sharpness: number) {
  const stride = Math.ceil((samples.length * (samples[0]?.calls.length ?? 0)) / MOST_CALLS);
  // One error's worth of the usual rate keeps a small window from learning nonsense.
  const chances = [0, 1].map(() => 1 / USUAL_ERROR_RATE);
  const odds: number[][] = [[], []];
  let logLikelihood = 0;
  samples.forEach((own, sample) => {
    for (let site = sample % stride; site < own.calls.length; site += stride) {
      const call = own.calls[site];
      if (call === NO_CALL) continue;
      let total = 0;
      let asRead = 0;
      let asMiscalled = 0;
      for (let g = 0; g < 3; g += own.haploid ? 2 : 1) {
        const weight = Math.exp(sharpness * Math.log(predictions[sample][3 * site + g]));
        total += weight;
        asRead += weight * own.fromReads(site, g);
        if (g === call) continue;
        asMiscalled += weight * miscall(g, call, own.haploid);
        chances[g % 2] += miscall(call, g, own.haploid);
      }
      logLikelihood += Math.log(asRead / total);
      odds[call % 2].push(asMiscalled / asRead);
    }
  });
  const errorRates = range(0, 2).map((kind) => {
    const all = odds[kind];
    let rate = USUAL_ERROR_RATE;
    for (let round = 0; round < ROUNDS; round++) {
      let errors = 1;
      for (let i = 0; i < all.length; i++) errors += (rate * all[i]) / (1 + rate * all[i]);
      rate = errors / chances[kind];
    }
    for (let i = 0; i < all.length; i++) logLikelihood += Math.log1p(rate * all[i]);
    logLikelihood += Math.log(rate) - rate * chances[kind];
    return rate;
  });
  return { sharpness, errorRates, logLikelihood };
}
