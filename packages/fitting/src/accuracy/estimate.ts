import { clamp, sum } from '@weft/core';
import { calibrate, moved } from './calibrate.ts';
import { correctionsOf } from './corrections.ts';
import { calledAlone, expectation, rightCalls, supportOf } from './expected-r2.ts';
import type { EvidenceKind } from './likelihoods.ts';
import { bySite, describeProbes, LEAST_SAMPLES, mayCount, type Writing } from './probed-sites.ts';
import { unpackTrials, type Probes } from './records.ts';

/** What one window gives to the estimate. */
export interface WindowCheck {
  /** From `packTrials`. */
  readonly trials: Float32Array;
  readonly probes: Omit<Probes, 'sites'>;
}

/** What is known of the run as a whole. */
export interface CheckedRun extends Writing {
  readonly kind: EvidenceKind;
  /** The samples that the model was fitted to; none if it was fitted to others. */
  readonly fittedSamples: number;
  /** The share of the sites that were probed. */
  readonly probedShare: number;
}

/** The mean r² at common sites, with its 95% interval. */
export interface Estimate {
  readonly r2: number;
  readonly low: number;
  readonly high: number;
  readonly claimedR2: number;
  readonly singleSiteR2: number;
  /** The share of the model's own calls that should be right; NaN if it made none. */
  readonly rightCalls: number;
  /** The share of the genotypes that have evidence of their own. */
  readonly observedShare: number;
}

const LEAST_COMMON_SITES = 5;
const LEAST_TRIALS = 100;
/** More would take time, and narrow no interval. */
const MOST_GENOTYPES = 50_000;

// These were tuned on 66 of the runs of the calibration's priors.
/** A fit has seen each sample's own reads, and in a small cohort mistakes them for the haplotypes' word. */
const smallCohortBias = (r2: number, samples: number) =>
  samples > 0 ? r2 * (1 - r2) * Math.max(0, 7 / samples - 0.14) : 0;
/** What five corrections cannot express, as a standard deviation. */
const methodError = (r2: number, samples: number) =>
  0.045 * Math.sqrt(r2 * (1 - r2)) * (1 + (samples > 0 ? 15 / samples : 0));

/** Corrects the posteriors by the held-out evidence, and works out the r² that they then imply; or says why not. */
export function estimateAccuracy(checks: readonly WindowCheck[], run: CheckedRun): Estimate | string {
  const probes = checks.flatMap((check) => bySite(check.probes));
  if (probes.every(({ samples }) => samples < LEAST_SAMPLES))
    return `r2 is taken over the samples at each site, and needs at least ${LEAST_SAMPLES}`;
  const candidates = probes.filter(mayCount);
  const genotypesOf = (sites: typeof probes) => sum(sites.map(({ samples }) => samples));
  const share = Math.min(1, MOST_GENOTYPES / genotypesOf(candidates));
  const taken = candidates.filter((_, i) => Math.floor((i + 1) * share) > Math.floor(i * share));
  const probed = describeProbes(taken, run.kind, run);
  const claims = probed.sites.flatMap(({ claim }) => claim ?? []);
  if (claims.length < LEAST_COMMON_SITES) return 'too few sites are common';
  const trials = unpackTrials(
    checks.map((check) => check.trials),
    run.kind,
  );
  if (trials.samples.length < LEAST_TRIALS) return 'there is too little evidence to hold some out';

  const calibrated = calibrate(trials);
  const { calibration } = calibrated;
  const corrections = correctionsOf(calibration);
  const support = supportOf(probed, corrections);
  const expected = expectation(probed, support, calibration);
  const alone = expectation({ ...probed, dosages: calledAlone(probed, corrections) }, support, calibration);
  const right = rightCalls(probed, corrections);
  const changeBy = (step: readonly number[], times: number) =>
    expectation(probed, support, moved(calibration, step, times)).r2 - expected.r2;
  const axes = calibration.map((_, axis) => calibration.map((_, i) => Number(i === axis)));
  const deviation = calibrated.deviation(axes.map((axis) => changeBy(axis, 0.01) / 0.01));
  const r2 = expected.r2 - smallCohortBias(expected.r2, run.fittedSamples);
  const ofSites = Math.sqrt((expected.variance / expected.sites) * (1 - share * run.probedShare));
  const reach = (side: number) =>
    Math.hypot(changeBy(deviation, 2 * side), 2 * ofSites, 2 * methodError(r2, run.fittedSamples));
  return {
    r2,
    low: clamp(r2 - reach(-1), 0, 1),
    high: clamp(r2 + reach(1), 0, 1),
    claimedR2: sum(claims) / claims.length,
    singleSiteR2: Math.max(0, r2 - expected.r2 + alone.r2),
    rightCalls: right,
    observedShare: sum(probes.map(({ observed }) => observed)) / genotypesOf(probes),
  };
}
