import { range } from 'weft/plugin-kit';
import { MOST_ENUMERATED } from './allele-search.ts';
import { LearntPrior } from './learnt-prior.ts';

/**
 * How often the founder haplotypes carry each assignment of alleles, as learnt from all sites. With many haplotypes,
 * the assignments that have the same number of ALT are one class, and equally likely.
 */
export class AllelePrior {
  readonly #isByCount: boolean;
  readonly #classes: LearntPrior;
  /** The log of the number of assignments in each class. */
  readonly #logSizes: number[];

  constructor(haplotypeCount: number) {
    this.#isByCount = haplotypeCount > MOST_ENUMERATED;
    const classes = range(0, this.#isByCount ? haplotypeCount + 1 : 2 ** haplotypeCount);
    this.#classes = new LearntPrior(classes.map(() => 1));
    this.#logSizes = classes.map(() => 0);
    for (let alts = 1; this.#isByCount && alts <= haplotypeCount; alts++)
      this.#logSizes[alts] = this.#logSizes[alts - 1] + Math.log((haplotypeCount - alts + 1) / alts);
  }

  logOf(alleles: Uint8Array): number {
    const index = this.#classOf(alleles);
    return this.#classes.logs[index] - this.#logSizes[index];
  }

  count(alleles: Uint8Array, weight: number): void {
    this.#classes.count(this.#classOf(alleles), weight);
  }

  /** Replaces the prior by what was counted since the last call. */
  learn(): void {
    this.#classes.learn();
  }

  #classOf(alleles: Uint8Array): number {
    let index = 0;
    for (let h = 0; h < alleles.length; h++) index = (this.#isByCount ? index : 2 * index) + alleles[h];
    return index;
  }
}
