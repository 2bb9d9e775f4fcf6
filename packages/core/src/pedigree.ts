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
}

/** Individuals with every parent before its children. */
export type Pedigree = readonly Individual[];
