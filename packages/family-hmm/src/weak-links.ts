// A member without data has haplotypes and meioses that must be guessed. Where little bears on them, messages settle
// on a wrong guess and pass it on as known, the more so around loops. So only the links that carry enough are followed.
import type { Person } from 'weft/plugin-kit';

/** The share of the variance of a genotype that one parent or one child explains. */
const PER_MEIOSIS = 0.25;

/** The share that is explained by relatives who alone explain `sum` in all: n / (n + 3) for n children. */
const reliability = (sum: number) => sum / (sum + 1 - PER_MEIOSIS);

/**
 * The people, with only the links between parent and child that are worth at least `leastWorth`. A link's worth is
 * what is known of the child from below, times what is known of the parent without that child. It is 1 between two
 * samples; through members without data it is 0.25 for two sibs or half sibs and for a grandparent, 0.08 for an aunt,
 * and 0.02 for a cousin.
 */
export function withoutWeakLinks(people: readonly Person[], leastWorth: number): Person[] {
  const [fromChildren, fromParents] = [0, 1].map(() => new Float64Array(people.length));
  const known = (person: number, sum: number) => (people[person].sample >= 0 ? 1 : reliability(sum));
  const fromBelow = (person: number) => known(person, fromChildren[person]);
  for (let i = people.length - 1; i >= 0; i--) {
    for (const parent of [people[i].father, people[i].mother])
      if (parent >= 0) fromChildren[parent] += PER_MEIOSIS * fromBelow(i);
  }
  return people.map((person, i) => {
    const [father, mother] = [person.father, person.mother].map((parent) => {
      if (parent < 0) return -1;
      const apart = known(parent, fromParents[parent] + fromChildren[parent] - PER_MEIOSIS * fromBelow(i));
      if (apart * fromBelow(i) < leastWorth) return -1;
      fromParents[i] += PER_MEIOSIS * apart;
      return parent;
    });
    return father === person.father && mother === person.mother ? person : { ...person, father, mother };
  });
}
