import type { Person } from './inheritance.ts';

/** Whether each is one of the chosen, or the ancestor of one. */
export function leadsTo(
  people: readonly Pick<Person, 'father' | 'mother'>[],
  isChosen: (person: number) => boolean,
): boolean[] {
  const leads = people.map((_, person) => isChosen(person));
  for (let i = people.length - 1; i >= 0; i--) {
    for (const parent of [people[i].father, people[i].mother]) if (parent >= 0) leads[parent] ||= leads[i];
  }
  return leads;
}

/** The samples and their ancestors, numbered anew. Nobody else bears on a sample, and a herd book has many. */
export function samplesAndAncestors<One extends Pick<Person, 'sample' | 'father' | 'mother'>>(
  people: readonly One[],
): One[] {
  const leads = leadsTo(people, (person) => people[person].sample >= 0);
  const places = new Int32Array(people.length);
  const kept: One[] = [];
  const place = (parent: number) => (parent < 0 ? -1 : places[parent]);
  people.forEach((one, i) => {
    if (leads[i]) places[i] = kept.push({ ...one, father: place(one.father), mother: place(one.mother) }) - 1;
  });
  return kept;
}
