// How a file's calls go wrong. Inbred lines and shallow calls both lack heterozygotes, but only shallow calls
// disagree with their neighbours. The constants were tuned on the same calls as those of linkage-evidence.ts.
import { clamp, NO_CALL, sum } from '@weft/core';
import { describeCalls, type CalledSite } from './flank-predictions.ts';
import { linkageEvidence, type Count, type LinkageEvidence } from './linkage-evidence.ts';

/** Rates that are too small to see are 0. */
export interface CallErrors {
  /** How often a homozygote is called heterozygous, and how often as the other homozygote. */
  readonly falseHeterozygote: number;
  readonly opposite: number;
  /** `[sample]`: how often a heterozygote is called homozygous. */
  readonly losses: Float32Array;
  /**
   * `checked` if linkage shows these rates. `unchecked` if there are too few calls or too little linkage, so that
   * they are a guess. `unexplained` if the calls are noisier than any such rates would make them.
   */
  readonly standing: 'checked' | 'unchecked' | 'unexplained';
}

const LEAST = { samples: 8, sites: 12, frequency: 0.075 };
/** Below these agreements of the two flanks, they cannot measure the noise, and cannot predict single calls. */
const [LINKED, SHARP] = [0.1, 0.6];
const MOST_NOISE_ERROR = 0.15;
/** Right calls show this much, however tight their linkage. */
const BACKGROUND = { noise: 0.15, error: 0.005, loss: 0.03 };
/** And they show up to this much of noise, or of lost heterozygotes, for each unit that their flanks disagree. */
const LOOSENESS = 0.65;
/** Inbred lines show this much of the other homozygote for each such unit. */
const OPPOSITES_OF_INBREDS = 0.08;
/** If noise explains this share of the lack of heterozygotes, it is taken to explain all of it. */
const MOSTLY = 0.75;
/** Calls that lack this share of their heterozygotes and of their cells look shallow. */
const SHALLOW = { deficit: 0.5, missing: 0.2 };

const rateOf = ({ seen, of }: Count) => seen / Math.max(1, of);
/** Two standard errors below the rate. */
const leastRate = ({ seen, of }: Count) => Math.max(0, Math.sqrt(seen) - 1) ** 2 / Math.max(1, of);

/** `rows` are `[site][sample]` ALT counts of diploids, in the order of the genome. */
export function learnCallErrors(rows: readonly Int8Array[], samples: number): CallErrors {
  const sites = rows
    .map(describeCalls)
    .filter(
      ({ called, mean }) => called.length >= LEAST.samples && Math.abs(mean - 1) <= 1 - 2 * LEAST.frequency,
    );
  if (sites.length < LEAST.sites) return guess(rows, samples, lacksAllHeterozygotes(rows) ? 1 : 0);
  const expected = sum(sites.map(heterozygotesExpected));
  const deficit = 1 - sum(sites.map(({ calls }) => countOf(calls, 1))) / expected;
  const heterozygosity = expected / sum(sites.map(({ called }) => called.length));
  const linkage = linkageEvidence(sites);
  if (!(linkage.agreement >= LINKED && linkage.standardError <= MOST_NOISE_ERROR))
    return guess(rows, samples, deficit);

  const showsErrors = linkage.agreement >= SHARP || hasOpposites(linkage, deficit);
  const [falseHeterozygote, opposite] = [linkage.falseHeterozygotes, linkage.opposites].map((count) =>
    showsErrors && leastRate(count) > BACKGROUND.error ? rateOf(count) : 0,
  );
  const homozygotes = 1 - heterozygosity * (1 - deficit);
  const ofErrors = (homozygotes * (falseHeterozygote + 4 * opposite)) / heterozygosity;
  const gaps = gapsOf(sites, samples);
  const loss = cohortLoss(linkage, { deficit, ofErrors, gaps: sum(gaps) / samples });
  const losses = sampleLosses(linkage, loss, gaps);
  const mean = sum(losses) / samples;
  const ofLoss = mean < 1 ? Math.max(mean, (mean * (1 - deficit)) / (1 - mean)) : Infinity;
  const unexplained = Math.min(linkage.noise, linkage.tightNoise) - ofErrors - ofLoss;
  const standing =
    unexplained > Math.max(BACKGROUND.noise, looseNoise(linkage, deficit - mean))
      ? 'unexplained'
      : showsErrors || loss >= Math.max(BACKGROUND.noise, deficit)
        ? 'checked'
        : 'unchecked';
  // An error of either kind, at this rate each, adds about five times its rate to the variance.
  const more = standing === 'unexplained' ? Math.min(0.1, (unexplained * heterozygosity) / 5) : 0;
  return {
    falseHeterozygote: falseHeterozygote + more,
    opposite: opposite + more,
    losses,
    standing,
  };
}

/** Under random mating, allowing for a frequency that comes from the same calls. */
const heterozygotesExpected = ({ called: { length }, mean }: CalledSite) =>
  (length * mean * (1 - mean / 2)) / (1 - 1 / (2 * length));

const countOf = (calls: Int8Array, genotype: number) =>
  calls.reduce((count, call) => count + Number(call === genotype), 0);

function lacksAllHeterozygotes(rows: readonly Int8Array[]): boolean {
  const [heterozygous, homozygousAlt] = [1, 2].map((genotype) =>
    sum(rows.map((row) => countOf(row, genotype))),
  );
  return homozygousAlt > 50 * (heterozygous + 1);
}

/** Without linkage, only gaps tell shallow calls from inbred ones. */
function guess(rows: readonly Int8Array[], samples: number, deficit: number): CallErrors {
  const missing = sum(rows.map((row) => countOf(row, NO_CALL))) / (rows.length * samples);
  const loss = deficit >= SHALLOW.deficit && missing >= SHALLOW.missing ? deficit : 0;
  return {
    falseHeterozygote: 0,
    opposite: 0,
    losses: new Float32Array(samples).fill(loss),
    standing: 'unchecked',
  };
}

/** `[sample]`: the share of the sites at which it has no call. */
function gapsOf(sites: readonly CalledSite[], samples: number): Float64Array {
  const gaps = new Float64Array(samples).fill(sites.length);
  for (const { called } of sites) for (const sample of called) gaps[sample]--;
  return gaps.map((count) => count / sites.length);
}

/** Reads so few that they lose this share of the heterozygotes leave, at a Poisson depth, over twice these gaps. */
const leastGaps = (lossRate: number) => lossRate ** 2 / 8;

/** The most noise that right calls show at their best predicted sites. Inbreeding adds to their variance. */
const looseNoise = ({ agreement }: LinkageEvidence, inbreeding: number) =>
  LOOSENESS * (1 - agreement) * (1 + Math.max(0, inbreeding));

/** Loose linkage seldom makes one homozygote of the other, unless the samples are inbred; so such calls are errors. */
function hasOpposites(linkage: LinkageEvidence, deficit: number): boolean {
  const ofInbreeding = OPPOSITES_OF_INBREDS * Math.max(0, deficit) * (1 - linkage.agreement);
  return (
    leastRate(linkage.opposites) >
    BACKGROUND.error / 2 + rateOf(linkage.falseHeterozygotes) ** 2 + ofInbreeding
  );
}

/** The heterozygotes lost, as a share of those that a model of random mating will expect. */
function cohortLoss(
  linkage: LinkageEvidence,
  { deficit, ofErrors, gaps }: Record<'deficit' | 'ofErrors' | 'gaps', number>,
): number {
  const loss = lossByNoise(linkage, deficit, ofErrors);
  if (loss === 0 || gaps >= leastGaps(loss / (loss + 1 - deficit))) return loss;
  // Without the gaps that few reads leave, the noise must be more than inbred samples could show.
  return linkage.tightNoise - ofErrors > Math.max(BACKGROUND.noise, looseNoise(linkage, deficit)) ? loss : 0;
}

function lossByNoise(linkage: LinkageEvidence, deficit: number, ofErrors: number): number {
  const { noise, tightNoise, agreement, lostHeterozygotes: lost } = linkage;
  if (deficit <= 0) return 0;
  const isOutbred = noise - ofErrors >= MOSTLY * deficit;
  if (isOutbred && agreement >= SHARP) {
    const isSeen = leastRate(lost) > Math.max(BACKGROUND.loss, looseNoise(linkage, 0));
    return isSeen ? Math.max(rateOf(lost), Math.min(deficit, noise)) : 0;
  }
  if (isOutbred) return Math.min(deficit, noise) > BACKGROUND.noise ? deficit : 0;
  const least = Math.min(noise, tightNoise) - ofErrors;
  return least > BACKGROUND.noise ? Math.min(deficit, (noise + tightNoise) / 2 - ofErrors) : 0;
}

/** In a cohort that loses none, a sample must lose this share before it is believed. */
const OUTLYING_LOSS = 0.5;
/** And by so many standard errors, as there may be thousands of samples. */
const OUTLYING_ERRORS = 5;
/** A sample with fewer heterozygotes than this, seen or lost, says little of how many it loses. */
const LEAST_HETEROZYGOTES = 0.5;

const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

/** Each sample's loss, drawn towards the cohort's as far as the difference could be chance. */
function sampleLosses({ samples }: LinkageEvidence, loss: number, gaps: Float64Array): Float32Array {
  const estimates = samples.map(({ noise, standardError, heterozygotes }) => {
    const all = Math.max(LEAST_HETEROZYGOTES, noise + heterozygotes);
    // Zero if the sample's lost and seen heterozygotes stand as the cohort's do.
    const excess = ((1 - loss) * noise - loss * heterozygotes) / all;
    return { excess, variance: (standardError / all) ** 2, most: Math.max(loss, 1 - heterozygotes) };
  });
  const known = estimates.filter(({ variance }) => variance < MOST_NOISE_ERROR);
  const excesses = known.map(({ excess }) => excess);
  const centre = loss > 0 ? sum(excesses) / known.length : median(excesses);
  const spread = sum(known.map(({ excess, variance }) => (excess - centre) ** 2 - variance)) / known.length;
  return Float32Array.from(estimates, ({ excess, variance, most }, sample) => {
    if (!(variance < MOST_NOISE_ERROR)) return loss;
    const trust = loss > 0 ? Math.max(0, spread) / (Math.max(0, spread) + variance) || 0 : 1;
    const own = clamp(loss + trust * (excess - centre), 0, most);
    if (loss > 0) return own > BACKGROUND.loss ? own : 0;
    // A sample with two copies of a rare haplotype is as noisy, but has no gaps.
    const isOutlier = own > Math.max(OUTLYING_LOSS, OUTLYING_ERRORS * Math.sqrt(variance));
    return isOutlier && gaps[sample] >= leastGaps(own) ? own : 0;
  });
}
