/** An allele that a GT leaves open, as in `./1`. */
export const MISSING_ALLELE = -1;
/** An allele of the record that is neither of the two asked for. */
export const OTHER_ALLELE = -2;
/** A DP or a GQ that the cell does not give. */
export const NOT_GIVEN = -1;

/** Which of a record's alleles stand for REF and ALT; -1 for one that the record lacks. */
export interface AllelePair {
  readonly ref: number;
  readonly alt: number;
}

/** The FORMAT fields of numbers that can be read. Each stands for its other spellings too, as AD does for RO and AO. */
export const NUMERIC_FIELDS = ['AD', 'PL', 'GL', 'DS', 'GP', 'DP', 'GQ', 'PS', 'HD'] as const;
export type NumericField = (typeof NUMERIC_FIELDS)[number];

/** The place of genotype a/b in a PL or GL list. */
export const genotypeIndex = (a: number, b: number) =>
  a > b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a;

const MOST_COUNT = 2 ** 30;
/** Probabilities that were rounded to two decimals sum to at most this. More means that they are phred-scaled. */
const MOST_TOTAL_PROBABILITY = 1.02;
/** What one read costs a heterozygote. */
const PHREDS_PER_READ = 3;

/** The arrays that hold a cell, with the values that each has for a sample. */
const WIDTHS = {
  ploidy: 1,
  alleles: 2,
  phased: 1,
  phaseSets: 1,
  hasDepths: 1,
  depths: 2,
  totalDepths: 1,
  qualities: 1,
  hasLikelihoods: 1,
  likelihoods: 3,
  dosages: 1,
  probabilities: 3,
} as const;
const ARRAYS = Object.keys(WIDTHS) as (keyof typeof WIDTHS)[];

/** One record's cells, in terms of a pair of its alleles. It is filled anew for each record. */
export class Cells {
  /** `[sample]`: the number of alleles in GT; 0 without one. */
  readonly ploidy: Uint8Array;
  /** `[sample][2]`: 0 for REF, 1 for ALT, or a negative mark. A haploid's allele stands twice. */
  readonly alleles: Int8Array;
  /** `[sample]`: 1 if GT is phased. */
  readonly phased: Uint8Array;
  /** `[sample]`: PS, the set within which that phase holds; 0 without it. */
  readonly phaseSets: Int32Array;
  /** `[sample]`: 1 if the cell has AD, even if that counts no read. */
  readonly hasDepths: Uint8Array;
  /** `[sample][2]`: the reads of REF and of ALT, from AD; zeros without it. */
  readonly depths: Int32Array;
  /** `[sample]`: DP, or {@link NOT_GIVEN}. */
  readonly totalDepths: Int32Array;
  /** `[sample]`: GQ, or {@link NOT_GIVEN}. */
  readonly qualities: Int32Array;
  /** `[sample]`: 1 if the cell has PL or GL. */
  readonly hasLikelihoods: Uint8Array;
  /** `[sample][3]`: phred-scaled likelihoods of 0, 1 and 2 ALT alleles, not normalised. */
  readonly likelihoods: Float32Array;
  /** `[sample]`: DS, the expected number of ALT alleles; NaN without it. */
  readonly dosages: Float32Array;
  /** `[sample][3]`: GP, from 0 to 1; NaN without it. A haploid's are the first and the last. */
  readonly probabilities: Float32Array;
  /** `[sample][founder]`: HD, each founder's expected copies; NaN without it. It is empty until a cell has it. */
  founderDosages = new Float32Array(0);
  /** The record's FILTER. It is read only once this is set. */
  filter?: string;
  /** Whether any record so far had a field whose length does not fit its alleles; those are left out. */
  misfit = false;
  /** Whether a polyploid is read as a diploid, heterozygous if it has both alleles. If not, it stays uncalled. */
  asDiploid = false;
  /** The fields in which a malformed value is an error. In any other it counts as missing. */
  strictFields: readonly NumericField[] = ['AD', 'PL', 'GL', 'DS', 'GP', 'HD'];
  /** The keys that have stood in for a field so far, such as `RO+AO` for AD. */
  readonly spellings = new Map<NumericField, Set<string>>();
  /** The fields that are read besides GT. PL goes before GL. */
  readonly fields: readonly NumericField[];
  #alleleCount = 2;
  #pair: AllelePair = { ref: 0, alt: 1 };

  constructor(samples: number, fields: readonly NumericField[] = []) {
    this.ploidy = new Uint8Array(samples);
    this.alleles = new Int8Array(2 * samples);
    this.phased = new Uint8Array(samples);
    this.phaseSets = new Int32Array(samples);
    this.hasDepths = new Uint8Array(samples);
    this.depths = new Int32Array(2 * samples);
    this.totalDepths = new Int32Array(samples).fill(NOT_GIVEN);
    this.qualities = new Int32Array(samples).fill(NOT_GIVEN);
    this.hasLikelihoods = new Uint8Array(samples);
    this.likelihoods = new Float32Array(3 * samples);
    this.dosages = new Float32Array(samples).fill(NaN);
    this.probabilities = new Float32Array(3 * samples).fill(NaN);
    this.fields = fields;
  }

  /** Empties every cell, for a record with so many alleles. */
  reset(alleleCount: number, pair: AllelePair): void {
    const { fields } = this;
    this.#alleleCount = alleleCount;
    this.#pair = pair;
    this.ploidy.fill(0);
    this.alleles.fill(MISSING_ALLELE);
    this.hasDepths.fill(0);
    this.depths.fill(0);
    this.hasLikelihoods.fill(0);
    if (fields.includes('DS')) this.dosages.fill(NaN);
    if (fields.includes('GP')) this.probabilities.fill(NaN);
    if (fields.includes('DP')) this.totalDepths.fill(NOT_GIVEN);
    if (fields.includes('GQ')) this.qualities.fill(NOT_GIVEN);
    if (fields.includes('PS')) this.phaseSets.fill(0);
    this.founderDosages.fill(NaN);
  }

  /** `first` and `last` index the record's alleles, or are negative if missing. A polyploid's are its least and greatest. */
  setCall(sample: number, first: number, last: number, ploidy: number, phased: boolean): void {
    this.ploidy[sample] = Math.min(ploidy, 255);
    this.phased[sample] = phased ? 1 : 0;
    if (ploidy > 2 && !this.asDiploid) return;
    this.alleles[2 * sample] = this.#recode(first);
    this.alleles[2 * sample + 1] = this.#recode(last);
  }

  /** Takes the first `count` of `values`, which are NaN where missing, as a sample's `field`. */
  setNumbers(sample: number, field: NumericField, values: Float64Array, count: number): void {
    if (count === 0 || (count === 1 && Number.isNaN(values[0]))) return;
    if (field === 'AD') this.#setDepths(sample, values, count);
    else if (field === 'DP') this.totalDepths[sample] = countOrNone(values[0]);
    else if (field === 'GQ') this.qualities[sample] = countOrNone(values[0]);
    else if (field === 'PS') this.phaseSets[sample] = values[0];
    else if (field === 'HD') this.#setFounderDosages(sample, values, count);
    else if (this.#pair.ref < 0 || this.#pair.alt < 0) return;
    else if (this.ploidy[sample] > 2 && !this.asDiploid) return;
    else if (field === 'DS') this.#setDosage(sample, values, count);
    else if (field !== 'GL' || !this.hasLikelihoods[sample])
      this.#setByGenotype(sample, field, values, count);
  }

  /** Whether the cell says that it has no read of either allele. What else it says is then only a caller's default. */
  lacksReads(sample: number): boolean {
    if (this.depths[2 * sample] + this.depths[2 * sample + 1] > 0) return false;
    const total = this.totalDepths[sample];
    // GATK leaves out of AD the reads that say little, and they still count in its PL.
    return total === 0 || (this.hasDepths[sample] === 1 && !(total > 0 && this.hasLikelihoods[sample]));
  }

  /** A copy, with the same fields and content. */
  clone(): Cells {
    const copy = new Cells(this.ploidy.length, this.fields);
    copy.reset(this.#alleleCount, this.#pair);
    copy.asDiploid = this.asDiploid;
    copy.strictFields = this.strictFields;
    copy.founderDosages = this.founderDosages.slice();
    for (const name of ARRAYS) copy[name].set(this[name]);
    return copy;
  }

  /** For each sample, takes the cell of `other` if it has more data. Both are in terms of the same two alleles. */
  keepBetter(other: Cells): void {
    for (let sample = 0; sample < this.ploidy.length; sample++) {
      if (other.#worth(sample) <= this.#worth(sample)) continue;
      for (const name of ARRAYS) {
        const from = WIDTHS[name] * sample;
        this[name].set(other[name].subarray(from, from + WIDTHS[name]), from);
      }
    }
  }

  /** How much a cell says, roughly in reads. */
  #worth(sample: number): number {
    if (this.lacksReads(sample)) return 0;
    const counted = this.depths[2 * sample] + this.depths[2 * sample + 1];
    if (counted > 0) return counted;
    if (this.hasLikelihoods[sample]) {
      const [best, next] = this.likelihoods.slice(3 * sample, 3 * sample + 3).sort();
      return (next - best) / PHREDS_PER_READ;
    }
    const called = Number(this.alleles[2 * sample] >= 0) + Number(this.alleles[2 * sample + 1] >= 0);
    const stated = Math.max(1, this.totalDepths[sample], this.qualities[sample] / PHREDS_PER_READ);
    const certainty = Math.max(...this.probabilities.subarray(3 * sample, 3 * sample + 3)) || 0;
    return (called / 2) * stated + certainty + Number(this.dosages[sample] >= 0) / 2;
  }

  #setDepths(sample: number, values: Float64Array, count: number): void {
    const { ref, alt } = this.#pair;
    if (count !== this.#alleleCount && this.#alleleCount > 1) this.misfit = true;
    // A merge leaves out the count of an ALT that the sample's own file lacked. Without REF's, none can be trusted.
    else if (!Number.isNaN(values[0])) {
      this.hasDepths[sample] = 1;
      if (ref >= 0 && ref < count) this.depths[2 * sample] = Math.min(values[ref], MOST_COUNT);
      if (alt >= 0 && alt < count) this.depths[2 * sample + 1] = Math.min(values[alt], MOST_COUNT);
    }
  }

  #setFounderDosages(sample: number, values: Float64Array, count: number): void {
    const length = count * this.ploidy.length;
    if (this.founderDosages.length === 0) this.founderDosages = new Float32Array(length).fill(NaN);
    if (length !== this.founderDosages.length) this.misfit = true;
    else for (let k = 0; k < count; k++) this.founderDosages[sample * count + k] = values[k];
  }

  #setDosage(sample: number, values: Float64Array, count: number): void {
    const { ref, alt } = this.#pair;
    const ploidy = this.ploidy[sample] || 2;
    if (count !== this.#alleleCount - 1) this.misfit = true;
    else if (ploidy <= 2) this.dosages[sample] = alt > 0 ? values[alt - 1] : ploidy - values[ref - 1];
  }

  #setByGenotype(sample: number, field: NumericField, values: Float64Array, count: number): void {
    const { ref, alt } = this.#pair;
    const isCalled = this.alleles[2 * sample] !== MISSING_ALLELE;
    if (this.#alleleCount === 2 && count > 3 && (!isCalled || this.ploidy[sample] === count - 1)) {
      this.ploidy[sample] = Math.min(count - 1, 255);
      if (!this.asDiploid) return;
      const mixed = values.subarray(1, count - 1);
      values[1] =
        field === 'GP' ? mixed.reduce((a, b) => a + b) : Math[field === 'PL' ? 'min' : 'max'](...mixed);
      values[2] = values[count - 1];
      count = 3;
    } else if (this.ploidy[sample] > 2) return;
    const isHaploid = count === this.#alleleCount;
    if (!isHaploid && count !== genotypeIndex(0, this.#alleleCount)) {
      this.misfit = true;
      return;
    }
    if (field === 'GP' && isPhredScaled(values, count)) toProbabilities(values, count);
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
    return allele === this.#pair.ref ? 0 : allele === this.#pair.alt ? 1 : OTHER_ALLELE;
  }
}

const countOrNone = (value: number) => (value >= 0 ? Math.min(Math.round(value), MOST_COUNT) : NOT_GIVEN);

/** VCF 4.1 and 4.2 define GP so, though most programs that declare them write 0 to 1. */
function isPhredScaled(values: Float64Array, count: number): boolean {
  let total = 0;
  for (let i = 0; i < count; i++) total += values[i];
  return total > MOST_TOTAL_PROBABILITY;
}

/** Turns the first `count` of `values` from the phred scale to probabilities that sum to 1. */
export function toProbabilities(values: Float64Array, count: number): void {
  let least = Infinity;
  let total = 0;
  for (let i = 0; i < count; i++) if (values[i] < least) least = values[i];
  for (let i = 0; i < count; i++) total += (values[i] = 10 ** ((least - values[i]) / 10)) || 0;
  for (let i = 0; i < count; i++) values[i] /= total;
}
