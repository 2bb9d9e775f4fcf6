/** The call of a genotype that was not called, or only half. */
export const NO_CALL = -1;

/** How well each genotype explains a sample's data at each site. */
export interface GenotypeLikelihoods {
  readonly form: 'likelihoods';
  /**
   * `[sample][site][3]`, for 0, 1 and 2 ALT alleles, scaled so that the greatest is 1. No data gives 1, 1, 1.
   * A haploid's alleles are the first and the last.
   */
  readonly values: Float32Array;
  /** `[sample][site]`: the ALT count that the input called (0 or 2 if haploid), or {@link NO_CALL}. */
  readonly calls?: Int8Array;
}
