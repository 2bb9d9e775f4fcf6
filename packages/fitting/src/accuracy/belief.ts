// A posterior is the product of what the haplotypes say of a genotype and what its own reads say. Either can be
// too sure or too shy, so each is kept apart, to be corrected by a few numbers that held-out evidence fixes.
import { clamp } from '@weft/core';

/** The corrections, each on a scale that has no bounds. */
export type Calibration = readonly number[];
export const [SHARPNESS, STRAYS, HETEROZYGOSITY, NOISE] = [0, 1, 2, 3];

/** What a sample's evidence at one site is made of, which decides how it goes wrong. */
export type EvidenceKind = 'reads' | 'calls';

/** Smaller likelihoods and probabilities are mostly a model's floors and rounding. */
const LEAST = { likelihood: 1e-6, prior: 1e-7, frequency: 0.01 };
/** A typical base's chance of showing the other allele, by which likelihoods are read back into reads. */
const BASE_ERROR = 1e-3;
const MOST_NOISE = 3.4;
const MOST_SHARPNESS = 1.2;

/** A calibration as the numbers that the formulas use. */
export class Corrections {
  /** The power to which the haplotypes' word is raised. */
  readonly sharpness: number;
  /** The share of the genotypes of which the haplotypes know nothing. */
  readonly strays: number;
  /** The factor on the odds of a heterozygote. */
  readonly heterozygosity: number;
  /** The logarithm of how much more often a read or a call is wrong than it says. */
  readonly noise: number;
  /** The logarithm of the chance that a read is still right, and the chance that a call is at random. */
  readonly rightRead: number;
  readonly wildCall: number;

  constructor(calibration: Calibration) {
    this.sharpness = Math.exp(Math.min(MOST_SHARPNESS, calibration[SHARPNESS]));
    this.strays = 1 / (1 + Math.exp(-calibration[STRAYS]));
    this.heterozygosity = Math.exp(calibration[HETEROZYGOSITY]);
    this.noise = Math.min(MOST_NOISE, calibration[NOISE]);
    this.wildCall = BASE_ERROR * Math.exp(this.noise);
    this.rightRead = Math.log(1 - this.wildCall + BASE_ERROR);
  }
}

/** The likelihoods of the three genotypes. */
export class Likelihoods {
  readonly #values: readonly number[];
  /** The reads of REF and of ALT that would give them; none if they are a call's. */
  readonly #reads?: readonly number[];

  constructor(values: ArrayLike<number>, kind: EvidenceKind) {
    this.#values = [0, 1, 2].map((g) => Math.max(LEAST.likelihood ** 2, values[g]));
    if (kind === 'calls') return;
    // Against a heterozygote, a homozygote gains ln 2 by each read of its allele, and ln 2ε by each of the other.
    const [gain, loss] = [Math.LN2, Math.log(2 * BASE_ERROR)];
    const [ofRef, ofAlt] = [0, 2].map((g) => Math.log(this.#values[g] / this.#values[1]));
    const solve = (own: number, other: number) =>
      Math.max(0, (loss * other - gain * own) / (loss ** 2 - gain ** 2));
    this.#reads = [solve(ofRef, ofAlt), solve(ofAlt, ofRef)];
  }

  of(genotype: number, { noise, rightRead, wildCall }: Corrections): number {
    const value = this.#values[genotype];
    if (!this.#reads) return (value + wildCall) / (1 + 3 * wildCall);
    if (genotype === 1) return value;
    return value * Math.exp(this.#reads[genotype / 2] * rightRead + this.#reads[1 - genotype / 2] * noise);
  }
}

/** One genotype's posterior, taken apart. */
export class Belief {
  /** What the allele frequency alone would say. */
  readonly #baseline: readonly number[];
  /** The logarithms of what the haplotypes say, over the baseline. */
  readonly #gains: readonly number[];
  readonly own: Likelihoods;

  constructor(
    posterior: ArrayLike<number>,
    own: ArrayLike<number>,
    { frequency, ploidy, kind }: { frequency: number; ploidy: number; kind: EvidenceKind },
  ) {
    const p = clamp(frequency, LEAST.frequency, 1 - LEAST.frequency);
    const baseline = ploidy === 1 ? [1 - p, 0, p] : [(1 - p) ** 2, 2 * p * (1 - p), p * p];
    const priors = [0, 1, 2].map((g) => posterior[g] / Math.max(LEAST.likelihood, own[g]));
    const total = priors[0] + priors[1] + priors[2];
    this.#baseline = baseline;
    this.#gains = priors.map((prior, g) =>
      baseline[g] > 0 ? Math.log(Math.max(LEAST.prior, prior / total) / baseline[g]) : 0,
    );
    this.own = new Likelihoods(own, kind);
  }

  /** The dosage that the site's frequency and the genotype's own evidence give. */
  singleSiteDosage(corrections: Corrections): number {
    const [ref, het, alt] = this.#baseline.map((prior, g) => prior * this.own.of(g, corrections));
    return (het + 2 * alt) / (ref + het + alt);
  }

  /** Writes the corrected probabilities of 0, 1 and 2 ALT alleles. */
  correct(corrections: Corrections, out: Float64Array): void {
    const { sharpness, strays, heterozygosity } = corrections;
    for (let g = 0; g < 3; g++) out[g] = this.#baseline[g] * Math.exp(sharpness * this.#gains[g]);
    const scale = (1 - strays) / (out[0] + out[1] + out[2]);
    for (let g = 0; g < 3; g++)
      out[g] = (scale * out[g] + strays * this.#baseline[g]) * this.own.of(g, corrections);
    out[1] *= heterozygosity;
    const total = out[0] + out[1] + out[2];
    for (let g = 0; g < 3; g++) out[g] /= total;
  }
}
