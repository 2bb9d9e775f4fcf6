// GP is a likelihood times a prior, and a model brings a prior of its own. So the caller's must be found and taken out.
import { clamp } from '@weft/core';
import type { Cells } from '@weft/formats/genotypes';

/** The prior in a file's GP: none; Hardy-Weinberg's at each site; or one that cannot be told, as an imputation's. */
export type ProbabilityPrior = 'flat' | 'frequencies' | 'unknown';

const LEAST_FREQUENCY = 0.005;

/** The Hardy-Weinberg proportions of a record. The mean of posteriors gives back the frequency in their prior. */
export function siteGenotypePrior({ probabilities }: Cells): number[] {
  let [alts, total] = [0, 0];
  for (let at = 0; at < probabilities.length; at += 3) {
    if (!(probabilities[at] >= 0)) continue;
    alts += probabilities[at + 1] / 2 + probabilities[at + 2];
    total += probabilities[at] + probabilities[at + 1] + probabilities[at + 2];
  }
  const p = clamp(alts / total || 0, LEAST_FREQUENCY, 1 - LEAST_FREQUENCY);
  return [(1 - p) ** 2, 2 * p * (1 - p), p * p];
}

/** Below this a probability is too coarsely rounded to divide by. */
const LEAST_PROBABILITY = 0.04;
/** How near a power of two a ratio must be, as a logarithm to base 2. Chance puts a sixth of all ratios so near. */
const NEAR = 0.08;
/** The share of the ratios that must be so near. */
const MOST = 0.6;
const LEAST_CELLS = 20;

/** Tells the prior by its mark: once it is out, each read of one allele halves the likelihood of a heterozygote. */
export class PriorFinder {
  readonly #fitting = { flat: 0, frequencies: 0 };
  #cells = 0;

  add(cells: Cells): void {
    const { probabilities } = cells;
    const prior = siteGenotypePrior(cells);
    for (let at = 0; at < probabilities.length; at += 3) {
      const homozygote = probabilities[at] / prior[0] > probabilities[at + 2] / prior[2] ? 0 : 2;
      const [own, other] = [probabilities[at + homozygote], probabilities[at + 2 - homozygote]];
      if (!(Math.min(probabilities[at + 1], Math.max(own, other)) > LEAST_PROBABILITY)) continue;
      const isHalving = (ratio: number) => Math.abs(Math.log2(ratio) - Math.round(Math.log2(ratio))) < NEAR;
      this.#cells++;
      this.#fitting.flat += Number(isHalving(Math.max(own, other) / probabilities[at + 1]));
      this.#fitting.frequencies += Number(
        isHalving(own / prior[homozygote] / (probabilities[at + 1] / prior[1])),
      );
    }
  }

  get prior(): ProbabilityPrior {
    const { flat, frequencies } = this.#fitting;
    if (this.#cells < LEAST_CELLS || Math.max(flat, frequencies) < MOST * this.#cells) return 'unknown';
    return flat >= frequencies ? 'flat' : 'frequencies';
  }
}
