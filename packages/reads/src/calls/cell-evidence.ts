import { clamp, MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, NO_CALL } from '@weft/core';
import type { Cells } from '@weft/formats/genotypes';
import {
  CALL,
  CALL_AND_DEPTH,
  calledGenotype,
  DEPTHS,
  DOSAGE,
  kindOf,
  LIKELIHOODS,
  PROBABILITIES,
} from './cell-kinds.ts';
import { siteGenotypePrior } from './learn/probability-prior.ts';
import type { Survey } from './learn/survey.ts';
import { DEFAULT_CALL_OPTIONS, type CallOptions } from './options.ts';

export const toPhred = (likelihood: number) => -10 * Math.log10(likelihood);

/** With more reads than this, no heterozygote shows only one allele. */
const MOST_DEPTH = 15;
const HALF = toPhred(0.5);
/** A GP or DS of 0 is a rounded one. */
const LEAST_PROBABILITY = 5e-4;

/** Chooses the evidence of each cell of a record, and weighs the three genotypes by it. */
export class CellEvidence {
  /** `[sample]`: the kind of each cell of the record that was last taken. */
  readonly kinds: Uint8Array;
  readonly depthQuality: number;
  readonly #survey: Survey;
  /** What one read costs a homozygote of its own allele, a heterozygote, and the other homozygote. */
  readonly #read: Float64Array;
  /** What a call costs the other homozygote, and what a heterozygous call costs either. */
  readonly #opposite: number;
  readonly #falseHeterozygote: number;
  /** `[sample][depth, or 0 if unknown]`: what a homozygous call costs a heterozygote. */
  readonly #lost: Float64Array;
  readonly #phreds = new Float64Array(3);
  #prior: readonly number[] = [1, 1, 1];

  constructor(samples: number, options: CallOptions, survey: Survey) {
    const stated = options.genotypeError ?? DEFAULT_CALL_OPTIONS.genotypeError;
    const {
      opposite = 0,
      falseHeterozygote = 0,
      losses,
    } = (options.genotypeError === undefined && survey.errors) || {};
    const cost = (learnt: number) => {
      const rate = Math.max(stated / 2, learnt);
      return toPhred(rate / (1 - 2 * rate));
    };
    this.kinds = new Uint8Array(samples);
    this.#survey = survey;
    this.depthQuality = Math.round(options.depthQuality ?? DEFAULT_CALL_OPTIONS.depthQuality);
    const [match, mismatch] = [MATCH_LIKELIHOOD[this.depthQuality], MISMATCH_LIKELIHOOD[this.depthQuality]];
    this.#read = Float64Array.of(match, (match + mismatch) / 2, mismatch).map(toPhred);
    [this.#opposite, this.#falseHeterozygote] = [cost(opposite), cost(falseHeterozygote)];
    this.#lost = Float64Array.from({ length: samples * (MOST_DEPTH + 1) }, (_, i) => {
      const depth = i % (MOST_DEPTH + 1);
      const bothSeen = depth === 0 ? 1 : 1 - 2 ** (1 - depth);
      const kept = bothSeen * (1 - (losses?.[(i - depth) / (MOST_DEPTH + 1)] ?? 0));
      // A heterozygote is taken for a homozygote at least as often as the other homozygote is.
      return Math.min(this.#opposite, toPhred((1 - kept) / 2));
    });
  }

  /** Sorts the cells of a record by their kind. */
  take(cells: Cells): void {
    const { kinds } = this;
    for (let sample = 0; sample < kinds.length; sample++) kinds[sample] = kindOf(cells, sample, this.#survey);
    if (this.#survey.prior === 'frequencies') this.#prior = siteGenotypePrior(cells);
  }

  /** The phred-scaled likelihoods of 0, 1 and 2 ALT alleles, of which the least is 0. The next call reuses them. */
  weigh(cells: Cells, sample: number): Float64Array {
    const phreds = this.#phreds;
    const kind = this.kinds[sample];
    if (kind === DEPTHS) {
      const ref = cells.depths[2 * sample];
      const alt = cells.depths[2 * sample + 1];
      for (let g = 0; g < 3; g++) phreds[g] = ref * this.#read[g] + alt * this.#read[2 - g];
    } else if (kind === LIKELIHOODS)
      for (let g = 0; g < 3; g++) phreds[g] = cells.likelihoods[3 * sample + g];
    else if (kind === PROBABILITIES) this.#weighProbabilities(cells, sample);
    else if (kind === DOSAGE) this.#weighDosage(cells, sample);
    else return this.#weighCall(cells, sample, kind);
    const least = Math.min(phreds[0], phreds[1], phreds[2]);
    for (let g = 0; g < 3; g++) phreds[g] -= least;
    return phreds;
  }

  #weighProbabilities({ probabilities, ploidy }: Cells, sample: number): void {
    const prior = this.#prior;
    let best = 0;
    for (let g = 0; g < 3; g++) {
      const share = ploidy[sample] === 1 ? Math.sqrt(prior[g]) : prior[g];
      best = Math.max(best, (this.#phreds[g] = probabilities[3 * sample + g] / share));
    }
    for (let g = 0; g < 3; g++) {
      // Where the prior is small too, a rounded zero says little of the likelihood.
      const rounded = probabilities[3 * sample + g] > 0 ? 0 : Math.min(best, LEAST_PROBABILITY / prior[g]);
      this.#phreds[g] = toPhred(Math.max(rounded, this.#phreds[g]));
    }
  }

  /** A dosage is shared between the two genotypes on either side of it. */
  #weighDosage({ dosages, ploidy }: Cells, sample: number): void {
    const isHaploid = ploidy[sample] === 1;
    const dosage = clamp(isHaploid ? 2 * dosages[sample] : dosages[sample], 0, 2);
    for (let g = 0; g < 3; g++) {
      const share = isHaploid ? Number(g !== 1) * (1 - Math.abs(dosage - g) / 2) : 1 - Math.abs(dosage - g);
      this.#phreds[g] = Math.min(this.#opposite, toPhred(Math.max(0, share)));
    }
  }

  #weighCall(cells: Cells, sample: number, kind: number): Float64Array {
    const phreds = this.#phreds;
    const call = calledGenotype(cells, sample);
    const depth = kind === CALL_AND_DEPTH ? Math.min(MOST_DEPTH, cells.totalDepths[sample]) : 0;
    const quality = kind === CALL || this.#survey.ignoresQualities ? -1 : cells.qualities[sample];
    const stated = quality < 0 ? Infinity : Math.max(HALF, quality);
    if (call === 1) {
      // One read cannot show two alleles, so that call is the caller's prior.
      phreds.fill(depth === 1 ? 0 : Math.min(this.#falseHeterozygote, stated));
      phreds[1] = 0;
      return phreds;
    }
    const shown = 2 * Math.max(cells.alleles[2 * sample], cells.alleles[2 * sample + 1]);
    phreds[shown] = 0;
    phreds[2 - shown] = this.#opposite;
    // A half call shows one of the two alleles, which a heterozygote has half the time.
    if (call === NO_CALL) phreds[1] = HALF;
    else if (cells.ploidy[sample] === 1) phreds[1] = this.#opposite;
    else phreds[1] = Math.min(this.#lost[sample * (MOST_DEPTH + 1) + depth], stated);
    return phreds;
  }
}
