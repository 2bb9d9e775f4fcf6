import { NO_CALL } from 'weft/plugin-kit';
import { calibrate } from './calibrate.ts';
import { miscall, type SampleCalls } from './calls.ts';
import type { Method } from './options.ts';

/** A sample's calls, and what the haplotypes make of them. */
export interface Judged {
  readonly own: SampleCalls;
  /** By site: the log10 likelihood ratio against the call; NaN without one. */
  readonly scores: Float32Array;
  /** `[site][3]`: the genotypes given all the data, the call included. */
  readonly posteriors: Float32Array;
}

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

/** Scores every call. `predictions` are `[sample][site][3]`, in any scale, and are turned into the posteriors. */
export function judge(
  samples: readonly SampleCalls[],
  predictions: readonly Float32Array[],
  method: Method,
): Judged[] {
  const { sharpness, errorRates } = calibrate(samples, predictions);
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
      for (let g = 0; g < 3; g++) {
        const prior = Math.exp(sharpness * Math.log(row[3 * site + g]));
        total += row[3 * site + g] = prior * own.likelihood(site, g, errorRates[Number(call === 1)]);
      }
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
