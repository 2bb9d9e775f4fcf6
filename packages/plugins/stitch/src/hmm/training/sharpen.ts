import { clamp, sum } from 'weft/plugin-kit';
import type { ReadCounts, SquaredShares } from '../chain-pass.ts';
import { allelesByKinship } from './kinship.ts';

// These constants were tuned on the development cohorts.
/** The share of a founder's reads that show the other allele all the same: misread, mismapped or misassigned. */
const STRAY_READS = 0.003;
/** The values that θ may take in a founder that stands for several haplotypes, and the stretch around each. */
const MIXTURES = [0.025, 0.1, 0.27, 0.5, 0.73, 0.9, 0.975];
const WIDTHS = [0.04, 0.12, 0.21, 0.24, 0.21, 0.12, 0.04];
const MIXING_ROUNDS = 10;
const KINSHIP_ROUNDS = 2;

/** What the reads say of each θ: counts, and the same with each read's share squared, under the current θ. */
export interface AlleleEvidence extends ReadCounts {
  readonly squares: SquaredShares;
}

/** Prepares θ for the E-step before sharpening. Nearer to 0 or 1, the other allele's shares would round away. */
export function softenAlleles(founderAlleles: Float32Array): void {
  founderAlleles.set(founderAlleles.map((alt) => clamp(alt, STRAY_READS, 1 - STRAY_READS)));
}

/**
 * Replaces θ by its posterior mean. A real haplotype has one allele, but a founder that is mostly seen in
 * heterozygotes gets an estimate like 0.85 from chance alone, which leaves all its carriers in doubt. Here each θ is
 * either pure or a mixture, Beta-distributed about the site's frequency, and the window says how common mixtures are.
 * Which pure value is the likelier beforehand is judged by {@link allelesByKinship}.
 */
export function sharpenAlleles(
  founderAlleles: Float32Array,
  evidence: AlleleEvidence,
  frequencies: Float32Array,
  floor: number,
): void {
  const weighed = weighAlleles(founderAlleles, evidence, frequencies);
  const founderCount = founderAlleles.length / frequencies.length;
  const byFrequency = founderAlleles.map((_, at) => frequencies[Math.floor(at / founderCount)]);
  let means = posteriorMeans(weighed, byFrequency);
  for (let round = 0; round < KINSHIP_ROUNDS; round++)
    means = posteriorMeans(weighed, allelesByKinship(means, frequencies));
  founderAlleles.set(means.map((mean) => clamp(mean, floor, 1 - floor)));
}

/** For each θ: the likelihoods of pure REF and ALT; the mixtures' prior; that times their likelihood, and times θ. */
type Weighed = Record<'ref' | 'alt' | 'room' | 'mixed' | 'mixedAlt', Float64Array>;

function weighAlleles(
  founderAlleles: Float32Array,
  evidence: AlleleEvidence,
  frequencies: Float32Array,
): Weighed {
  const founderCount = founderAlleles.length / frequencies.length;
  const [ref, alt, room, mixed, mixedAlt] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(founderAlleles.length),
  );
  frequencies.forEach((frequency, site) => {
    // Beta(f, 1 - f), whose normalising constant is π / sin(π f).
    const scale = Math.sin(Math.PI * frequency) / Math.PI;
    const priors = MIXTURES.map(
      (theta, i) => ((scale * WIDTHS[i]) / theta) * (theta / (1 - theta)) ** frequency,
    );
    for (let at = site * founderCount; at < (site + 1) * founderCount; at++) {
      const likelihood = likelihoodRatio(evidence, at, founderAlleles[at]);
      ref[at] = likelihood(STRAY_READS);
      alt[at] = likelihood(1 - STRAY_READS);
      for (let i = 0; i < MIXTURES.length; i++) {
        const weight = priors[i] * likelihood(MIXTURES[i]);
        room[at] += priors[i];
        mixed[at] += weight;
        mixedAlt[at] += weight * MIXTURES[i];
      }
    }
  });
  return { ref, alt, room, mixed, mixedAlt };
}

/** `altPriors` gives the odds between the two pure values; how common mixtures are is fitted by EM. */
function posteriorMeans({ ref, alt, room, mixed, mixedAlt }: Weighed, altPriors: Float32Array): Float32Array {
  const pure = alt.map((likelihood, at) => altPriors[at] * likelihood + (1 - altPriors[at]) * ref[at]);
  const allRoom = sum(room);
  let mixing = 0.3;
  for (let round = 0; round < MIXING_ROUNDS; round++) {
    let mixtures = 0;
    for (let at = 0; at < pure.length; at++) {
      mixtures += (mixing * mixed[at]) / ((1 - mixing * room[at]) * pure[at] + mixing * mixed[at]);
    }
    mixing = Math.min(1, mixtures / allRoom);
  }
  return altPriors.map((prior, at) => {
    const purity = 1 - mixing * room[at];
    return (purity * prior * alt[at] + mixing * mixedAlt[at]) / (purity * pure[at] + mixing * mixed[at]);
  });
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
  const altShare = typicalShare(squares.alt[at], alt);
  const refShare = typicalShare(squares.ref[at], ref);
  return (theta: number) => {
    const altTerm = (alt / altShare) * Math.log1p(altShare * (theta / current - 1));
    const refTerm = (ref / refShare) * Math.log1p(refShare * ((1 - theta) / (1 - current) - 1));
    return Math.exp(clamp(altTerm + refTerm, -MOST_LOG_RATIO, MOST_LOG_RATIO));
  };
}
