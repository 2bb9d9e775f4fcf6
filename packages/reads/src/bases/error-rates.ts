import { observationsOf, sum, type Fragments } from '@weft/core';
import { gradeOf, type BaseCounts } from './tally.ts';

/** How often a sample's bases are wrong. */
export interface ErrorRate {
  /** By their qualities, and by how often they are neither allele. */
  readonly stated: number;
  readonly learnt: number;
  /** By grade, what is added to each base's chance of error. Absent if the qualities stand. */
  readonly excess?: readonly number[];
}

/**
 * Qualities stand unless errors exceed them by this much, plus half of what they state. The real reads of 55 people
 * and of 30 fish stay below it, and a smaller excess changes next to no genotype.
 */
const TOLERATED_EXCESS = 0.004;
/** The log of how much better overstated qualities must explain a cohort than honest ones. */
const LEAST_EVIDENCE = 10;
/** How many stray bases a grade needs to count as much as the sample's other grades. */
const GRADE_PRIOR = 5;
/** How many it takes to move a sample halfway from its level to its own rate, as levels are a phred apart. */
const LEVEL_PRIOR = 30;
const ROUNDS = 40;

/** The rates that a sample may have, as a multiple of the stated rate and an excess over it. */
const LEVELS = [
  ...[0.25, 0.5, 1].map((times) => ({ times, excess: 0 })),
  ...Array.from({ length: 27 }, (_, step) => ({ times: 1, excess: 0.0005 * 1.27 ** step })),
];

/** The shares of the levels that explain all samples best, by EM. It gives each sample's posterior under them. */
function fitMixture(likelihoods: readonly (readonly number[])[]) {
  const shares = new Float64Array(LEVELS.length).fill(1 / LEVELS.length);
  const counts = new Float64Array(LEVELS.length);
  function fitOf(own: readonly number[]): number {
    let total = Number.MIN_VALUE;
    for (let level = 0; level < own.length; level++) total += own[level] * shares[level];
    return total;
  }
  function count(own: readonly number[]): void {
    const fit = fitOf(own);
    for (let level = 0; level < own.length; level++) counts[level] += (own[level] * shares[level]) / fit;
  }
  for (let round = 0; round < ROUNDS; round++) {
    counts.fill(0.01);
    likelihoods.forEach(count);
    const total = sum(counts);
    shares.set(counts.map((each) => each / total));
  }
  return {
    logLikelihood: sum(likelihoods.map((own) => Math.log(fitOf(own)))),
    posteriors: likelihoods.map((own) => {
      const fit = fitOf(own);
      return own.map((likelihood, level) => (likelihood * shares[level]) / fit);
    }),
  };
}

/** Shares a sample's excess among its grades, by what each shows of its own. */
function excessByGrade({ chances, foretold, strays }: BaseCounts, excess: number, ofSites: number): number[] {
  const shares = chances.map((count, grade) => {
    const weight = (3 * GRADE_PRIOR) / (excess + (3 * foretold[grade]) / Math.max(1, count));
    const seen = 3 * (strays[grade] - foretold[grade] - ofSites * count);
    return Math.max(0, (seen + weight * excess) / (count + weight));
  });
  const mean = sum(shares.map((share, grade) => share * chances[grade])) / sum(chances);
  return shares.map((share) => (mean > 0 ? (share * excess) / mean : excess));
}

/**
 * Each sample's error rate, from its stray bases, less the rate that is the fault `ofSites`. The prior is the cohort's
 * own spread of rates, so a sample with few bases follows the others, and one with many follows itself. A sample
 * without bases has none.
 */
export function learnErrorRates(
  samples: readonly (BaseCounts | undefined)[],
  ofSites: number,
): (ErrorRate | undefined)[] {
  const known = samples.flatMap((counts, sample) => {
    const chances = sum(counts?.chances ?? []);
    if (!counts || chances === 0) return [];
    const stated = (3 * sum(counts.foretold)) / chances;
    const rates = LEVELS.map(({ times, excess }) => times * stated + excess);
    const strays = sum(counts.strays);
    const logs = rates.map((rate) => strays * Math.log(rate / 3 + ofSites) - (chances * rate) / 3);
    const best = Math.max(...logs);
    // Samples differ in how many third alleles they carry, so the more there are, the less is certain.
    const limit = 1.5 * stated + TOLERATED_EXCESS + 3 * ofSites;
    return { sample, counts, stated, rates, limit, likelihoods: logs.map((log) => Math.exp(log - best)) };
  });
  const free = fitMixture(known.map(({ likelihoods }) => likelihoods));
  const isOverstated = known.map(
    ({ rates, limit }, i) => sum(free.posteriors[i].filter((_, level) => rates[level] > limit)) > 0.8,
  );
  const honest = () =>
    fitMixture(
      known.map(({ likelihoods, rates, limit }) =>
        likelihoods.map((likelihood, level) => (rates[level] > limit ? 0 : likelihood)),
      ),
    );
  const isShown = isOverstated.includes(true) && free.logLikelihood - honest().logLikelihood > LEAST_EVIDENCE;

  const found = samples.map((): ErrorRate | undefined => undefined);
  known.forEach(({ sample, counts, stated, rates }, i) => {
    const mean = sum(rates.map((rate, level) => rate * free.posteriors[i][level]));
    // Without a finding, the high levels that a few bases cannot rule out must not count.
    const seen = Math.max(0, sum(counts.strays) - ofSites * sum(counts.chances));
    const level = isShown ? mean : Math.min(mean, Math.max(stated, (3 * seen) / sum(counts.chances)));
    const learnt = (seen + LEVEL_PRIOR) / (sum(counts.chances) / 3 + LEVEL_PRIOR / level);
    const excess = isShown && isOverstated[i] && excessByGrade(counts, learnt - stated, ofSites);
    found[sample] = { stated, learnt, ...(excess && { excess }) };
  });
  return found;
}

/** Lowers the qualities of one sample's observations, in place, to what its errors bear out. */
export function lowerQualities(fragments: Fragments, sample: number, excess: readonly number[]): void {
  const lowered = Uint8Array.from({ length: 256 }, (_, quality) => {
    const error = Math.min(1, 10 ** (-quality / 10) + excess[gradeOf(quality)]);
    return Math.round(-10 * Math.log10(error));
  });
  const { qualities } = fragments;
  const { from, to } = observationsOf(fragments, sample);
  for (let i = from; i < to; i++) qualities[i] = lowered[qualities[i]];
}
