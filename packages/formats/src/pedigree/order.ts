import { WeftError, type Individual, type Pedigree } from '@weft/core';
import { quote } from '../text/errors.ts';

const ancestorsOf = ({ father, mother, design }: Individual) => [father, mother, ...(design?.founders ?? [])];

/** Puts parents before their children, and otherwise keeps the order. A cycle is an error that names it. */
export function parentsFirst(path: string, individuals: readonly Individual[]): Pedigree {
  const places = new Map<number, number>();
  // A stack of our own, as a pedigree of livestock can be deeper than the call stack.
  const lineage: number[] = [];
  const inLineage = new Set<number>();
  for (let start = 0; start < individuals.length; start++) {
    if (places.has(start)) continue;
    lineage.push(start);
    inLineage.add(start);
    while (lineage.length > 0) {
      const youngest = lineage[lineage.length - 1];
      const parent = ancestorsOf(individuals[youngest]).find((i) => i >= 0 && !places.has(i));
      if (parent === undefined) {
        places.set(youngest, places.size);
        inLineage.delete(youngest);
        lineage.pop();
      } else if (inLineage.has(parent)) {
        const [first, ...rest] = [...lineage.slice(lineage.indexOf(parent)), parent].map((i) =>
          quote(individuals[i].name),
        );
        throw new WeftError(
          `${path} has a cycle: ${first} is a child of ${rest.join(', a child of ')}. Correct one of these parents.`,
        );
      } else {
        lineage.push(parent);
        inLineage.add(parent);
      }
    }
  }
  const place = (i: number) => places.get(i) ?? -1;
  return [...places.keys()].map((i) => {
    const { father, mother, design } = individuals[i];
    return {
      ...individuals[i],
      father: place(father),
      mother: place(mother),
      ...(design && { design: { code: design.code, founders: design.founders.map(place) } }),
    };
  });
}
