/** The accuracy at sites whose minor allele frequency is from `from` up to `to`. */
export interface FrequencyScore {
  readonly from: number;
  readonly to: number;
  readonly sites: number;
  /** Over all genotypes of those sites together. */
  readonly r2?: number;
  readonly concordance?: number;
}

/** One sample's accuracy. */
export interface SampleScore {
  readonly name: string;
  /** Those that both files have. */
  readonly genotypes: number;
  /** Of the minor allele's count. */
  readonly r2?: number;
  readonly concordance?: number;
}

/** The genotypes whose best probability is from `from` up to `to`. */
export interface CalibrationBin {
  readonly from: number;
  readonly to: number;
  readonly genotypes: number;
  readonly meanProbability: number;
  readonly shareRight: number;
}

/** How imputed genotypes compare with true ones. A measure that nothing could be counted for is absent. */
export interface Score {
  /** The sites that were scored. */
  readonly sites: number;
  /** The true sites that the imputed file lacks. */
  readonly absentSites: number;
  /** The true samples that the imputed file lacks. They are not scored. */
  readonly absentSamples: readonly string[];
  /** Which file gave the allele frequencies: the imputed one if the truth has few samples. */
  readonly frequenciesFrom: 'truth' | 'imputed';
  /** The mean of each site's r² at a minor allele frequency of 5% or more. It needs ten samples. */
  readonly r2?: number;
  /** The r² of all genotypes together, at minor allele frequencies below 1%, from 1% to 5%, and above. */
  readonly rare?: number;
  readonly low?: number;
  readonly common?: number;
  /** The share of the imputed genotypes whose most probable value is right. */
  readonly concordance?: number;
  /** The share of true genotypes that were not imputed. Each enters r² as its site's mean. */
  readonly missing: number;
  /** Only bins that have sites. */
  readonly byFrequency: readonly FrequencyScore[];
  readonly bySample: readonly SampleScore[];
  /** Only bins that have genotypes; none if the file has no GP. */
  readonly calibration: readonly CalibrationBin[];
  /** Of the pairs of successive heterozygotes that both files phase, those phased differently. */
  readonly phase?: { readonly pairs: number; readonly switches: number; readonly switchError: number };
}
