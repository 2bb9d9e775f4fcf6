/** What a run found wrong with its reads and samples, and allowed for. */
export interface FaultSummary {
  /** The sites that were written with a FILTER other than PASS, by that FILTER. */
  readonly filteredSites: Readonly<Record<string, number>>;
  /** The samples that clearly have foreign reads, the worst first. */
  readonly mixtures: readonly string[];
  /** The pairs of samples that have the same genotypes. */
  readonly duplicates: readonly (readonly [string, string])[];
  /** The share of a heterozygote's reads that show ALT, and whether that is clearly not a half. */
  readonly referenceBias?: { readonly altShare: number; readonly isClear: boolean };
  /** The share of the sites at which the haplotypes told so little that each site's own frequency was given more weight. */
  readonly temperedShare: number;
}
