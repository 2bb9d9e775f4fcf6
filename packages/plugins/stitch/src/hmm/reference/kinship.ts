import { range, sum } from 'weft/plugin-kit';
import { KINSHIP } from '../training/kinship.ts';

/** A mean of each founder's alleles at nearby sites, weighted by how well the other founders agree there. */
export function allelesByKinship(
  alleles: readonly (readonly number[])[],
  frequencies: readonly number[],
): number[][] {
  const { neighbours, disagreement, frequencyWeight } = KINSHIP;
  const agreement = (a: number, b: number) => disagreement + (1 - disagreement) * (a * b + (1 - a) * (1 - b));
  return alleles.map((here, site) => {
    const nearby = range(Math.max(0, site - neighbours), Math.min(alleles.length, site + neighbours + 1))
      .filter((other) => other !== site)
      .flatMap((other) => [alleles[other], alleles[other].map((alt) => 1 - alt)]);
    return here.map((_, k) => {
      const weights = nearby.map((there) =>
        here.reduce((product, alt, j) => product * (j === k ? 1 : agreement(alt, there[j])), 1),
      );
      const votes = sum(nearby.map((there, i) => weights[i] * there[k]));
      return (votes + frequencyWeight * frequencies[site]) / (sum(weights) + frequencyWeight);
    });
  });
}
