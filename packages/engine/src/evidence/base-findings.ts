import { sum } from '@weft/core';
import {
  addBaseCounts,
  addWatchedSites,
  findDamage,
  learnErrorRates,
  type BaseCounts,
  type DamageFinding,
  type ErrorRate,
  type WatchedSites,
} from '@weft/reads';
import type { EvidenceFile } from '../plan/cohort.ts';
import { EVIDENCE } from '../store/kinds.ts';
import { readRecords } from '../store/record-file.ts';
import { listSome } from '../wording.ts';

/** What a batch's bases tell of their errors and damage. Evidence that release 0.1.0 stored has no such record. */
export interface StoredBases {
  /** `[input][its sample]`. */
  readonly bySample: readonly (readonly BaseCounts[])[];
  readonly watched: WatchedSites;
}

export const BASES_RECORD = 'bases';

/** Lesser errors are allowed for without a warning. */
const WARNED_ERROR = { rate: 0.01, timesStated: 3 };

const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;
const mean = (values: readonly number[]) => sum(values) / values.length;
const someOf = (count: number, all: number) =>
  count < all ? `${count} of the ${all} samples` : all === 1 ? 'the sample' : `all ${all} samples`;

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
      this.#watched = this.#watched ? addWatchedSites(this.#watched, bases.watched) : bases.watched;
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
    this.errorRates = learnErrorRates(this.#counts, this.#watched);
  }

  /** A sentence for each kind of damage that was found. */
  damageWarnings(names: readonly string[]): string[] {
    return findDamage(this.#counts, this.#watched).map((finding) => damageWarning(finding, names));
  }

  /** A sentence if some samples' qualities are far too high. */
  qualityWarnings(names: readonly string[]): string[] {
    const worst = this.errorRates
      .flatMap((rate, sample) => (rate?.excess ? { ...rate, name: names[sample] } : []))
      .filter(
        ({ learnt, stated }) => learnt >= Math.max(WARNED_ERROR.rate, WARNED_ERROR.timesStated * stated),
      )
      .sort((a, b) => b.learnt - a.learnt);
    if (worst.length === 0) return [];
    return [
      `The base qualities of ${someOf(worst.length, names.length)} are too high: about ` +
        `${percent(mean(worst.map(({ learnt }) => learnt)))} of their bases are wrong, where the qualities say ` +
        `${percent(mean(worst.map(({ stated }) => stated)))} (${listSome(worst.map(({ name }) => name))}). The rates ` +
        'that were seen are used instead. If the reads should be better, check that they and the sites are of one ' +
        'species and genome build.',
    ];
  }
}

function damageWarning({ kind, peak, samples, isPooled }: DamageFinding, names: readonly string[]): string {
  const [where, cause] =
    kind === 'ancient'
      ? ['at the ends of molecules', 'ancient DNA']
      : ['all along the reads', 'a bisulfite library'];
  return (
    `The reads of ${someOf(samples.length, names.length)}${isPooled ? ', taken together,' : ''} have C>T and G>A ` +
    `changes in excess, at about ${percent(peak)} ${where}, as in ${cause}: ` +
    `${listSome(samples.map((sample) => names[sample]))}. The changed bases are taken for alleles, which gives ` +
    'wrong genotypes. Give --damage to allow for them.'
  );
}
