import { counted, isGenotypeForm, listSome, type SampleSummary, type Span, type Warn } from '@weft/core';
import { addReadCounts, emptyReadCounts, filterWarnings, type ReadCounts } from '@weft/reads';
import {
  BaseFindings,
  chunkName,
  chunksOf,
  EVIDENCE,
  readRecords,
  type Cohort,
  type EvidenceTotals,
} from '@weft/store';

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
      `${subject} no usable ${filters ? 'read' : 'data'} at any site, so ` +
        `${isGenotypeForm(evidence[0].form) ? 'all is missing there' : "the result there is only the model's prior"}: ${listSome(empty, 50)}.`,
    );
  }
}

/**
 * The samples without data whose result is only the model's prior. It warns of the others that were expected to
 * have some: those for whom a blood relative speaks.
 */
export function priorOnly(cohort: Cohort, hasData: (sample: number) => boolean, warn: Warn): string[] {
  const { samples, ungenotyped } = cohort;
  const empty = [...samples.keys()].filter((sample) => !hasData(sample));
  const pedigree = ungenotyped === undefined || empty.length === 0 ? [] : (cohort.pedigree ?? []);
  // Up to every ancestor of someone with data, and then down to all their descendants.
  const isRelated = pedigree.map(({ sample }) => sample >= 0 && hasData(sample));
  for (let i = pedigree.length - 1; i >= 0; i--) {
    for (const parent of [pedigree[i].father, pedigree[i].mother])
      if (parent >= 0) isRelated[parent] ||= isRelated[i];
  }
  pedigree.forEach(({ father, mother }, i) => {
    isRelated[i] ||= [father, mother].some((parent) => parent >= 0 && isRelated[parent]);
  });
  const related = new Set(pedigree.filter((_, i) => isRelated[i]).map(({ sample }) => sample));
  const failed = empty
    .filter((sample) => related.has(sample) && sample < samples.length - (ungenotyped ?? 0))
    .map((sample) => samples[sample]);
  if (failed.length > 0) {
    warn(
      `The input has nothing usable for ${counted(failed.length, 'sample')}, whose genotypes come from relatives alone: ${listSome(failed, 50)}.`,
    );
  }
  return empty.filter((sample) => !related.has(sample)).map((sample) => samples[sample]);
}
