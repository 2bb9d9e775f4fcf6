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

/** The ALT count of a full call; 3 for a half call of REF, and 4 for one of ALT. */
export function callIndex({ alleles }: Cells, sample: number): number {
  const first = alleles[2 * sample];
  const last = alleles[2 * sample + 1];
  return first < 0 || last < 0 ? 3 + Math.max(first, last) : first + last;
}

/** Chooses each cell's evidence, and weighs the three genotypes by it. */
export class CellEvidence {
  /** What {@link weigh} gives for each kind of call, by {@link callIndex}. */
  readonly calls: readonly Float64Array[];
  readonly depthQuality: number;
  readonly #usesCalls: boolean;
  /** What one read costs a homozygote of its own allele, a heterozygote, and the other homozygote. */
  readonly #read: Float64Array;
  readonly #phreds = new Float64Array(3);

  constructor(options: CallOptions) {
    const error = options.genotypeError ?? DEFAULT_CALL_OPTIONS.genotypeError;
    this.depthQuality = Math.round(options.depthQuality ?? DEFAULT_CALL_OPTIONS.depthQuality);
    const [match, mismatch] = [MATCH_LIKELIHOOD[this.depthQuality], MISMATCH_LIKELIHOOD[this.depthQuality]];
    this.#usesCalls = (options.field ?? 'GT') === 'GT';
    this.#read = Float64Array.of(match, (match + mismatch) / 2, mismatch).map(toPhred);
    const wrong = toPhred(error / 2 / (1 - error));
    // A half call shows one of the two alleles, which a heterozygote has half the time.
    const half = toPhred(0.5);
    const calls = [
      [0, wrong, wrong],
      [wrong, 0, wrong],
      [wrong, wrong, 0],
      [0, half, wrong],
      [wrong, half, 0],
    ];
    this.calls = calls.map((phreds) => Float64Array.from(phreds));
  }

  /** `cells` hold only the fields that may be used. Depths of zero are no evidence, but a flat PL overrules GT. */
  kindOf(cells: Cells, sample: number): number {
    if (cells.depths[2 * sample] + cells.depths[2 * sample + 1] > 0) return DEPTHS;
    if (cells.hasLikelihoods[sample]) return LIKELIHOODS;
    return this.#usesCalls && (cells.alleles[2 * sample] >= 0 || cells.alleles[2 * sample + 1] >= 0)
      ? CALL
      : NOTHING;
  }

  /** The phred-scaled likelihoods of 0, 1 and 2 ALT alleles, of which the least is 0. The next call reuses them. */
  weigh(cells: Cells, sample: number, kind: number): Float64Array {
    if (kind === CALL) return this.calls[callIndex(cells, sample)];
    const phreds = this.#phreds;
    if (kind === DEPTHS) {
      const ref = cells.depths[2 * sample];
      const alt = cells.depths[2 * sample + 1];
      for (let g = 0; g < 3; g++) phreds[g] = ref * this.#read[g] + alt * this.#read[2 - g];
    } else for (let g = 0; g < 3; g++) phreds[g] = cells.likelihoods[3 * sample + g];
    const least = Math.min(phreds[0], phreds[1], phreds[2]);
    for (let g = 0; g < 3; g++) phreds[g] -= least;
    return phreds;
  }
}
