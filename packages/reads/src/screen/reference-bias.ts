// Reads with ALT map less well, so a heterozygote shows it in fewer than half.
import { observationsOf, type Fragments } from '@weft/core';
import type { SampleReads } from './contamination.ts';

/** Reads where the haplotypes all but make a heterozygote. Tallies add up. */
export interface BalanceTally {
  reads: number;
  alts: number;
  /** The ALT reads that the haplotypes foretell without a bias. */
  expected: number;
}

const LIKELY = 0.9;
const LEAST_QUALITY = 10;
/** A bias is allowed for if it is this large, and so many standard errors. */
const NOTABLE = { bias: 0.02, errors: 4 };
/** A greater one, or one towards ALT, is more likely a fault of the haplotypes. */
const MOST_BIAS = 0.2;

export function addBalance(tally: BalanceTally, { reads, sample, priors }: SampleReads): void {
  const { from, to } = observationsOf(reads, sample);
  for (let i = from; i < to; i++) {
    const at = 3 * reads.sites[i];
    if (priors[at + 1] < LIKELY || reads.qualities[i] < LEAST_QUALITY) continue;
    tally.reads++;
    tally.alts += reads.alleles[i];
    tally.expected += priors[at + 1] / 2 + priors[at + 2];
  }
}

/** The share of a heterozygote's reads that show ALT. */
export const altShareOf = ({ reads, alts, expected }: BalanceTally) =>
  0.5 + (alts - expected) / Math.max(1, reads);

export function isBiased(tally: BalanceTally): boolean {
  const bias = 0.5 - altShareOf(tally);
  return bias < MOST_BIAS && bias > Math.max(NOTABLE.bias, NOTABLE.errors * Math.sqrt(0.25 / tally.reads));
}

/** Weighs the heterozygotes among one sample's `[site][3]` posteriors anew by its reads at each site. */
export function allowForBias(
  posteriors: Float32Array,
  reads: Fragments,
  sample: number,
  altShare: number,
): void {
  const { from, to } = observationsOf(reads, sample);
  const factors = [2 * (1 - altShare), 2 * altShare];
  for (let i = from; i < to; i++) {
    if (reads.qualities[i] < LEAST_QUALITY) continue;
    const at = 3 * reads.sites[i];
    posteriors[at + 1] *= factors[reads.alleles[i]];
    const total = posteriors[at] + posteriors[at + 1] + posteriors[at + 2];
    for (let g = 0; g < 3; g++) posteriors[at + g] /= total;
  }
}
