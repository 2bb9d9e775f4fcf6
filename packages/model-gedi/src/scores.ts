import { NO_CALL } from '@weft/core';
import { miscall, USUAL_ERROR_RATE, type SampleCalls } from './calls.ts';
import type { Method } from './options.ts';

/** A sample's calls, and what the haplotypes make of them. */
export interface Judged {
  readonly own: SampleCalls;
  /** By site: the log10 likelihood ratio against the call; NaN without one. */
  readonly scores: Float32Array;
  /** `[site][3]`: the genotypes given all the data, the call included. */
  readonly posteriors: Float32Array;
}

const RATE_ROUNDS = 12;

/** The likelihood with a call deleted over that with it, from `[site][3]` predictions (Kennedy 2009). */
export function ratioOf(
  predictions: Float32Array,
  site: number,
  call: number,
  { likelihood }: Method,
): number {
  const [ref, het, alt] = [predictions[3 * site], predictions[3 * site + 1], predictions[3 * site + 2]];
  return (likelihood === 'total' ? ref + het + alt : Math.max(ref, het, alt)) / predictions[3 * site + call];
}

/** The likelihood of a call, given the other data, if it is a miscall. */
function ifMiscalled(predictions: Float32Array, site: number, { calls, haploid }: SampleCalls): number {
  let likelihood = 0;
  for (let g = 0; g < 3; g++) {
    if (g !== calls[site]) likelihood += predictions[3 * site + g] * miscall(g, calls[site], haploid);
  }
  return likelihood;
}

/**
 * The rates of miscalling as a homozygote and as a heterozygote, by EM. Arrays and sequencing differ much in
 * both, and a probability of error is only as good as its prior.
 */
function learnErrorRates(samples: readonly SampleCalls[], predictions: readonly Float32Array[]): number[] {
  // One error's worth of the usual rate keeps a small window from learning nonsense.
  const chances = [0, 1].map(() => 1 / USUAL_ERROR_RATE);
  const odds: number[][] = [[], []];
  samples.forEach((own, sample) => {
    const row = predictions[sample];
    for (let site = 0; site < own.calls.length; site++) {
      const call = own.calls[site];
      if (call === NO_CALL) continue;
      let asRead = 0;
      for (let g = 0; g < 3; g++) {
        asRead += row[3 * site + g] * own.fromReads(site, g);
        if (g !== call) chances[g % 2] += miscall(call, g, own.haploid) * Number(g !== 1 || !own.haploid);
      }
      odds[call % 2].push(ifMiscalled(row, site, own) / asRead);
    }
  });
  return odds.map((all, kind) => {
    let rate = USUAL_ERROR_RATE;
    for (let round = 0; round < RATE_ROUNDS; round++) {
      let errors = 1;
      for (const one of all) errors += (rate * one) / (1 + rate * one);
      rate = errors / chances[kind];
    }
    return rate;
  });
}

/** Scores every call. `predictions` are `[sample][site][3]`, in any scale, and are turned into the posteriors. */
export function judge(
  samples: readonly SampleCalls[],
  predictions: readonly Float32Array[],
  method: Method,
): Judged[] {
  const rates = learnErrorRates(samples, predictions);
  return samples.map((own, sample) => {
    const row = predictions[sample];
    const scores = new Float32Array(own.calls.length).fill(NaN);
    for (let site = 0; site < scores.length; site++) {
      const call = own.calls[site];
      if (call !== NO_CALL) {
        scores[site] = Math.log10(
          method.rule === 'family'
            ? ifMiscalled(row, site, own) / row[3 * site + call]
            : ratioOf(row, site, call, method),
        );
      }
      if (own.haploid) row[3 * site + 1] = 0;
      let total = 0;
      for (let g = 0; g < 3; g++)
        total += row[3 * site + g] *= own.likelihood(site, g, rates[Number(call === 1)]);
      for (let g = 0; g < 3; g++) row[3 * site + g] /= total;
    }
    return { own, scores, posteriors: row };
  });
}

/** The probability that the call at a site is wrong. */
export function errorProbability({ own, posteriors }: Judged, site: number): number {
  const call = own.calls[site];
  return posteriors[3 * site + ((call + 1) % 3)] + posteriors[3 * site + ((call + 2) % 3)];
}

/** The most probable genotype other than the call. */
export function suggestedGenotype({ own, posteriors }: Judged, site: number): number {
  const call = own.calls[site];
  let best = call === 0 ? 2 : 0;
  for (let g = 0; g < 3; g++)
    if (g !== call && posteriors[3 * site + g] > posteriors[3 * site + best]) best = g;
  return best;
}
