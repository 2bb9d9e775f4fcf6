import type { Window } from '../window.ts';
import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, observationsOf } from './fragments.ts';

/**
 * `[site][3]`: what a sample's own evidence at each site says, without the other sites. The greatest is 1.
 * `room` is an array of that length that may be overwritten, which saves making one for each sample.
 */
export function ownLikelihoods(
  { evidence, sites }: Window,
  sample: number,
  room?: Float32Array,
): Float32Array {
  const length = 3 * sites.positions.length;
  if (evidence.form === 'likelihoods')
    return evidence.values.subarray(sample * length, (sample + 1) * length);
  const values = (room ?? new Float32Array(length)).fill(1);
  const { from, to } = observationsOf(evidence, sample);
  for (let i = from; i < to; i++) {
    const at = 3 * evidence.sites[i];
    const match = MATCH_LIKELIHOOD[evidence.qualities[i]];
    const mismatch = MISMATCH_LIKELIHOOD[evidence.qualities[i]];
    const ref = values[at] * (evidence.alleles[i] ? mismatch : match);
    const het = (values[at + 1] * (match + mismatch)) / 2;
    const alt = values[at + 2] * (evidence.alleles[i] ? match : mismatch);
    const best = Math.max(ref, het, alt);
    values[at] = ref / best;
    values[at + 1] = het / best;
    values[at + 2] = alt / best;
  }
  return values;
}
