// A model's own errors look like foreign reads, so a sample is judged against its cohort. The constants were tuned
// on simulated rats with contaminated samples, on clean simulated people, and on real reads of people and of a GBS cross.
import { clamp, evenSpans, sum, type Span } from '@weft/core';
import {
  FOREIGN_SHARES,
  foreignLikelihoods,
  likeliestShare,
  misfitLikelihood,
  type SampleReads,
} from '@weft/reads';

/** What the samples of a cohort show without being contaminated. */
export interface Background {
  readonly share: number;
  /** A sample's share counts only above this, and with this gain in log-likelihood. */
  readonly leastShare: number;
  readonly leastSupport: number;
  /** Whether every sample is searched for a second genome, and not only those with clear signs of one. */
  readonly searchesAll?: boolean;
}

const LEAST = { share: 0.03, deviations: 4 };
/** Uncertain haplotypes are wrong in stretches, which makes chance look surer than it is. */
const SUPPORT = { least: 4, most: 15, perUncertainty: 200 };

const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The support that a share needs, from how unsure some samples' haplotypes are. */
export const supportNeeded = (uncertainties: readonly number[]) =>
  clamp(SUPPORT.perUncertainty * median(uncertainties), SUPPORT.least, SUPPORT.most);

/** From some samples' apparent shares. */
export function backgroundOf(shares: readonly number[], leastSupport: number): Background {
  const share = median(shares);
  const deviation = 1.4826 * median(shares.map((each) => Math.abs(each - share)));
  return {
    share,
    leastShare: share + Math.max(LEAST.share, LEAST.deviations * deviation),
    leastSupport,
  };
}

/**
 * For a cohort with many mixtures. A guest that has no allele which its host lacks shows only as a tilt in the reads of
 * heterozygotes; but so does a poor fit, so the haplotypes must be sure.
 */
export const searchingAll = (background: Background): Background => ({
  ...background,
  searchesAll: background.leastSupport === SUPPORT.least,
});

/** The chance that a sample's haplotypes give the wrong genotype, over that of a heterozygote. */
export function uncertaintyOf({ priors, frequencies }: SampleReads): number {
  let [doubt, heterozygosity] = [0, 0];
  frequencies.forEach((frequency, site) => {
    doubt += 1 - (Math.max(priors[3 * site], priors[3 * site + 1], priors[3 * site + 2]) || 1);
    heterozygosity += 2 * frequency * (1 - frequency);
  });
  return doubt / heterozygosity;
}

/** A sample's share of foreign reads beyond the background. One that may be chance is drawn towards 0. */
export function excessOf(
  logs: ArrayLike<number>,
  background: Background,
): { share: number; isClear: boolean } {
  const { share, support } = likeliestShare(logs, background.share);
  const weight = clamp(support / background.leastSupport, 0, 1);
  return {
    share: weight * Math.max(0, share - background.share),
    isClear: share > background.leastShare && weight === 1,
  };
}

/** Shares of a sample's genotypes that its haplotypes may have wrong, as in one that is unlike the cohort. */
const MISFITS = [0.03, 0.1, 0.3];
/** At low depth the two reasons fit about as well, so a misfit must win by this much of log-likelihood. */
const MISFIT_LEAD = 2;
/** The parts of a window. Without the worst, the rest must keep this share of the support that is needed. */
const PARTS = { count: 8, support: 1 / 3 };

/**
 * Whether foreign reads are the better reason for a sample's surprises. Wrong haplotypes give surprises too, but in
 * stretches, and in all the reads of a site.
 */
export function looksForeign(own: SampleReads, { from, to }: Span, background: Background): boolean {
  const bestOf = (logs: Float64Array) => Math.max(...logs);
  const within = (part: Span) =>
    own.priors
      .slice()
      .fill(0, 0, 3 * (from + part.from))
      .fill(0, 3 * (from + part.to));
  const byPart = evenSpans(to - from, Math.ceil((to - from) / PARTS.count))
    .map((part) => foreignLikelihoods({ ...own, priors: within(part) }))
    .sort((a, b) => bestOf(a) - bestOf(b));
  const total = (parts: Float64Array[]) =>
    Float64Array.from(FOREIGN_SHARES, (_, k) => sum(parts.map((logs) => logs[k])));
  const { share, support } = likeliestShare(total(byPart.slice(0, -1)), background.share);
  const misfit = Math.max(...MISFITS.map((each) => misfitLikelihood(own, each)));
  return (
    share > background.share &&
    support > PARTS.support * background.leastSupport &&
    bestOf(total(byPart)) > misfit - MISFIT_LEAD
  );
}
