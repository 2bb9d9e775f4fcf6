import { clamp } from '@weft/core';
import type { ReadCounts } from '../chain-pass.ts';

/** The share of a founder's reads that show the other allele all the same: misread, mismapped or misassigned. */
const STRAY_READS = 0.003;
/** The values that θ may take in a founder that stands for several haplotypes, and the stretch around each. */
const MIXTURES = [0.025, 0.1, 0.27, 0.5, 0.73, 0.9, 0.975];
const WIDTHS = [0.04, 0.12, 0.21, 0.24, 0.21, 0.12, 0.04];
const MIXING_ROUNDS = 10;

/** What the reads say of each θ: counts, and the same with each read's share squared, under the current θ. */
export interface AlleleEvidence extends ReadCounts {
  readonly squares: ReadCounts;
}

/**
 * Replaces θ by its posterior mean. A real haplotype has one allele, but a founder that is mostly seen in
 * heterozygotes gets an estimate like 0.85 from chance alone, which leaves all its carriers in doubt. Here each θ is
 * either pure or a mixture, Beta-distributed about the site's frequency, and the window says how common mixtures are.
 */
export function sharpenAlleles(
  founderAlleles: Float32Array,
  evidence: AlleleEvidence,
  frequencies: Float32Array,
  floor: number,
): void {
  const size = founderAlleles.length;
  const founderCount = size / frequencies.length;
  // For each θ, prior times likelihood: summed over the pure values and over the mixtures, then weighted by θ.
  const [pure, pureAlt, mixed, mixedAlt] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const room = new Float64Array(frequencies.length);
  frequencies.forEach((frequency, site) => {
    const density = (theta: number) =>
      (Math.sin(Math.PI * frequency) / Math.PI) * theta ** (frequency - 1) * (1 - theta) ** -frequency;
    const priors = MIXTURES.map((theta, i) => density(theta) * WIDTHS[i]);
    room[site] = priors.reduce((a, b) => a + b);
    for (let at = site * founderCount; at < (site + 1) * founderCount; at++) {
      const likelihood = likelihoodRatio(evidence, at, founderAlleles[at]);
      pureAlt[at] = frequency * likelihood(1 - STRAY_READS);
      pure[at] = pureAlt[at] + (1 - frequency) * likelihood(STRAY_READS);
      for (let i = 0; i < MIXTURES.length; i++) {
        const weight = priors[i] * likelihood(MIXTURES[i]);
        mixed[at] += weight;
        mixedAlt[at] += weight * MIXTURES[i];
      }
    }
  });

  let mixing = 0.3;
  const pureWeight = (at: number) => 1 - mixing * room[Math.floor(at / founderCount)];
  const total = (at: number) => pureWeight(at) * pure[at] + mixing * mixed[at];
  const allRoom = founderCount * room.reduce((a, b) => a + b);
  for (let round = 0; round < MIXING_ROUNDS; round++) {
    let mixtures = 0;
    for (let at = 0; at < size; at++) mixtures += (mixing * mixed[at]) / total(at);
    mixing = Math.min(1, mixtures / allRoom);
  }
  for (let at = 0; at < size; at++) {
    founderAlleles[at] = clamp(
      (pureWeight(at) * pureAlt[at] + mixing * mixedAlt[at]) / total(at),
      floor,
      1 - floor,
    );
  }
}

/** Keeps a ratio of thousands of reads within the range of a double. */
const MOST_LOG_RATIO = 300;

/**
 * How the likelihood changes if one θ moves from `current`. A read that has the share w in the founder changes by
 * 1 + w (θ / current - 1), or likewise for REF; the reads of each allele are taken to have equal shares.
 */
function likelihoodRatio({ altReads, allReads, squares }: AlleleEvidence, at: number, current: number) {
  const [alt, ref] = [altReads[at], allReads[at] - altReads[at]];
  const typicalShare = (squared: number, reads: number) =>
    reads > 1e-9 ? clamp(squared / reads, 1e-6, 1) : 1;
  const altShare = typicalShare(squares.altReads[at], alt);
  const refShare = typicalShare(squares.allReads[at] - squares.altReads[at], ref);
  return (theta: number) => {
    const altTerm = (alt / altShare) * Math.log1p(altShare * (theta / current - 1));
    const refTerm = (ref / refShare) * Math.log1p(refShare * ((1 - theta) / (1 - current) - 1));
    return Math.exp(clamp(altTerm + refTerm, -MOST_LOG_RATIO, MOST_LOG_RATIO));
  };
}
