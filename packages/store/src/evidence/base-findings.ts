import {
  addBaseCounts,
  addWatchedSites,
  conversionsPerSite,
  describeDamage,
  describeQualities,
  findDamage,
  learnErrorRates,
  strayRateOfSites,
  type BaseCounts,
  type ErrorRate,
  type WatchedSites,
} from '@weft/reads';
import { EVIDENCE } from '../records/kinds.ts';
import { readRecords } from '../records/record-file.ts';
import type { EvidenceFile } from './cohort.ts';

/** What a batch's bases tell of their errors and damage. Evidence that release 0.1.0 stored has no such record. */
export interface StoredBases {
  /** `[input][its sample]`. */
  readonly bySample: readonly (readonly BaseCounts[])[];
  readonly watched: WatchedSites;
}

export const BASES_RECORD = 'bases';

/** The errors and the damage of the bases of a cohort's samples. */
export class BaseFindings {
  /** By sample. */
  readonly errorRates: readonly (ErrorRate | undefined)[];
  readonly #counts: readonly (BaseCounts | undefined)[];
  readonly #watched: WatchedSites | undefined;

  static readonly #known = new WeakMap<readonly EvidenceFile[], BaseFindings>();

  /** It reads every evidence file, so the windows of one thread share it. */
  static of(files: readonly EvidenceFile[]): BaseFindings {
    const findings = BaseFindings.#known.get(files) ?? new BaseFindings(files);
    BaseFindings.#known.set(files, findings);
    return findings;
  }

  private constructor(files: readonly EvidenceFile[]) {
    const counts: (BaseCounts | undefined)[] = [];
    for (const stored of files.filter(({ form }) => form === 'fragments')) {
      const bases = readRecords(EVIDENCE, stored, (file) =>
        file.has(BASES_RECORD) ? (file.value(BASES_RECORD) as StoredBases) : undefined,
      );
      if (!bases) continue;
      if (this.#watched) addWatchedSites(this.#watched, bases.watched);
      else this.#watched = bases.watched;
      stored.inputs.forEach(({ samples }, input) =>
        bases.bySample[input].forEach((own, row) => {
          const sample = samples[row];
          if (sample < 0) return;
          const known = counts[sample];
          counts[sample] = known ? addBaseCounts(known, own) : own;
        }),
      );
    }
    this.#counts = Array.from(counts);
    this.errorRates = learnErrorRates(this.#counts, this.#watched ? strayRateOfSites(this.#watched) : 0);
  }

  /** The `excess` of each sample whose qualities are too high. */
  get excesses(): ReadonlyMap<number, readonly number[]> {
    return new Map(this.errorRates.flatMap((rate, sample) => (rate?.excess ? [[sample, rate.excess]] : [])));
  }

  /** A sentence for each kind of damage that was found. */
  damageWarnings(names: readonly string[]): string[] {
    return findDamage(this.#counts, this.#watched ? conversionsPerSite(this.#watched) : 1).map(
      (finding) =>
        `${describeDamage(finding, names)} The changed bases are taken for alleles, which gives wrong genotypes. ` +
        'Give --damage to allow for them.',
    );
  }

  /** A sentence if some samples' qualities are far too high. */
  qualityWarnings(names: readonly string[]): string[] {
    return describeQualities(this.errorRates, names).map(
      (seen) =>
        `${seen} The rates that were seen are used instead. If the reads should be better, check that they and the ` +
        'sites are of one species and genome build.',
    );
  }
}
