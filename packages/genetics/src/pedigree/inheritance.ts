import { argmax, type Individual, type Window } from '@weft/core';

/** A member of the pedigree, with the parents that it inherits this stretch of the genome from. */
export interface Person {
  /** Index into the window's samples, or -1. */
  readonly sample: number;
  /** 0 where it lacks the chromosome. */
  readonly ploidy: number;
  /** Index into the people, or -1. A haploid has at most one parent. */
  readonly father: number;
  readonly mother: number;
}

type Cohort = Pick<Window, 'sites' | 'samples' | 'ploidy' | 'pedigree'>;

const Y = /^(chr)?Y$/i;
const MITOCHONDRION = /^(chr)?MT?$/i;

/** The pedigree as it holds in one window, parents first, and then the samples that it does not name. */
export function inheritance({ sites, samples, ploidy, pedigree = [] }: Cohort): Person[] {
  const usualPloidy = (sex: Individual['sex']) => {
    const counts = [0, 0, 0.5];
    for (const one of pedigree) if (one.sex === sex && one.sample >= 0) counts[ploidy[one.sample]]++;
    return argmax(counts);
  };
  const usual = { male: usualPloidy('male'), female: usualPloidy('female'), unknown: 2 };
  const ploidies = pedigree.map(({ sample, sex }) => (sample >= 0 ? ploidy[sample] : usual[sex]));

  const people = pedigree.map(({ sample, sex, father, mother }, i): Person => {
    const [his, hers] = [ploidies[father] ?? usual.male, ploidies[mother] ?? usual.female];
    const [fromFather, fromMother] =
      ploidies[i] === 2
        ? // A child of unknown sex may be a son, who has no X from his father.
          [his, hers].map((copies) => copies === 2 || (copies === 1 && sex !== 'unknown'))
        : haploidSource(sites.contig, his, hers).map((from) => from && ploidies[i] === 1);
    return {
      sample,
      ploidy: ploidies[i],
      father: fromFather ? father : -1,
      mother: fromMother ? mother : -1,
    };
  });
  const named = new Set(pedigree.map(({ sample }) => sample));
  samples.forEach((_, sample) => {
    if (!named.has(sample)) people.push({ sample, ploidy: ploidy[sample], father: -1, mother: -1 });
  });
  return people;
}

/** Whether a haploid has its chromosome from its father, and whether from its mother, given their ploidies. */
function haploidSource(contig: string, his: number, hers: number): [boolean, boolean] {
  if (hers === 0 || Y.test(contig)) return [his > 0, false];
  if (his === 0 || hers === 2 || MITOCHONDRION.test(contig)) return [false, true];
  // A hen has her Z from her father. Of two haploid parents, either may have given any stretch.
  return [his === 2, false];
}
