/** A stretch of one sample that descends from one pair of founders or populations. */
export interface OriginSegment {
  /** Index into the window's samples. */
  readonly sample: number;
  /** The first site, as an index into the window's sites. */
  readonly from: number;
  /** One past the last site. */
  readonly to: number;
  /** The name of the origin of each haplotype. */
  readonly origins: readonly string[];
  /** The mean probability of that origin over the stretch. */
  readonly probability: number;
}

/** One row of a table that a plugin declares. */
export interface TableRow {
  /** Index into the window's sites. It is written as CHROM and POS, and a row in a flank is dropped. */
  readonly site: number;
  /** Index into the window's samples, written as SAMPLE, in a table that is by sample. */
  readonly sample?: number;
  /** The second site of a table by pairs of sites, written as POS2. It may lie in a flank. */
  readonly otherSite?: number;
  /** The second sample of a table by pairs of samples. */
  readonly otherSample?: number;
  /** One value for each declared column. */
  readonly cells: readonly (string | number)[];
}

/** Rows of a table, column by column. It has the keys that the table's rows need, and all arrays have one length. */
export interface RowBatch {
  readonly sites?: ArrayLike<number>;
  readonly otherSites?: ArrayLike<number>;
  readonly samples?: ArrayLike<number>;
  readonly otherSamples?: ArrayLike<number>;
  /** One array, typed or not, for each declared column. */
  readonly columns: readonly ArrayLike<string | number>[];
}

/** Results other than genotypes. */
export interface Findings {
  /** Rows by the name of the table. */
  readonly tables?: Readonly<Record<string, readonly TableRow[]>>;
  readonly segments?: readonly OriginSegment[];
}

/** What a model believes of some samples, in the order in which they were asked for. */
export interface Posteriors extends Findings {
  /** `[sample][site][3]`: the probabilities of 0, 1 and 2 ALT alleles. A haploid has 0 in the middle. */
  readonly probabilities: Float32Array;
  /** `[sample][site]`: 1 if, given a heterozygote, ALT is on the first haplotype, else 0. */
  readonly phase?: Uint8Array;
  /** `[sample][site]`: given a heterozygote, the probability that ALT is on the first haplotype. Each haplotype's dosage follows. */
  readonly altFirst?: Float32Array;
  /** `[sample][site][founder]`: the expected copies of each founder. */
  readonly founderDosages?: Float32Array;
}
