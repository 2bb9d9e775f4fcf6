import { argmax, NO_CALL, sum } from '@weft/core';
import { Belief, Corrections, type Calibration, type EvidenceKind } from './belief.ts';
import type { Probe } from './records.ts';

/** The minor allele frequency from which a site is common. */
export const COMMON = 0.05;
/** Over fewer samples, one site's r² means little. */
export const LEAST_SAMPLES = 10;

/** How a genotype is written. */
export interface Writing {
  /** The probability below which a genotype is not called. */
  readonly callThreshold: number;
  /** Whether the file has no dosages. A genotype that is not called then counts as its site's mean. */
  readonly onlyCalls: boolean;
}

/** One site's final genotypes. */
export interface ProbedSite {
  readonly frequency: number;
  readonly beliefs: readonly Belief[];
  /** As written, less their mean. */
  readonly dosages: readonly number[];
  /** The calls that the model makes where the input's do not stand; else `NO_CALL`. */
  readonly newCalls: readonly number[];
  /** The r² that the posteriors claim, if they make the site common. */
  readonly claim?: number;
}

const dosageOf = (p: ArrayLike<number>) => p[1] + 2 * p[2];
const varianceOf = (p: ArrayLike<number>) => Math.max(0, p[1] + 4 * p[2] - dosageOf(p) ** 2);
const mean = (values: readonly number[]) => sum(values) / values.length;
/** A site this rare by its posteriors is not worth the work. */
const SURELY_RARE = 0.01;

export const mayCount = (probes: readonly Probe[]) =>
  probes.length >= LEAST_SAMPLES &&
  Math.abs(mean(probes.map(({ posterior }) => dosageOf(posterior))) - 1) <= 1 - 2 * SURELY_RARE;

export function describeProbes(probes: readonly Probe[], kind: EvidenceKind, writing: Writing): ProbedSite {
  const believed = probes.map(({ posterior }) => dosageOf(posterior));
  const frequency = mean(believed) / 2;
  const minor = Math.min(frequency, 1 - frequency);
  const newCalls = probes.map(({ posterior, call }) =>
    call === NO_CALL && posterior[argmax(posterior)] >= writing.callThreshold ? argmax(posterior) : NO_CALL,
  );
  const written = probes.map(({ call }, i) => {
    if (call !== NO_CALL) return call;
    return !writing.onlyCalls ? believed[i] : newCalls[i] === NO_CALL ? 2 * frequency : newCalls[i];
  });
  const centre = mean(written);
  const spread = mean(believed.map((dosage) => (dosage - 2 * frequency) ** 2));
  const uncertainty = mean(probes.map(({ posterior }) => varianceOf(posterior)));
  return {
    frequency,
    beliefs: probes.map(
      ({ posterior, own, ploidy }) => new Belief(posterior, own, { frequency, ploidy, kind }),
    ),
    dosages: written.map((dosage) => dosage - centre),
    newCalls,
    ...(minor >= COMMON && { claim: spread / (spread + uncertainty) || 0 }),
  };
}

/** The site as it would be written without haplotypes. */
export function calledAlone<Site extends ProbedSite>(site: Site, corrections: Corrections): Site {
  const dosages = site.beliefs.map((belief) => belief.singleSiteDosage(corrections));
  const centre = mean(dosages);
  return { ...site, dosages: dosages.map((dosage) => dosage - centre) };
}

/** Minor allele frequencies on either side of {@link COMMON}, taken as equally likely. */
const FREQUENCIES = [0.003, 0.012, 0.035, 0.07, 0.14, 0.28, 0.5];

/**
 * The chance that a site is common, by its own evidence alone; 1 if it has none. A model that is unsure whether a
 * site varies spreads that doubt over the samples, which would pass for a common site that is badly imputed.
 */
export function support({ beliefs, frequency }: ProbedSite, corrections: Corrections): number {
  const likelihoods = beliefs.map(({ own }) =>
    [0, 1, 2].map((g) => own.of(frequency > 0.5 ? 2 - g : g, corrections)),
  );
  const logs = FREQUENCIES.map((p) =>
    sum(
      likelihoods.map(([major, het, minor]) =>
        Math.log(major * (1 - p) ** 2 + het * 2 * p * (1 - p) + minor * p * p),
      ),
    ),
  );
  const weights = logs.map((log) => Math.exp(log - Math.max(...logs)));
  if (Math.min(...weights) > 0.99) return 1;
  return sum(weights.filter((_, i) => FREQUENCIES[i] >= COMMON)) / sum(weights);
}

/** What is to be expected if the true genotypes follow the corrected posteriors. */
export interface Expectation {
  /** The mean over the sites, each weighted by the chance that it is common. */
  readonly r2: number;
  /** The expected number of common sites, and the variance of their r². */
  readonly sites: number;
  readonly variance: number;
  /** The share of the model's own calls that is right. */
  readonly rightCalls: number;
}

export function expectation(
  sites: readonly (ProbedSite & { readonly support: number })[],
  calibration: Calibration,
): Expectation {
  const corrections = new Corrections(calibration);
  const p = new Float64Array(3);
  let [weights, total, squares, calls, right] = [0, 0, 0, 0, 0];
  for (const { beliefs, dosages, newCalls, support } of sites) {
    const n = beliefs.length;
    let [truth, truthSquared, variance, spread, covariance, covarianceVariance] = [0, 0, 0, 0, 0, 0];
    for (let i = 0; i < n; i++) {
      beliefs[i].correct(corrections, p);
      const [expected, own] = [dosageOf(p), varianceOf(p)];
      truth += expected;
      truthSquared += expected * expected;
      variance += own;
      spread += dosages[i] ** 2;
      covariance += expected * dosages[i];
      covarianceVariance += own * dosages[i] ** 2;
      if (newCalls[i] !== NO_CALL) [calls, right] = [calls + 1, right + p[newCalls[i]]];
    }
    const trueSpread = truthSquared - (truth * truth) / n + variance * (1 - 1 / n);
    const r2 =
      spread > 1e-9 * n ? Math.min(1, (covariance ** 2 + covarianceVariance) / (spread * trueSpread)) : 0;
    // The logistic curve with this slope is close to the normal distribution function.
    const margin = (n - Math.abs(truth - n) - 2 * COMMON * n) / Math.sqrt(variance + 0.05);
    const weight = support / (1 + Math.exp(-1.7 * margin));
    [weights, total, squares] = [weights + weight, total + weight * r2, squares + weight * r2 * r2];
  }
  const r2 = total / weights;
  return {
    r2,
    sites: weights,
    variance: Math.max(0, squares / weights - r2 * r2),
    rightCalls: right / calls,
  };
}
