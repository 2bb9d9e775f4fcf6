import { countOf, WeftError, type Individual, type Pedigree } from '@weft/core';
import { quote } from '../text/errors.ts';

/** Far beyond any recorded pedigree, so more is a fault of the file. Models may recurse this deep. */
const MOST_GENERATIONS = 1000;

const ancestorsOf = ({ father, mother, design }: Individual) =>
  design ? [father, mother, ...design.founders] : [father, mother];

/** Puts parents before their children, and otherwise keeps the order. A cycle is an error that names it. */
export function parentsFirst(path: string, individuals: readonly Individual[]): Pedigree {
  const order: number[] = [];
  const [isPlaced, inLineage] = [0, 1].map(() => new Uint8Array(individuals.length));
  // A stack of our own, as a pedigree of livestock can be deeper than the call stack.
  const lineage: number[] = [];
  for (let start = 0; start < individuals.length; start++) {
    if (isPlaced[start]) continue;
    lineage.push(start);
    inLineage[start] = 1;
    while (lineage.length > 0) {
      const youngest = lineage[lineage.length - 1];
      const parent = ancestorsOf(individuals[youngest]).find((i) => i >= 0 && !isPlaced[i]);
      if (parent === undefined) {
        order.push(youngest);
        isPlaced[youngest] = 1;
        inLineage[youngest] = 0;
        lineage.pop();
      } else if (inLineage[parent]) {
        const [first, ...rest] = [...lineage.slice(lineage.indexOf(parent)), parent].map((i) =>
          quote(individuals[i].name),
        );
        throw new WeftError(
          `${path} has a cycle: ${first} is a child of ${rest.join(', a child of ')}. Correct one of these parents.`,
        );
      } else {
        lineage.push(parent);
        inLineage[parent] = 1;
      }
    }
  }
  return reordered(individuals, order);
}

/** Some individuals, who include all their ancestors, in a new order. */
function reordered(individuals: readonly Individual[], order: readonly number[]): Individual[] {
  const places = new Int32Array(individuals.length);
  order.forEach((i, place) => (places[i] = place));
  const place = (i: number) => (i < 0 ? -1 : places[i]);
  return order.map((i) => {
    const { father, mother, design } = individuals[i];
    const moved = { ...individuals[i] };
    [moved.father, moved.mother] = [place(father), place(mother)];
    if (design) moved.design = { code: design.code, founders: design.founders.map(place) };
    return moved;
  });
}

/** The pedigree without those who are neither a sample nor the ancestor of one. */
export function withoutBystanders(pedigree: Pedigree): Pedigree {
  const isKept = pedigree.map(({ sample }) => sample >= 0);
  for (let i = pedigree.length - 1; i >= 0; i--) {
    if (isKept[i])
      for (const ancestor of ancestorsOf(pedigree[i])) if (ancestor >= 0) isKept[ancestor] = true;
  }
  return reordered(
    pedigree,
    [...pedigree.keys()].filter((i) => isKept[i]),
  );
}

/** Throws if a line of descent is too long. A founder is the first generation. */
export function checkDepth(path: string, pedigree: Pedigree): void {
  const generations = new Uint32Array(pedigree.length);
  let deepest = 0;
  pedigree.forEach((individual, i) => {
    generations[i] =
      1 + ancestorsOf(individual).reduce((most, j) => (j < 0 ? most : Math.max(most, generations[j])), 0);
    if (generations[i] > generations[deepest]) deepest = i;
  });
  if (!(generations[deepest] > MOST_GENERATIONS)) return;
  throw new WeftError(
    `${path} has ${countOf(generations[deepest])} generations, down to ${quote(pedigree[deepest].name)}, but a pedigree may have at most ${countOf(MOST_GENERATIONS)}. ` +
      'Leave out the oldest ancestors, or check that the columns are individual, father and mother.',
  );
}
