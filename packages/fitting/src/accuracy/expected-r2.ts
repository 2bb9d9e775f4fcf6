import { NO_CALL, sum } from '@weft/core';
import { correctionsOf, type Calibration, type Corrections } from './corrections.ts';
import { COMMON, type ProbedSites } from './probed-sites.ts';

/** The dosages that would be written without haplotypes: from each site's frequency and each genotype's own evidence. */
export function calledAlone({ beliefs }: ProbedSites, corrections: Corrections): Float32Array {
  const [priors, own] = [beliefs.baselines, beliefs.own.corrected(corrections)];
  const dosages = new Float32Array(own.length / 3);
  for (let at = 0; at < own.length; at += 3) {
    const het = priors[at + 1] * own[at + 1];
    const alt = priors[at + 2] * own[at + 2];
    dosages[at / 3] = (het + 2 * alt) / (priors[at] * own[at] + het + alt);
  }
  return dosages;
}

/** Minor allele frequencies on either side of {@link COMMON}, taken as equally likely. */
const FREQUENCIES = [0.003, 0.012, 0.035, 0.07, 0.14, 0.28, 0.5];

function logLikelihoodAt(p: number, own: Float64Array): number {
  let total = 0;
  let product = 1;
  for (let at = 0; at < own.length; at += 3) {
    product *= own[at] * (1 - p) * (1 - p) + own[at + 1] * 2 * p * (1 - p) + own[at + 2] * p * p;
    if (product > 1e-100 && product < 1e100) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}

/**
 * `[site]`: the chance that it is common, by its own evidence alone; 1 if it has none. A model that is unsure whether a
 * site varies spreads that doubt over the samples, which would pass for a common site that is badly imputed.
 */
export function supportOf({ sites, beliefs }: ProbedSites, corrections: Corrections): number[] {
  const own = beliefs.own.corrected(corrections);
  return sites.map(({ from, to, frequency }) => {
    const logs = FREQUENCIES.map((p) =>
      logLikelihoodAt(frequency > 0.5 ? 1 - p : p, own.subarray(3 * from, 3 * to)),
    );
    const best = Math.max(...logs);
    const weights = logs.map((log) => Math.exp(log - best));
    if (Math.min(...weights) > 0.99) return 1;
    return sum(weights.filter((_, i) => FREQUENCIES[i] >= COMMON)) / sum(weights);
  });
}

/** What is to be expected if the true genotypes follow the corrected posteriors. */
export interface Expectation {
  /** The mean over the sites, each weighted by the chance that it is common. */
  readonly r2: number;
  /** The expected number of common sites, and the variance of their r². */
  readonly sites: number;
  readonly variance: number;
}

/** One site's r², and the chance that its true genotypes make it common. */
function expectAt(p: Float64Array, dosages: Float32Array) {
  const n = dosages.length;
  const centre = sum(dosages) / n;
  let truth = 0;
  let truthSquared = 0;
  let variance = 0;
  let spread = 0;
  let covariance = 0;
  let covarianceVariance = 0;
  for (let i = 0; i < n; i++) {
    const expected = p[3 * i + 1] + 2 * p[3 * i + 2];
    const own = Math.max(0, expected + 2 * p[3 * i + 2] - expected * expected);
    const dosage = dosages[i] - centre;
    truth += expected;
    truthSquared += expected * expected;
    variance += own;
    spread += dosage * dosage;
    covariance += expected * dosage;
    covarianceVariance += own * dosage * dosage;
  }
  const trueSpread = truthSquared - (truth * truth) / n + variance * (1 - 1 / n);
  const margin = (n - Math.abs(truth - n) - 2 * COMMON * n) / Math.sqrt(variance + 0.05);
  return {
    r2: spread > 1e-9 * n ? Math.min(1, (covariance ** 2 + covarianceVariance) / (spread * trueSpread)) : 0,
    // The logistic curve with this slope is close to the normal distribution function.
    common: 1 / (1 + Math.exp(-1.7 * margin)),
  };
}

export function expectation(
  { sites, beliefs, dosages }: ProbedSites,
  support: readonly number[],
  calibration: Calibration,
): Expectation {
  const p = beliefs.corrected(correctionsOf(calibration));
  let [weights, total, squares] = [0, 0, 0];
  sites.forEach(({ from, to }, site) => {
    const { r2, common } = expectAt(p.subarray(3 * from, 3 * to), dosages.subarray(from, to));
    const weight = support[site] * common;
    [weights, total, squares] = [weights + weight, total + weight * r2, squares + weight * r2 * r2];
  });
  const r2 = total / weights;
  return { r2, sites: weights, variance: Math.max(0, squares / weights - r2 * r2) };
}

/** The share of the model's own calls that is right; NaN if it made none. */
export function rightCalls({ beliefs, newCalls }: ProbedSites, corrections: Corrections): number {
  const p = beliefs.corrected(corrections);
  let calls = 0;
  let right = 0;
  for (let i = 0; i < newCalls.length; i++) {
    if (newCalls[i] === NO_CALL) continue;
    calls++;
    right += p[3 * i + newCalls[i]];
  }
  return right / calls;
}
