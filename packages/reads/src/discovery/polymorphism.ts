import { clamp } from '@weft/core';

/** The reads that show one allele at a position. */
export interface Support {
  readonly reads: number;
  /** The sum of their phred qualities. */
  readonly quality: number;
}

/** How sure it is that two alleles both occur in the cohort, and how common ALT is if they do. */
export interface Polymorphism {
  /** The phred-scaled posterior probability that only one does. */
  readonly quality: number;
  readonly frequency: number;
}

/** The prior: θ, the chance that two haplotypes differ at a base, shared among three ALT bases. */
const DIVERSITY = 0.001 / 3;
const MOST_FREQUENCIES = 96;
const MOST_QUALITY = 999;

/** The chance of misreading a base as one given other, at the reads' mean quality. */
const misreading = ({ reads, quality }: Support) =>
  Math.min(0.25, 10 ** (-quality / Math.max(1, reads) / 10) / 3);

/**
 * A test for a cohort of `samples` diploids. Each read is a draw from the pool of their haplotypes, and the ALT
 * frequency f has the neutral prior θ / f. It stands against REF alone, and against ALT alone.
 */
export function polymorphismTest(samples: number): (ref: Support, alt: Support) => Polymorphism {
  // From one copy to all but one, in even steps of log odds, over which the prior is θ (1 - f).
  const count = Math.min(MOST_FREQUENCIES, 2 * samples - 1);
  const limit = Math.log(2 * samples - 1);
  const step = count > 1 ? (2 * limit) / (count - 1) : 2;
  const frequencies = Array.from({ length: count }, (_, i) => 1 / (1 + Math.exp(limit - i * step)));
  const logPriors = frequencies.map((f) => Math.log(DIVERSITY * (1 - f) * step));

  return (ref, alt) => {
    const [falseRef, falseAlt] = [misreading(ref), misreading(alt)];
    const logLikelihood = (f: number) =>
      alt.reads * Math.log(f + (1 - f) * falseAlt) + ref.reads * Math.log(1 - f + f * falseRef);
    const logMonomorphic = logAdd(logLikelihood(0), Math.log(DIVERSITY) + logLikelihood(1));
    let logPolymorphic = -Infinity;
    for (let i = 0; i < count; i++)
      logPolymorphic = logAdd(logPolymorphic, logPriors[i] + logLikelihood(frequencies[i]));
    // Weighting by quality discounts the poor bases, among which most errors are.
    const share = alt.quality / Math.max(1, alt.quality + ref.quality);
    return {
      quality: Math.min(MOST_QUALITY, (10 / Math.LN10) * logAdd(0, logPolymorphic - logMonomorphic)),
      frequency: clamp((share - falseAlt) / (1 - falseAlt - falseRef), 0, 1),
    };
  };
}

/** log(e^a + e^b). */
function logAdd(a: number, b: number): number {
  const gap = Math.abs(a - b);
  return Math.max(a, b) + (gap > 40 ? 0 : Math.log1p(Math.exp(-gap)));
}
