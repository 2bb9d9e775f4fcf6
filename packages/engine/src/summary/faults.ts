import {
  counted,
  countOf,
  listSome,
  SITE_FILTERS,
  type FaultSummary,
  type Sites,
  type Warn,
} from '@weft/core';
import { TableWriter } from '@weft/formats/tables';
import { altShareOf, FOREIGN_SHARES, isBiased, likeliestShare, type BalanceTally } from '@weft/reads';
import { skippedSitesPath, type RecordFile } from '@weft/store';
import { encodingOf, fillsCopy, type ImputeJob } from '../job/job.ts';
import type { Outputs } from '../join/outputs.ts';
import { GAUGED_SAMPLES } from '../screen/allowances.ts';
import { backgroundOf, excessOf } from '../screen/background.ts';
import { findDuplicates, type Sketch } from './duplicates.ts';

/** A piece's record `faults`. */
export interface WindowFaults {
  /** `[sample][share]`: what `foreignLikelihoods` gave in the core. */
  readonly foreign?: Float32Array;
  readonly balance?: BalanceTally;
  /** Of its `Background`. */
  readonly leastSupport?: number;
  readonly sketch?: Sketch;
  /** The sites of the core, if the fit was tempered. */
  readonly temperedSites: number;
}

/** Less does a sample's genotypes little harm. */
const NAMED_SHARE = 0.05;
const SHARES = FOREIGN_SHARES.length;
const percent = (share: number) => `${Math.round(100 * share)}%`;

/** Gathers what the windows found wrong with the reads and the samples. */
export class FaultGatherer {
  /** Where the filtered sites are listed, if the output has no FILTER of weft's. */
  readonly lists: string[] = [];
  readonly #job: ImputeJob;
  readonly #filtered: Record<string, number> = {};
  readonly #sketches: Sketch[] = [];
  readonly #balance = { reads: 0, alts: 0, expected: 0 };
  readonly #foreign: Float64Array;
  #temperedSites = 0;
  #leastSupport = 0;
  #list?: TableWriter;

  constructor(job: ImputeJob) {
    this.#job = job;
    this.#foreign = new Float64Array(job.cohort.samples.length * SHARES);
  }

  addWindow(piece: RecordFile): void {
    if (!piece.has('faults')) return;
    const {
      foreign,
      balance,
      sketch,
      temperedSites,
      leastSupport = 0,
    } = piece.value('faults') as WindowFaults;
    foreign?.forEach((log, i) => (this.#foreign[i] += log));
    for (const key of ['reads', 'alts', 'expected'] as const) this.#balance[key] += balance?.[key] ?? 0;
    if (sketch) this.#sketches.push(sketch);
    this.#temperedSites += temperedSites;
    this.#leastSupport = Math.max(this.#leastSupport, leastSupport);
  }

  addSites({ contig, positions, ref, alt, filters }: Sites, outputs: Outputs): void {
    const job = this.#job;
    for (const [site, filter] of filters?.entries() ?? []) {
      if (filter === SITE_FILTERS[0].id) continue;
      this.#filtered[filter] = (this.#filtered[filter] ?? 0) + 1;
      if (!fillsCopy(job) && ['vcf', 'bcf'].includes(encodingOf(job).format)) continue;
      this.lists[0] ??= skippedSitesPath(job.request.out).replace(/skipped(?=-sites\.tsv$)/, 'filtered');
      this.#list ??= outputs.add(new TableWriter(this.lists[0], ['CHROM', 'POS', 'REF', 'ALT', 'FILTER']));
      this.#list.add([contig, positions[site], ref[site], alt[site], filter]);
    }
  }

  /** With each sample's share of foreign reads, where it could be estimated. It warns of what it found. */
  summarise(sites: number, warn: Warn): { faults: FaultSummary; contamination: (number | undefined)[] } {
    const { samples } = this.#job.cohort;
    const logs = samples.map((_, sample) => this.#foreign.subarray(sample * SHARES, (sample + 1) * SHARES));
    const shares = logs.filter((own) => own.some(Boolean)).map((own) => likeliestShare(own).share);
    const background =
      shares.length >= GAUGED_SAMPLES.least ? backgroundOf(shares, this.#leastSupport) : undefined;
    const excesses = logs.map((own) =>
      background && own.some(Boolean) ? excessOf(own, background) : undefined,
    );
    const mixed = samples
      .flatMap((name, i) =>
        excesses[i]?.isClear && excesses[i].share >= NAMED_SHARE ? { name, share: excesses[i].share } : [],
      )
      .sort((a, b) => b.share - a.share);
    const faults: FaultSummary = {
      filteredSites: this.#filtered,
      mixtures: mixed.map(({ name }) => name),
      duplicates: findDuplicates(this.#sketches, samples.length).map(([a, b]) => [samples[a], samples[b]]),
      temperedShare: this.#temperedSites / Math.max(1, sites),
      ...(this.#balance.reads > 0 && {
        referenceBias: { altShare: altShareOf(this.#balance), isClear: isBiased(this.#balance) },
      }),
    };
    this.#warnOfSites(sites, warn);
    if (mixed.length > 0) {
      warn(
        `${counted(mixed.length, 'sample')} seem${mixed.length > 1 ? '' : 's'} to be contaminated or a mixture, with this share of foreign reads: ` +
          `${listSome(
            mixed.map(({ name, share }) => `${name} (${percent(share)})`),
            20,
          )}. The genotypes allow for that and are of the main source, ` +
          'but are less sure; of an even mixture they are of neither. Check those samples; at low depth, one that is unlike the rest of the cohort can look the same.',
      );
    }
    if (faults.duplicates.length > 0) {
      warn(
        `${counted(faults.duplicates.length, 'pair')} of samples ${faults.duplicates.length > 1 ? 'have' : 'has'} the same genotypes, as duplicates, twins or clones do: ` +
          `${listSome(
            faults.duplicates.map((pair) => pair.join(' and ')),
            20,
          )}. If that is not meant, keep one of each or merge their reads.`,
      );
    }
    return { faults, contamination: excesses.map((excess) => excess?.share) };
  }

  #warnOfSites(sites: number, warn: Warn): void {
    const counts = Object.entries(this.#filtered);
    if (counts.length === 0) return;
    const total = counts.reduce((all, [, count]) => all + count, 0);
    const where = this.#list ? `are listed in ${this.lists[0]}` : 'have that as their FILTER';
    warn(
      `At ${countOf(total)} of ${counted(sites, 'site')} the reads do not fit diploid genotypes, as at a collapsed repeat ` +
        `(${counts.map(([filter, count]) => `${countOf(count)} ${filter}`).join(', ')}). They ${where}, and count neither for their neighbours nor in the estimate of accuracy. Leave them out of analyses.`,
    );
  }
}
