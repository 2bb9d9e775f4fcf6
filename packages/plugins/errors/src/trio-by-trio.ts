import { samplesOf, type Family, type Member } from 'weft/plugin-kit';

/**
 * Takes a family apart into one for each genotyped child of a genotyped parent, and one for each sample that is
 * left. Such families have no loops and no meiosis to infer, and share their parents.
 */
export function trioByTrio(family: Family): Family[] {
  const isTyped = (member: number) => family[member].sample >= 0;
  const asFounder = (member: number): Member => {
    const { sample, haploid, parents, sides } = family[member];
    return { sample, haploid, sides: !parents ? sides : haploid ? [1] : [0, 1] };
  };
  const unknown = (sides: number[]): Member => ({ sample: -1, haploid: true, sides });
  const trios = family.flatMap((child): Family[] => {
    if (child.sample < 0 || !child.parents?.some(isTyped)) return [];
    const [first, second] = child.parents;
    const father = isTyped(first) && first !== second ? asFounder(first) : unknown(child.haploid ? [] : [1]);
    const mother = isTyped(second) ? asFounder(second) : unknown([1]);
    return [[father, mother, { ...child, parents: [0, 1] }]];
  });
  const related = new Set(trios.flatMap(samplesOf));
  const left = [...family.keys()].filter((member) => isTyped(member) && !related.has(family[member].sample));
  return [...trios, ...left.map((member) => [asFounder(member)])];
}
