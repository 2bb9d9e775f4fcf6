import { UNKNOWN_ALLELE, type Genotypes } from '@weft/core';
import { Cells, type NumericField } from '@weft/formats/genotypes';

export type ImputedField = 'DS' | 'GP' | 'GT';

/** What was seen in the cells so far. */
export interface ImputedTally {
  /** The cells that gave a genotype, by their field. */
  readonly fields: Record<ImputedField | 'HD', number>;
  /** Calls whose cells show no read. */
  callsWithoutData: number;
  /** Of the calls that were used, those whose depth is known, and their reads. */
  callsWithDepth: number;
  reads: number;
  /** A DS that is no number of alleles. */
  outOfRange: number;
  /** A DS that GP or GT contradicts. */
  contradicted: number;
  phasedHeterozygotes: number;
  unphasedHeterozygotes: number;
  /** Heterozygotes in another phase set than their sample's last. */
  newPhaseSets: number;
}

/** What rounding can add to a DS, and by how much it may differ from the mean of GP or from GT. */
const LEEWAY = { range: 0.01, probabilities: 0.1, call: 1.01 };

const FIELDS: Record<Genotypes['form'], readonly NumericField[]> = {
  dosages: ['DS', 'GP', 'AD', 'DP'],
  probabilities: ['DS', 'GP', 'AD', 'DP'],
  haplotypes: ['PS'],
  origins: ['HD'],
};

/** Takes the cells of an imputed file as they stand: unlike evidence, they are already all that is believed. */
export class ImputedCellReader {
  readonly cells: Cells;
  readonly tally: ImputedTally = {
    fields: { DS: 0, GP: 0, GT: 0, HD: 0 },
    ...{ callsWithoutData: 0, callsWithDepth: 0, reads: 0, outOfRange: 0, contradicted: 0 },
    ...{ phasedHeterozygotes: 0, unphasedHeterozygotes: 0, newPhaseSets: 0 },
  };
  readonly #form: Genotypes['form'];
  /** The best first. */
  readonly #order: readonly ImputedField[];
  /** By sample: 1 if its last call was haploid. */
  readonly #wasHaploid: Uint8Array;
  readonly #phaseSets: Int32Array;

  constructor(samples: number, form: Genotypes['form'], field?: ImputedField) {
    this.cells = new Cells(samples, FIELDS[form]);
    this.cells.filter = '';
    this.#form = form;
    this.#order = field ? [field] : form === 'dosages' ? ['DS', 'GP', 'GT'] : ['GP', 'DS', 'GT'];
    this.#wasHaploid = new Uint8Array(samples);
    this.#phaseSets = new Int32Array(samples);
  }

  /** The values that a sample has at a site. For origins it is 0 until a cell has shown the founders. */
  get width(): number {
    const { founderDosages, ploidy } = this.cells;
    return { dosages: 1, probabilities: 3, haplotypes: 2, origins: founderDosages.length / ploidy.length }[
      this.#form
    ];
  }

  /** Writes the record in `cells` as `[sample][width]`. It leaves what is unknown as it is. */
  read(row: Float32Array | Uint8Array): void {
    const { founderDosages, ploidy } = this.cells;
    const { width } = this;
    if (this.#form === 'origins') row.set(founderDosages);
    for (let sample = 0; sample < ploidy.length; sample++) {
      if (this.#form === 'haplotypes') this.#readHaplotypes(sample, row);
      else if (this.#form !== 'origins') this.#readBelief(sample, row);
      else if (founderDosages[sample * width] >= 0) this.tally.fields.HD++;
    }
  }

  #readBelief(sample: number, row: Float32Array | Uint8Array): void {
    const { alleles, probabilities: p, ploidy } = this.cells;
    const call =
      alleles[2 * sample] >= 0 && alleles[2 * sample + 1] >= 0
        ? alleles[2 * sample] + alleles[2 * sample + 1]
        : NaN;
    if (call >= 0) this.#wasHaploid[sample] = Number(ploidy[sample] === 1);
    const total = p[3 * sample] + p[3 * sample + 1] + p[3 * sample + 2];
    const mean = (p[3 * sample + 1] + 2 * p[3 * sample + 2]) / total;
    const dosage = this.#dosageOf(sample, mean, call);
    for (const field of this.#order) {
      const value = field === 'DS' ? dosage : field === 'GP' ? mean : this.#vouchedFor(sample, call);
      if (Number.isNaN(value)) continue;
      this.tally.fields[field]++;
      if (this.#form === 'dosages') row[sample] = value;
      else if (field === 'GP') for (let at = 3 * sample; at < 3 * sample + 3; at++) row[at] = p[at] / total;
      else {
        // A dosage lies between the two genotypes that are nearest to it.
        const heterozygous = ploidy[sample] === 1 && this.#wasHaploid[sample] ? 0 : 1 - Math.abs(value - 1);
        row[3 * sample] = 1 - (value + heterozygous) / 2;
        row[3 * sample + 1] = heterozygous;
        row[3 * sample + 2] = (value - heterozygous) / 2;
      }
      return;
    }
  }

  /** DS from 0 to 2, though a haploid's is written from 0 to 1. `mean` is that of GP. */
  #dosageOf(sample: number, mean: number, call: number): number {
    const { dosages, ploidy } = this.cells;
    const given = dosages[sample];
    if (Number.isNaN(given)) return NaN;
    // A lone dot is written for diploids too, so GP tells the scale, or else the sample's last call.
    const isByProbabilities = Number.isNaN(call) && mean >= 0;
    const isHaploid =
      ploidy[sample] === 1 &&
      (isByProbabilities
        ? Math.abs(2 * given - mean) < Math.abs(given - mean)
        : this.#wasHaploid[sample] === 1);
    const dosage = isHaploid ? 2 * given : given;
    if (Math.abs(dosage - 1) > 1 + LEEWAY.range) {
      this.tally.outOfRange++;
      return NaN;
    }
    if (Math.abs(dosage - mean) > LEEWAY.probabilities || Math.abs(dosage - call) > LEEWAY.call)
      this.tally.contradicted++;
    return Math.min(2, Math.max(0, dosage));
  }

  /** A call, unless its cell shows that it is only the caller's default. */
  #vouchedFor(sample: number, call: number): number {
    const { cells, tally } = this;
    if (Number.isNaN(call)) return NaN;
    if (cells.lacksReads(sample)) {
      tally.callsWithoutData++;
      return NaN;
    }
    const depth = Math.max(
      cells.totalDepths[sample],
      cells.depths[2 * sample] + cells.depths[2 * sample + 1],
    );
    if (depth > 0) {
      tally.callsWithDepth++;
      tally.reads += depth;
    }
    return call;
  }

  #readHaplotypes(sample: number, row: Float32Array | Uint8Array): void {
    const { alleles, phased, phaseSets } = this.cells;
    const [first, second] = [alleles[2 * sample], alleles[2 * sample + 1]];
    if (first < 0 && second < 0) return;
    this.tally.fields.GT++;
    if (first !== second) {
      const isHeterozygous = Number(first >= 0 && second >= 0);
      this.tally[phased[sample] ? 'phasedHeterozygotes' : 'unphasedHeterozygotes'] += isHeterozygous;
      if (!phased[sample]) return;
      if (phaseSets[sample] !== this.#phaseSets[sample]) this.tally.newPhaseSets++;
      this.#phaseSets[sample] = phaseSets[sample];
    }
    row[2 * sample] = first < 0 ? UNKNOWN_ALLELE : first;
    row[2 * sample + 1] = second < 0 ? UNKNOWN_ALLELE : second;
  }
}
