import { sum } from '@weft/core';
import type { Address } from '../hmm/kernel.ts';
import { FLOAT } from '../hmm/layout.ts';
import type { Faults } from '../hmm/markers.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';

/** Where the estimates start. */
const FIRST_FAULTS: Faults = { mixture: 0.001, foreign: 0.003, dropout: 0.05 };
/** The genotypes that the cohort's rate is worth in each offspring's own. */
const COHORT_WEIGHT = 20;

/**
 * Estimates how far each offspring's sample is a mixture, as from foreign DNA or a bulk of plants that still
 * segregate; how far it is foreign to the founders, as after stray pollen; and how often its heterozygotes
 * lose an allele, as with duplicate reads or calls from few reads.
 */
export class OffspringFaults {
  /** By the index of the sample. */
  readonly bySample = new Map<number, Faults>();
  cohort = FIRST_FAULTS;
  readonly #hmm: OriginHmm;
  readonly #counts: Address;
  readonly #masses: Address;
  readonly #matrixAt: Address;
  #matrix: Float32Array = new Float32Array(0);
  #confusion: Float32Array = new Float32Array(0);

  constructor(hmm: OriginHmm) {
    this.#hmm = hmm;
    this.#counts = hmm.rows(5);
    this.#masses = hmm.rows(3);
    this.#matrixAt = hmm.kernel.allocate(9 * FLOAT);
  }

  /** Call it before each sweep. */
  begin(): void {
    this.#matrix = this.#hmm.floats(this.#matrixAt, 9);
    this.#confusion = this.#hmm.markers().confusion;
    this.#hmm.floats(this.#counts, 5 * this.#hmm.layout.width).fill(0);
  }

  /** `inherited` is three rows: the probability of each inherited genotype, given the other sites. */
  count(site: number, inherited: Address): void {
    const hmm = this.#hmm;
    for (let from = 0; from < 3; from++) {
      for (let to = 0; to < 3; to++) this.#matrix[3 * to + from] = this.#confusion[9 * site + 3 * from + to];
    }
    hmm.calls.transform(this.#masses, inherited, this.#matrixAt);
    hmm.calls.countFaults(
      this.#counts,
      this.#masses,
      hmm.readsAt(site),
      hmm.likelihoodsAt(site),
      hmm.faultsAt,
    );
  }

  /** Call it after a sweep that counted. */
  learn(): void {
    const { width, lanes } = this.#hmm.layout;
    const [mixed, foreign, dropped, homozygotes, heterozygotes] = [0, 1, 2, 3, 4].map((row) =>
      this.#hmm.floats(this.#counts + FLOAT * row * width, width),
    );
    const rate = (events: number, chances: number, prior: number) =>
      (events + COHORT_WEIGHT * prior) / (chances + COHORT_WEIGHT);
    this.cohort = {
      mixture: rate(sum(mixed), sum(homozygotes), FIRST_FAULTS.mixture),
      foreign: rate(sum(foreign), sum(homozygotes), FIRST_FAULTS.foreign),
      dropout: rate(sum(dropped), sum(heterozygotes), FIRST_FAULTS.dropout),
    };
    for (const [sample, lane] of lanes) {
      this.bySample.set(sample, {
        mixture: rate(mixed[lane], homozygotes[lane], this.cohort.mixture),
        foreign: rate(foreign[lane], homozygotes[lane], this.cohort.foreign),
        dropout: rate(dropped[lane], heterozygotes[lane], this.cohort.dropout),
      });
    }
    this.#hmm.setFaults((sample) => this.bySample.get(sample) ?? this.cohort);
  }
}
