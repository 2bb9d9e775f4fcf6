/** The expected number of ALT alleles. */
export interface Dosages {
  readonly form: 'dosages';
  /** `[site][sample]`, from 0 to 2; NaN where it is unknown. A haploid counts as a homozygote. */
  readonly values: Float32Array;
}

/** The probabilities of 0, 1 and 2 ALT alleles. */
export interface GenotypeProbabilities {
  readonly form: 'probabilities';
  /** `[site][sample][3]`; NaN where they are unknown. A haploid has 0 in the middle. */
  readonly values: Float32Array;
}

/** Phased alleles. */
export interface Haplotypes {
  readonly form: 'haplotypes';
  /** `[site][sample][2]`: 0 for REF, 1 for ALT, or {@link UNKNOWN_ALLELE}. A haploid's allele stands twice. */
  readonly values: Uint8Array;
}

/** Which founders each sample descends from. */
export interface Origins {
  readonly form: 'origins';
  /** Founders that a model learnt, and was not told, are other haplotypes on each contig. */
  readonly founderNames: readonly string[];
  /** `[site][sample][founder]`: the expected copies, which sum to the ploidy; NaN where they are unknown. */
  readonly values: Float32Array;
}

/** What is believed of the samples once they are imputed, in the form that a command asks for. */
export type Genotypes = Dosages | GenotypeProbabilities | Haplotypes | Origins;

export const GENOTYPE_FORMS = ['dosages', 'probabilities', 'haplotypes', 'origins'] as const;

export function isGenotypeForm(form: string | undefined): form is Genotypes['form'] {
  return GENOTYPE_FORMS.some((known) => known === form);
}
