import type { Fragments, SampleSummary, Span, Warn } from '@weft/core';
import { addReadCounts, emptyReadCounts, filterWarnings, type ReadCounts } from '@weft/reads';
import { chunkName, chunksOf, type Cohort } from '../plan/cohort.ts';
import { priorOnly } from '../plan/relatives.ts';
import { EVIDENCE } from '../store/kinds.ts';
import { readRecords } from '../store/record-file.ts';
import { listSome } from '../wording.ts';
import { BaseFindings } from './base-findings.ts';

/** How much an evidence file holds. */
export interface EvidenceTotals {
  /** By the name of the chunk; only of fragments. */
  readonly observations: Readonly<Record<string, number>>;
  /** `[input][its sample]`: the observations of reads, or the sites at which a genotype file has data. */
  readonly bySample: readonly (readonly number[])[];
  /** `[input][its sample]`; only of alignments. */
  readonly reads?: readonly (readonly ReadCounts[])[];
}

export function observationsByChunk(
  { sites }: Fragments,
  siteCount: number,
  chunkSites: number,
): Uint32Array {
  const counts = new Uint32Array(Math.ceil(siteCount / chunkSites));
  for (let i = 0; i < sites.length; i++) counts[(sites[i] / chunkSites) | 0]++;
  return counts;
}

/** The totals of all the evidence of a cohort. */
export class Survey {
  readonly #cohort: Cohort;
  readonly #observations = new Map<string, number>();
  readonly #bySample: Float64Array;
  readonly #reads: ReadCounts[];

  static readonly #known = new WeakMap<Cohort, Survey>();

  /** It reads every evidence file, so the stages of one process share it. */
  static of(cohort: Cohort): Survey {
    const survey = Survey.#known.get(cohort) ?? new Survey(cohort);
    Survey.#known.set(cohort, survey);
    return survey;
  }

  private constructor(cohort: Cohort) {
    this.#cohort = cohort;
    this.#bySample = new Float64Array(cohort.samples.length);
    this.#reads = cohort.filters ? cohort.samples.map(emptyReadCounts) : [];
    for (const stored of cohort.evidence) {
      const totals = readRecords(EVIDENCE, stored, (file) => file.value('totals') as EvidenceTotals);
      for (const [name, count] of Object.entries(totals.observations)) {
        this.#observations.set(name, count + (this.#observations.get(name) ?? 0));
      }
      stored.inputs.forEach(({ samples }, input) =>
        samples.forEach((sample, row) => {
          if (sample < 0) return;
          this.#bySample[sample] += totals.bySample[input][row];
          if (totals.reads)
            this.#reads[sample] = addReadCounts(this.#reads[sample], totals.reads[input][row]);
        }),
      );
    }
  }

  /** About how many observations all samples have in `span`. */
  observationsIn(contig: number, span: Span): number {
    const { contigs, evidence } = this.#cohort;
    return chunksOf(span, evidence[0].chunkSites).reduce((total, { index, from, to }) => {
      const share =
        (Math.min(to, span.to) - Math.max(from, span.from)) / (Math.min(to, contigs[contig].sites) - from);
      return total + share * (this.#observations.get(chunkName(contig, index)) ?? 0);
    }, 0);
  }

  samples(): SampleSummary[] {
    const { samples, contigs, evidence } = this.#cohort;
    const { errorRates } = BaseFindings.of(evidence);
    const sites = contigs.reduce((total, contig) => total + contig.sites, 0);
    return samples.map((name, sample) => {
      const counts = this.#reads.at(sample);
      const depth = this.#bySample[sample] / Math.max(1, sites);
      const rate = errorRates.at(sample);
      return {
        name,
        depth,
        ...(counts && { reads: { seen: counts.reads, lost: counts.lost } }),
        ...(rate && { baseErrorRate: rate.learnt, statedErrorRate: rate.stated }),
      };
    });
  }

  /** Tells of samples that have no evidence, of filters that took nearly all, and of bases that are not to be trusted. */
  warn(warn: Warn): void {
    const { samples, contigs, filters, evidence } = this.#cohort;
    if (contigs.length === 0) return;
    const total = this.#reads.reduce(addReadCounts, emptyReadCounts());
    for (const message of filters ? filterWarnings(total, filters) : []) warn(message);
    const bases = BaseFindings.of(evidence);
    for (const message of filters?.damage ? [] : bases.damageWarnings(samples)) warn(message);
    for (const message of bases.qualityWarnings(samples)) warn(message);
    const empty = priorOnly(this.#cohort, (sample) => this.#bySample[sample] > 0, warn);
    if (empty.length === 0) return;
    const subject = empty.length === 1 ? 'One sample has' : `${empty.length} samples have`;
    warn(
      `${subject} no usable ${filters ? 'read' : 'data'} at any site, so the result there is only the ` +
        `model's prior: ${listSome(empty, 50)}.`,
    );
  }
}
