import type { Person } from './inheritance.ts';

/** One of a family, with two ordered haplotypes. A haploid's is the second, and its first means nothing. */
export interface Member {
  /** Index into the window's samples, or -1. */
  readonly sample: number;
  /** Index into the people. A stand-in for an unknown parent has none. */
  readonly person?: number;
  readonly haploid: boolean;
  /** Indices into the family of those who gave the first and the second haplotype. A founder has none. */
  readonly parents?: readonly [number, number];
  /** Those of a founder's haplotypes that any data bear on. */
  readonly sides: readonly number[];
}

/** People who are connected by descent, parents first. */
export type Family = readonly Member[];

/** For each person, a number that is shared by all who are connected by descent. A parent is -1 if unknown. */
export function kindredsOf(parentsOf: readonly (readonly number[])[]): Int32Array {
  const roots = Int32Array.from(parentsOf.keys());
  const rootOf = (i: number): number => {
    while (roots[i] !== i) i = roots[i] = roots[roots[i]];
    return i;
  };
  parentsOf.forEach((parents, i) => {
    for (const parent of parents) if (parent >= 0) roots[rootOf(parent)] = rootOf(i);
  });
  return roots.map((_, i) => rootOf(i));
}

/**
 * Splits people into families. It leaves out the ungenotyped who connect nobody, and gives everyone else two
 * parents or none.
 */
export function familiesOf(people: readonly Person[]): Family[] {
  const children = people.map(() => 0);
  const matters = (i: number) => people[i].sample >= 0 || children[i] > 0;
  const parentsOf = people.map(({ father, mother }) => [father, mother]);
  for (let i = people.length - 1; i >= 0; i--) {
    if (matters(i)) for (const parent of parentsOf[i]) if (parent >= 0) children[parent]++;
  }
  // An ungenotyped founder with one child says no more than an unknown parent does.
  const isBlank = (i: number) =>
    i < 0 || (people[i].sample < 0 && children[i] <= 1 && parentsOf[i].every((parent) => parent < 0));
  people.forEach((_, i) => {
    parentsOf[i] = parentsOf[i].map((parent) => (matters(i) && !isBlank(parent) ? parent : -1));
  });
  const kindreds = kindredsOf(parentsOf);

  const families = new Map<number, Member[]>();
  const places = people.map(() => -1);
  people.forEach(({ sample, ploidy }, i) => {
    if (isBlank(i)) return;
    const family = families.get(kindreds[i]) ?? [];
    families.set(kindreds[i], family);
    const haploid = ploidy < 2;
    const [father, mother] = parentsOf[i];
    const unknown = (sides: number[]) => family.push({ sample: -1, haploid: true, sides }) - 1;
    const place = (parent: number) => (parent >= 0 ? places[parent] : unknown([1]));
    const member: Member =
      father < 0 && mother < 0
        ? { sample, haploid, sides: [[], [1], [0, 1]][ploidy] }
        : {
            sample,
            haploid,
            parents: haploid
              ? [unknown([]), place(Math.max(father, mother))]
              : [place(father), place(mother)],
            sides: [],
          };
    places[i] = family.push({ ...member, person: i }) - 1;
  });
  return [...families.values()];
}

/** Those of a family who are genotyped. */
export function samplesOf(family: Family): number[] {
  return family.flatMap(({ sample }) => (sample >= 0 ? [sample] : []));
}

/** The haplotypes that a family brings from the population. */
export function haplotypeCount(family: Family): number {
  return family.reduce((count, { sides }) => count + sides.length, 0);
}
