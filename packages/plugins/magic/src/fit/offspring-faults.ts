import { sum } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { FLOAT } from '../hmm/layout.ts';
import type { Faults } from '../hmm/markers.ts';
import type { OriginHmm } from '../hmm/origin-hmm.ts';
import type { Subfamily } from '../population/subfamilies.ts';
import { junctionsOf } from '../process/process.ts';

// These constants were tuned on the development crosses.
/** Where the estimates start. Foreign alleles and dropout explain the same reads, so neither starts near 0. */
const FIRST_FAULTS: Faults = { mixture: 0.001, foreign: 0.01, dropout: 0.2 };
/** The genotypes that the cohort's rate is worth in each offspring's own. */
const COHORT_WEIGHT = 30;

/** A sample stands out by so many genotypes, at such a rate, and at so many times the usual or expected one. */
export const STANDS_OUT = { genotypes: 5, rate: 0.02, timesUsual: 3, timesExpected: 10 };

/** What was found of one offspring. */
export interface Verdict extends Faults {
  /** `impure` if its faults are too many to be errors; `heterozygous` if it is far more so than its design. */
  readonly flag: 'ok' | 'impure' | 'heterozygous';
}

function standsOut(genotypes: number, among: number, bound: number): boolean {
  return genotypes > Math.max(STANDS_OUT.genotypes, among * Math.max(STANDS_OUT.rate, bound));
}

/**
 * Estimates how far each offspring's sample is a mixture, as from foreign DNA or a bulk of plants that still
 * segregate; how far it is foreign to the founders, as after stray pollen; and how often its heterozygotes
 * lose an allele, as with duplicate reads or calls from few reads.
 */
export class OffspringFaults {
  /** By the index of the sample. */
  readonly bySample = new Map<number, Verdict>();
  cohort = FIRST_FAULTS;
  readonly #hmm: OriginHmm;
  readonly #subfamilies: readonly Subfamily[];
  readonly #counts: Address;
  readonly #masses: Address;

  constructor(hmm: OriginHmm, subfamilies: readonly Subfamily[]) {
    this.#subfamilies = subfamilies;
    this.#hmm = hmm;
    this.#counts = hmm.rows(5);
    this.#masses = hmm.rows(3);
  }

  /** Call it before each sweep. */
  begin(): void {
    this.#hmm.floats(this.#counts, 5 * this.#hmm.layout.width).fill(0);
  }

  /** `inherited` is three rows: the probability of each inherited genotype, given the other sites. */
  count(site: number, inherited: Address): void {
    const hmm = this.#hmm;
    hmm.calls.confuse(this.#masses, inherited, hmm.confusionAt(site));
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
    const { width, laneSpans } = this.#hmm.layout;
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
    const mostStrays = STANDS_OUT.timesUsual * (this.cohort.mixture + this.cohort.foreign);
    this.#subfamilies.forEach(({ samples, process }, subfamily) => {
      const mostHeterozygous = STANDS_OUT.timesExpected * (1 - junctionsOf(process).inbreeding);
      samples.forEach((sample, i) => {
        const lane = laneSpans[subfamily].lane + i;
        const own = {
          mixture: rate(mixed[lane], homozygotes[lane], this.cohort.mixture),
          foreign: rate(foreign[lane], homozygotes[lane], this.cohort.foreign),
          dropout: rate(dropped[lane], heterozygotes[lane], this.cohort.dropout),
        };
        const impure = standsOut(mixed[lane] + foreign[lane], homozygotes[lane], mostStrays);
        const unfixed = standsOut(
          heterozygotes[lane],
          homozygotes[lane] + heterozygotes[lane],
          mostHeterozygous,
        );
        this.bySample.set(sample, { ...own, flag: impure ? 'impure' : unfixed ? 'heterozygous' : 'ok' });
      });
    });
    this.#hmm.setFaults((sample) => this.bySample.get(sample) ?? this.cohort);
  }
}
