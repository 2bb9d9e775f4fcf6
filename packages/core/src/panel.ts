/** The allele of a panel haplotype at a site that the panel lacks or leaves missing. */
export const UNKNOWN_ALLELE = 255;

/** Phased reference haplotypes, aligned to a window's sites and alleles. */
export interface Panel {
  /** What the user called it, or else its file's name. */
  readonly name: string;
  /** The sample that each haplotype belongs to. */
  readonly haplotypeSamples: readonly string[];
  /** `[site][haplotype]`: 0 for REF, 1 for ALT, or {@link UNKNOWN_ALLELE}. */
  readonly alleles: Uint8Array;
}
