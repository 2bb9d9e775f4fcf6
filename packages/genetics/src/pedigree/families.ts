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
  // A forest in which each person points towards the one who stands for their kindred.
  const links = Int32Array.from(parentsOf.keys());
  function rootOf(person: number): number {
    while (links[person] !== person) {
      // Skipping a link keeps the paths short.
      links[person] = links[links[person]];
      person = links[person];
    }
    return person;
  }
  parentsOf.forEach((parents, child) => {
    for (const parent of parents) if (parent >= 0) links[rootOf(parent)] = rootOf(child);
  });
  return links.map((_, person) => rootOf(person));
}

const UNKNOWN = -1;

/** Someone who bears on the data, with those of their parents who do. */
interface Relative {
  readonly person: number;
  readonly father: number;
  readonly mother: number;
}

/**
 * Splits people, who are listed after their parents, into families. It leaves out the ungenotyped who connect
 * nobody, and gives everyone else two parents or none.
 */
export function familiesOf(people: readonly Person[]): Family[] {
  const relatives = pruned(people);
  const parentsOf = people.map((): number[] => []);
  for (const { person, father, mother } of relatives) parentsOf[person] = [father, mother];
  const kindreds = kindredsOf(parentsOf);
  const byKindred = new Map<number, Relative[]>(relatives.map(({ person }) => [kindreds[person], []]));
  for (const relative of relatives) byKindred.get(kindreds[relative.person])?.push(relative);
  return [...byKindred.values()].map((kindred) => familyOf(kindred, people));
}

function pruned(people: readonly Person[]): Relative[] {
  // Only the children who are genotyped, or have descendants who are.
  const childCounts = people.map(() => 0);
  const leadsToData = (person: number) => people[person].sample >= 0 || childCounts[person] > 0;
  for (let person = people.length - 1; person >= 0; person--) {
    const { father, mother } = people[person];
    if (leadsToData(person)) for (const parent of [father, mother]) if (parent >= 0) childCounts[parent]++;
  }
  function isKept(person: number): boolean {
    if (!leadsToData(person)) return false;
    const { sample, father, mother } = people[person];
    // An ungenotyped founder with one child says no more than an unknown parent does.
    return sample >= 0 || childCounts[person] > 1 || kept[father] || kept[mother];
  }
  const kept: boolean[] = [];
  for (const person of people.keys()) kept.push(isKept(person));
  const orUnknown = (parent: number) => (kept[parent] ? parent : UNKNOWN);
  return people.flatMap(({ father, mother }, person) =>
    kept[person] ? [{ person, father: orUnknown(father), mother: orUnknown(mother) }] : [],
  );
}

/** The haplotypes that a founder has: a haploid's is the second. */
function sidesOf(ploidy: number): number[] {
  if (ploidy === 2) return [0, 1];
  return ploidy === 1 ? [1] : [];
}

/** Numbers the members of one kindred, with a haploid stand-in for each parent who is missing. */
function familyOf(kindred: readonly Relative[], people: readonly Person[]): Family {
  const family: Member[] = [];
  const add = (member: Member) => family.push(member) - 1;
  const standIn = (ploidy: number) => add({ sample: -1, haploid: true, sides: sidesOf(ploidy) });
  const members = new Map<number, number>();
  const memberFor = (parent: number) => members.get(parent) ?? standIn(1);
  for (const { person, father, mother } of kindred) {
    const { sample, ploidy } = people[person];
    const own = { sample, person, haploid: ploidy < 2 };
    if (father === UNKNOWN && mother === UNKNOWN) {
      members.set(person, add({ ...own, sides: sidesOf(ploidy) }));
      continue;
    }
    // A haploid has one parent, who gives its second haplotype.
    const first = own.haploid ? standIn(0) : memberFor(father);
    const second = memberFor(own.haploid && mother === UNKNOWN ? father : mother);
    members.set(person, add({ ...own, parents: [first, second], sides: [] }));
  }
  return family;
}

/** Those of a family who are genotyped. */
export function samplesOf(family: Family): number[] {
  return family.flatMap(({ sample }) => (sample >= 0 ? [sample] : []));
}

/** The haplotypes that a family brings from the population. */
export function haplotypeCount(family: Family): number {
  return family.reduce((count, { sides }) => count + sides.length, 0);
}
