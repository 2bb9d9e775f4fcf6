// A foreign read shows ALT as often as the cohort has it, whatever the sample's genotype. So where a sample's
// haplotypes say that it is homozygous, its other reads show how many are foreign.
import {
  argmax,
  clamp,
  lowerBound,
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  observationsOf,
  sum,
  type Fragments,
} from '@weft/core';

/** The shares of foreign reads at which a likelihood is worked out. */
export const FOREIGN_SHARES = [0, 0.02, 0.05, 0.1, 0.2, 0.32, 0.5];
const SHARES = FOREIGN_SHARES.length;

/** One sample's reads, with what is known of their sites. */
export interface SampleReads {
  readonly reads: Fragments;
  readonly sample: number;
  /** `[site][3]`: the probabilities of its genotypes by its haplotypes alone; zeros at a site that is not to count. */
  readonly priors: Float32Array;
  /** `[site]`: how often a foreign read shows ALT. */
  readonly frequencies: Float32Array;
}

const ERRORS = MISMATCH_LIKELIHOOD.map(
  (mismatch, quality) => mismatch / (mismatch + MATCH_LIKELIHOOD[quality]),
);
/** The haplotypes are this often wrong however sure they are, so one deep site cannot pass for many foreign reads. */
const LEAST_PRIOR = 1e-3;
/** More reads of one site would underflow, and say no more of the share. */
const MOST_READS = 60;

/** So many reads' ratios can be multiplied without overflow, which saves most of the logarithms. */
const SAFE_READS = 16;

/** The observations of each site, as a list: `firsts[site]` and `nexts[observation]` are the next one's number from 1. */
let firsts = new Uint32Array(0);
let nexts = new Uint32Array(0);
const products = new Float64Array(3 * SHARES);

/** Multiplies in the likelihood ratios of a site with several reads, whose genotype is the same for all. */
function addDeepSite(own: SampleReads, site: number, from: number, ratios: Float64Array): void {
  const { reads, priors, frequencies } = own;
  for (let at = 0; at < 3 * SHARES; at++) products[at] = priors[3 * site + (at % 3)] + LEAST_PRIOR;
  for (let i = firsts[site], depth = 0; i > 0 && depth < MOST_READS; i = nexts[i], depth++) {
    const error = ERRORS[reads.qualities[from + i - 1]];
    const ofAlt = reads.alleles[from + i - 1] ? 1 - error : error;
    const foreign = frequencies[site] * ofAlt + (1 - frequencies[site]) * (1 - ofAlt);
    for (let k = 0, at = 0; k < SHARES; k++, at += 3) {
      const share = FOREIGN_SHARES[k];
      products[at] *= (1 - share) * (1 - ofAlt) + share * foreign;
      products[at + 1] *= (1 - share) / 2 + share * foreign;
      products[at + 2] *= (1 - share) * ofAlt + share * foreign;
    }
  }
  const scale = 1 / (products[0] + products[1] + products[2]);
  for (let k = 1, at = 3; k < SHARES; k++, at += 3)
    ratios[k] *= scale * (products[at] + products[at + 1] + products[at + 2]);
}

function takeLogs(ratios: Float64Array, logs: Float64Array, least: number): void {
  for (let k = 1; k < SHARES; k++) {
    if (ratios[k] > least && ratios[k] < 1 / least) continue;
    logs[k] += Math.log(ratios[k]);
    ratios[k] = 1;
  }
}

/** The log-likelihood of the sample's reads at each of {@link FOREIGN_SHARES}, less that at the first. */
export function foreignLikelihoods(own: SampleReads): Float64Array {
  const { reads, sample, priors, frequencies } = own;
  const { sites, alleles, qualities } = reads;
  const { from, to } = observationsOf(reads, sample);
  if (firsts.length < frequencies.length) firsts = new Uint32Array(frequencies.length);
  if (nexts.length <= to - from) nexts = new Uint32Array(2 * (to - from) + 1);
  for (let i = to - from; i > 0; i--) {
    nexts[i] = firsts[sites[from + i - 1]];
    firsts[sites[from + i - 1]] = i;
  }
  const logs = new Float64Array(SHARES);
  const ratios = new Float64Array(SHARES).fill(1);
  for (let i = from; i < to; i++) {
    const site = sites[i];
    if (i % SAFE_READS === 0) takeLogs(ratios, logs, 1e-60);
    if (firsts[site] === 0) continue;
    const ref = priors[3 * site];
    const het = priors[3 * site + 1];
    const alt = priors[3 * site + 2];
    if (ref + het + alt > 0 && nexts[i - from + 1] > 0) {
      addDeepSite(own, site, from, ratios);
      takeLogs(ratios, logs, 1e-60);
    } else if (ref + het + alt > 0) {
      // The likelihood of one read is linear in the share.
      const ofAlt = alleles[i] ? 1 - ERRORS[qualities[i]] : ERRORS[qualities[i]];
      const ownAlt = (het / 2 + alt + 1.5 * LEAST_PRIOR) / (ref + het + alt + 3 * LEAST_PRIOR);
      const slope = ((frequencies[site] - ownAlt) * (2 * ofAlt - 1)) / (1 - ofAlt + ownAlt * (2 * ofAlt - 1));
      for (let k = 1; k < SHARES; k++) ratios[k] *= 1 + FOREIGN_SHARES[k] * slope;
    }
    firsts[site] = 0;
  }
  takeLogs(ratios, logs, 1);
  return logs;
}

/** The same if no read is foreign, but this share of the genotypes is not as the haplotypes say. */
export function misfitLikelihood({ reads, sample, priors, frequencies }: SampleReads, share: number): number {
  const { sites, alleles, qualities } = reads;
  const likelihoods = new Map<number, number[]>();
  const { from, to } = observationsOf(reads, sample);
  for (let i = from; i < to; i++) {
    const ofAlt = alleles[i] ? 1 - ERRORS[qualities[i]] : ERRORS[qualities[i]];
    const [ref, het, alt] = likelihoods.get(sites[i]) ?? [1, 1, 1];
    likelihoods.set(sites[i], [2 * ref * (1 - ofAlt), het, 2 * alt * ofAlt]);
  }
  let total = 0;
  for (const [site, own] of likelihoods) {
    const p = frequencies[site];
    const weigh = (prior: (g: number) => number) => sum(own.map((likelihood, g) => likelihood * prior(g)));
    if (sum(priors.subarray(3 * site, 3 * site + 3)) === 0) continue;
    const atRandom = weigh((g) => [(1 - p) ** 2, 2 * p * (1 - p), p * p][g]);
    total += Math.log(1 - share + (share * atRandom) / weigh((g) => priors[3 * site + g] + LEAST_PRIOR));
  }
  return total;
}

const ROOTS = FOREIGN_SHARES.map(Math.sqrt);

/** The parabola in the share's root through three neighbouring points, which a log-likelihood nearly is. */
function parabola(logs: ArrayLike<number>, around: number) {
  const k = clamp(around, 1, SHARES - 2);
  const [before, after] = [k - 1, k].map((i) => (logs[i + 1] - logs[i]) / (ROOTS[i + 1] - ROOTS[i]));
  const curvature = (after - before) / (ROOTS[k + 1] - ROOTS[k - 1]);
  return {
    at: (root: number) => logs[k - 1] + (root - ROOTS[k - 1]) * (before + curvature * (root - ROOTS[k])),
    peak:
      curvature < 0
        ? clamp((ROOTS[k - 1] + ROOTS[k] - before / curvature) / 2, ROOTS[k - 1], ROOTS[k + 1])
        : ROOTS[around],
  };
}

/** The likeliest share, and by how much of log-likelihood it beats `other`. */
export function likeliestShare(logs: ArrayLike<number>, other = 0): { share: number; support: number } {
  const { at, peak } = parabola(logs, argmax(logs));
  const nearest = argmax(ROOTS.map((root) => -Math.abs(root - Math.sqrt(other))));
  return { share: peak * peak, support: at(peak) - parabola(logs, nearest).at(Math.sqrt(other)) };
}

/** The logarithm of the likelihood ratio that each quality stands for. */
const LOG_RATIOS = ERRORS.map((error) => Math.log((1 - error) / error));
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * Writes the qualities that a sample's reads have as evidence of one genome, if `share` of them are another's, which
 * shows ALT as often as `frequencies` say.
 */
export function allowForForeign(
  { reads, sample, frequencies }: Omit<SampleReads, 'priors'>,
  share: number,
  qualities: Uint8Array,
): void {
  const { from, to } = observationsOf(reads, sample);
  for (let i = from; i < to; i++) {
    const error = ERRORS[reads.qualities[i]];
    const frequency = reads.alleles[i] ? frequencies[reads.sites[i]] : 1 - frequencies[reads.sites[i]];
    const foreign = share * (error + frequency * (1 - 2 * error));
    const wanted = Math.log(((1 - share) * (1 - error) + foreign) / ((1 - share) * error + foreign));
    // The low qualities are far apart, so each read is rounded up or down to be right on average.
    const above = Math.max(1, lowerBound(LOG_RATIOS, wanted));
    const part = (wanted - LOG_RATIOS[above - 1]) / (LOG_RATIOS[above] - LOG_RATIOS[above - 1]);
    qualities[i] = Math.min(reads.qualities[i], ((i - from) * GOLDEN) % 1 < part ? above : above - 1);
  }
}
