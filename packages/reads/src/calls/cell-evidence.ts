import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, NO_CALL } from '@weft/core';
import type { Cells } from '@weft/formats/genotypes';
import { DEFAULT_CALL_OPTIONS, type CallOptions } from './options.ts';

/** Where a cell's evidence comes from. */
export const [NOTHING, DEPTHS, LIKELIHOODS, CALL] = [0, 1, 2, 3];

export const toPhred = (likelihood: number) => -10 * Math.log10(likelihood);

/** The ALT count that a cell calls, or `NO_CALL`. */
export function calledGenotype({ alleles }: Cells, sample: number): number {
  const first = alleles[2 * sample];
  const last = alleles[2 * sample + 1];
  return first < 0 || last < 0 ? NO_CALL : first + last;
}

/** Chooses each cell's evidence, and weighs the three genotypes by it. */
export class CellEvidence {
  /** After {@link weigh}: the phred-scaled likelihoods of 0, 1 and 2 ALT alleles; the least is 0. */
  readonly phreds = new Float64Array(3);
  readonly depthQuality: number;
  readonly #usesCalls: boolean;
  /** What one read costs a homozygote of its own allele, a heterozygote, and the other homozygote. */
  readonly #read: Float64Array;
  /** What a call costs each other genotype. */
  readonly #wrongCall: number;

  constructor(options: CallOptions) {
    const error = options.genotypeError ?? DEFAULT_CALL_OPTIONS.genotypeError;
    this.depthQuality = Math.round(options.depthQuality ?? DEFAULT_CALL_OPTIONS.depthQuality);
    const [match, mismatch] = [MATCH_LIKELIHOOD[this.depthQuality], MISMATCH_LIKELIHOOD[this.depthQuality]];
    this.#usesCalls = (options.field ?? 'GT') === 'GT';
    this.#read = Float64Array.of(match, (match + mismatch) / 2, mismatch).map(toPhred);
    this.#wrongCall = toPhred(error / 2 / (1 - error));
  }

  /** `cells` hold only the fields that may be used. Depths of zero are no evidence, but a flat PL overrules GT. */
  kindOf(cells: Cells, sample: number): number {
    if (cells.depths[2 * sample] + cells.depths[2 * sample + 1] > 0) return DEPTHS;
    if (cells.hasLikelihoods[sample]) return LIKELIHOODS;
    return this.#usesCalls && (cells.alleles[2 * sample] >= 0 || cells.alleles[2 * sample + 1] >= 0)
      ? CALL
      : NOTHING;
  }

  weigh(cells: Cells, sample: number, kind: number): Float64Array {
    const { phreds } = this;
    if (kind === DEPTHS) {
      const ref = cells.depths[2 * sample];
      const alt = cells.depths[2 * sample + 1];
      for (let g = 0; g < 3; g++) phreds[g] = ref * this.#read[g] + alt * this.#read[2 - g];
    } else if (kind === LIKELIHOODS) {
      for (let g = 0; g < 3; g++) phreds[g] = cells.likelihoods[3 * sample + g];
    } else this.#weighCall(cells, sample);
    const least = Math.min(phreds[0], phreds[1], phreds[2]);
    for (let g = 0; g < 3; g++) phreds[g] -= least;
    return phreds;
  }

  #weighCall(cells: Cells, sample: number): void {
    const { phreds } = this;
    const genotype = calledGenotype(cells, sample);
    for (let g = 0; g < 3; g++) phreds[g] = g === genotype ? 0 : this.#wrongCall;
    if (genotype !== NO_CALL) return;
    // A half call shows one of the two alleles, which a heterozygote has half the time.
    phreds[2 * Math.max(cells.alleles[2 * sample], cells.alleles[2 * sample + 1])] = 0;
    phreds[1] = HALF;
  }
}

const HALF = toPhred(0.5);
