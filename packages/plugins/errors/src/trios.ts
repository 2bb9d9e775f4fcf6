import type { Person } from 'weft/plugin-kit';

/** A genotyped child with one or both of its parents, as indices into the samples. */
export interface Trio {
  readonly child: number;
  /** -1 if not genotyped, or if the child has this chromosome from the other parent alone. */
  readonly father: number;
  readonly mother: number;
}

/** Takes a pedigree trio by trio. */
export function triosOf(people: readonly Person[]): Trio[] {
  const sampleOf = (person: number) => (person >= 0 ? people[person].sample : -1);
  return people
    .map(({ sample, father, mother }) => ({
      child: sample,
      father: sampleOf(father),
      mother: sampleOf(mother),
    }))
    .filter(({ child, father, mother }) => child >= 0 && (father >= 0 || mother >= 0));
}

/** The genotyped parents; one, after selfing. */
export function parentsOf({ father, mother }: Trio): number[] {
  return [...new Set([father, mother])].filter((sample) => sample >= 0);
}
