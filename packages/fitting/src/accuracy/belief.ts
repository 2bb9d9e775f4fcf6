// A posterior is the product of what the haplotypes say of a genotype and what its own reads say. Either can be
// too sure or too shy, so each is kept apart, to be corrected by a few numbers that held-out evidence fixes.
import { clamp } from '@weft/core';
import type { Corrections } from './corrections.ts';
import { Likelihoods, type EvidenceKind } from './likelihoods.ts';
import { remembering } from './remembering.ts';

/** Smaller likelihoods and probabilities are mostly a model's floors and rounding. */
const LEAST = { likelihood: 1e-6, prior: 1e-7, frequency: 0.01 };
const SURE = 0.9;

/** Many genotypes' posteriors, taken apart. */
export class Beliefs {
  readonly own: Likelihoods;
  /** `[genotype][3]`: what the allele frequency alone would say. */
  readonly baselines: Float32Array;
  /** The logarithms of what the haplotypes say, over the baseline. */
  readonly #gains: Float32Array;
  readonly #sharpened: (sharpness: number) => Float64Array;
  readonly #corrected: Float64Array;

  constructor(count: number, kind: EvidenceKind) {
    this.own = new Likelihoods(count, kind);
    [this.baselines, this.#gains] = [new Float32Array(3 * count), new Float32Array(3 * count)];
    this.#sharpened = remembering(3 * count, (sharpness, out) => this.#sharpen(sharpness, out));
    this.#corrected = new Float64Array(3 * count);
  }

  /** Takes a genotype's posterior from `source`, at `at`, and the likelihoods of its own evidence from just after. */
  set(genotype: number, source: Float32Array, at: number, frequency: number, ploidy: number): void {
    const { baselines } = this;
    const p = clamp(frequency, LEAST.frequency, 1 - LEAST.frequency);
    const first = 3 * genotype;
    baselines[first] = ploidy === 1 ? 1 - p : (1 - p) * (1 - p);
    baselines[first + 1] = ploidy === 1 ? 0 : 2 * p * (1 - p);
    baselines[first + 2] = ploidy === 1 ? p : p * p;
    let total = 0;
    for (let g = 0; g < 3; g++) total += source[at + g] / Math.max(LEAST.likelihood, source[at + 3 + g]);
    for (let g = 0; g < 3; g++) {
      const prior = source[at + g] / Math.max(LEAST.likelihood, source[at + 3 + g]) / total;
      if (baselines[first + g] > 0)
        this.#gains[first + g] = Math.log(Math.max(LEAST.prior, prior) / baselines[first + g]);
    }
    this.own.set(genotype, source, at + 3);
  }

  #sharpen(sharpness: number, out: Float64Array): void {
    const [baselines, gains] = [this.baselines, this.#gains];
    for (let at = 0; at < out.length; at += 3) {
      const het = baselines[at + 1] * Math.exp(sharpness * (gains[at + 1] - gains[at]));
      const alt = baselines[at + 2] * Math.exp(sharpness * (gains[at + 2] - gains[at]));
      const scale = 1 / (baselines[at] + het + alt);
      out[at] = baselines[at] * scale;
      out[at + 1] = het * scale;
      out[at + 2] = alt * scale;
    }
  }

  /** The share of the genotypes whose haplotypes all but make a heterozygote. */
  get sureHeterozygotes(): number {
    const priors = this.#sharpened(1);
    let count = 0;
    for (let at = 1; at < priors.length; at += 3) count += Number(priors[at] > SURE);
    return (3 * count) / priors.length;
  }

  /** `[genotype][3]`: the probabilities of 0, 1 and 2 ALT alleles. The next call reuses the array. */
  corrected(corrections: Corrections): Float64Array {
    const { sharpness, strays, heterozygosity } = corrections;
    const [priors, own] = [this.#sharpened(sharpness), this.own.corrected(corrections)];
    const [baselines, out] = [this.baselines, this.#corrected];
    for (let at = 0; at < out.length; at += 3) {
      const ref = (priors[at] + strays * (baselines[at] - priors[at])) * own[at];
      const het =
        (priors[at + 1] + strays * (baselines[at + 1] - priors[at + 1])) * own[at + 1] * heterozygosity;
      const alt = (priors[at + 2] + strays * (baselines[at + 2] - priors[at + 2])) * own[at + 2];
      const scale = 1 / (ref + het + alt);
      out[at] = ref * scale;
      out[at + 1] = het * scale;
      out[at + 2] = alt * scale;
    }
    return out;
  }
}
