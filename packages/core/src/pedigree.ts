/** One member of a pedigree. */
export interface Individual {
  readonly name: string;
  readonly family?: string;
  /** Index into the pedigree, or -1 if unknown. */
  readonly father: number;
  /** Index into the pedigree, or -1 if unknown. Equal to `father` after selfing. */
  readonly mother: number;
  readonly sex: 'male' | 'female' | 'unknown';
  /** Index into the run's samples, or -1 for one who was not genotyped. */
  readonly sample: number;
  /** Further samples of the same individual. */
  readonly replicates?: readonly number[];
  /** The member of a breeding design that this offspring is drawn from, independently of the others. */
  readonly member?: string;
  /** How it was bred, where a code stands in for its ancestors. `founders` index the pedigree, and may be none. */
  readonly design?: { readonly code: string; readonly founders: readonly number[] };
  /** True for a doubled haploid or a fixed line. */
  readonly homozygous?: boolean;
  /** True if the order in which its founders were crossed is not known. */
  readonly exchangeableFounders?: boolean;
}

/** Individuals with every parent before its children. */
export type Pedigree = readonly Individual[];
