/** An allele that a GT leaves open, as in `./1`. */
export const MISSING_ALLELE = -1;
/** An allele of the record that is neither of the two asked for. */
export const OTHER_ALLELE = -2;

/** Which of a record's alleles stand for REF and ALT; -1 for one that the record lacks. */
export interface AllelePair {
  readonly ref: number;
  readonly alt: number;
}

/** The FORMAT fields of numbers that can be read. */
export const NUMERIC_FIELDS = ['AD', 'PL', 'GL', 'DS', 'GP'] as const;
export type NumericField = (typeof NUMERIC_FIELDS)[number];

/** The place of genotype a/b in a PL or GL list. */
const genotypeIndex = (a: number, b: number) => (a > b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a);

/** One record's cells, in terms of a pair of its alleles. It is filled anew for each record. */
export class Cells {
  /** `[sample]`: the number of alleles in GT; 0 without one. */
  readonly ploidy: Uint8Array;
  /** `[sample][2]`: 0 for REF, 1 for ALT, or a negative mark. A haploid's allele stands twice. */
  readonly alleles: Int8Array;
  /** `[sample]`: 1 if GT is phased. */
  readonly phased: Uint8Array;
  /** `[sample][2]`: the reads of REF and of ALT, from AD; zeros without it. */
  readonly depths: Int32Array;
  /** `[sample]`: 1 if the cell has PL or GL. */
  readonly hasLikelihoods: Uint8Array;
  /** `[sample][3]`: phred-scaled likelihoods of 0, 1 and 2 ALT alleles, not normalised. */
  readonly likelihoods: Float32Array;
  /** `[sample]`: DS, the expected number of ALT alleles; NaN without it. */
  readonly dosages: Float32Array;
  /** `[sample][3]`: GP; NaN without it. A haploid's are the first and the last. */
  readonly probabilities: Float32Array;
  /** Whether any record so far had a field whose length does not fit its alleles; those are left out. */
  misfit = false;
  /** The fields that are read besides GT. PL goes before GL. */
  readonly fields: readonly NumericField[];
  #alleleCount = 2;
  #ref = 0;
  #alt = 1;

  constructor(samples: number, fields: readonly NumericField[] = []) {
    this.ploidy = new Uint8Array(samples);
    this.alleles = new Int8Array(2 * samples);
    this.phased = new Uint8Array(samples);
    this.depths = new Int32Array(2 * samples);
    this.hasLikelihoods = new Uint8Array(samples);
    this.likelihoods = new Float32Array(3 * samples);
    this.dosages = new Float32Array(samples).fill(NaN);
    this.probabilities = new Float32Array(3 * samples).fill(NaN);
    this.fields = fields;
  }

  /** Empties every cell, for a record with so many alleles. */
  reset(alleleCount: number, { ref, alt }: AllelePair): void {
    this.#alleleCount = alleleCount;
    this.#ref = ref;
    this.#alt = alt;
    this.ploidy.fill(0);
    this.alleles.fill(MISSING_ALLELE);
    this.depths.fill(0);
    this.hasLikelihoods.fill(0);
    if (this.fields.includes('DS')) this.dosages.fill(NaN);
    if (this.fields.includes('GP')) this.probabilities.fill(NaN);
  }

  /** `first` and `last` index the record's alleles, or are negative if missing. A polyploid stays uncalled. */
  setCall(sample: number, first: number, last: number, ploidy: number, phased: boolean): void {
    this.ploidy[sample] = Math.min(ploidy, 255);
    this.phased[sample] = phased ? 1 : 0;
    if (ploidy > 2) return;
    this.alleles[2 * sample] = this.#recode(first);
    this.alleles[2 * sample + 1] = this.#recode(last);
  }

  /** Takes the first `count` of `values`, which are NaN where missing, as a sample's `field`. */
  setNumbers(sample: number, field: NumericField, values: Float64Array, count: number): void {
    if (count === 0 || (count === 1 && Number.isNaN(values[0]))) return;
    if (field === 'AD') this.#setDepths(sample, values, count);
    else if (this.#ref < 0 || this.#alt < 0 || this.ploidy[sample] > 2) return;
    else if (field === 'DS') this.#setDosage(sample, values, count);
    else if (field !== 'GL' || !this.hasLikelihoods[sample])
      this.#setByGenotype(sample, field, values, count);
  }

  #setDepths(sample: number, values: Float64Array, count: number): void {
    if (count !== this.#alleleCount && this.#alleleCount > 1) this.misfit = true;
    else {
      if (this.#ref >= 0) this.depths[2 * sample] = Math.min(values[this.#ref], 2 ** 30);
      if (this.#alt >= 0) this.depths[2 * sample + 1] = Math.min(values[this.#alt], 2 ** 30);
    }
  }

  #setDosage(sample: number, values: Float64Array, count: number): void {
    if (count !== this.#alleleCount - 1) this.misfit = true;
    else if (this.#alt > 0) this.dosages[sample] = values[this.#alt - 1];
    else this.dosages[sample] = (this.ploidy[sample] || 2) - values[this.#ref - 1];
  }

  #setByGenotype(sample: number, field: NumericField, values: Float64Array, count: number): void {
    const ref = this.#ref;
    const alt = this.#alt;
    const isHaploid = count === this.#alleleCount;
    if (!isHaploid && count !== genotypeIndex(0, this.#alleleCount)) {
      this.misfit = true;
      return;
    }
    const scale = field === 'GL' ? -10 : 1;
    const none = scale * values[isHaploid ? ref : genotypeIndex(ref, ref)];
    const both = scale * values[isHaploid ? alt : genotypeIndex(alt, alt)];
    // A haploid cell speaks for a homozygote, should the sample be modelled as diploid.
    const ruledOut = field === 'GP' ? 0 : Math.max(none, both);
    const one = isHaploid ? ruledOut : scale * values[genotypeIndex(ref, alt)];
    if (!Number.isFinite(Math.fround(Math.min(none, one, both)))) return;
    const target = field === 'GP' ? this.probabilities : this.likelihoods;
    target[3 * sample] = none;
    target[3 * sample + 1] = one;
    target[3 * sample + 2] = both;
    if (field !== 'GP') this.hasLikelihoods[sample] = 1;
  }

  #recode(allele: number): number {
    if (allele < 0) return MISSING_ALLELE;
    return allele === this.#ref ? 0 : allele === this.#alt ? 1 : OTHER_ALLELE;
  }
}
