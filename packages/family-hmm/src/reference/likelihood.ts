// The likelihoods in float64 and without factoring, as equations 2.3 and 2.4 of Kennedy (2009) give them.
// The kernels are tested against this.
import { range } from 'weft/plugin-kit';
import { alleleIn, genotypesByCombination } from '../exact/layout.ts';
import type { Probability, Relatives } from '../exact/likelihood.ts';

const product = (factors: readonly number[]) => factors.reduce((a, b) => a * b, 1);

/** The probability of the data, in O(K^(2 haplotypes)) a site and without scaling. */
export function plainLikelihood(relatives: Relatives, probability: Probability): number {
  const { chain, crossovers, layout, likelihoods } = relatives;
  const { founderCount, alleles, switchTo, noSwitch } = chain;
  const join = (terms: readonly number[]) =>
    terms.reduce((a, b) => (probability === 'total' ? a + b : Math.max(a, b)));
  const states = range(0, layout.haplotypes).reduce<number[][]>(
    (partial) => partial.flatMap((state) => range(0, founderCount).map((k) => [...state, k])),
    [[]],
  );
  const genotypes = genotypesByCombination(layout);

  const emission = (site: number, state: readonly number[]) =>
    join(
      range(0, 1 << layout.haplotypes).map((combination) => {
        const ofAlleles = state.map((k, haplotype) => {
          const alt = alleles[site * founderCount + k];
          return alleleIn(layout, combination, haplotype) ? alt : 1 - alt;
        });
        const ofData = likelihoods.map((own, member) => own[3 * site + genotypes[member][combination]]);
        return product(ofAlleles) * product(ofData);
      }),
    );

  /** A crossover exchanges what a parent transmits with what it does not. `parent` counts those already seen. */
  const transition = (site: number, from: readonly number[], to: readonly number[], parent = 0): number => {
    const first = layout.transmitted.at(parent);
    if (first === undefined) {
      return product(
        to.map((k, i) => (k === from[i] ? noSwitch[site] : 0) + switchTo[site * founderCount + k]),
      );
    }
    const crossed = from.with(first, from[first + 1]).with(first + 1, from[first]);
    return join([
      (1 - crossovers[site]) * transition(site, from, to, parent + 1),
      crossovers[site] * transition(site, crossed, to, parent + 1),
    ]);
  };

  let forward = states.map((state) => emission(0, state) * product(state.map((k) => switchTo[k])));
  for (let site = 1; site < noSwitch.length; site++) {
    const previous = forward;
    forward = states.map(
      (to) => emission(site, to) * join(states.map((from, i) => previous[i] * transition(site, from, to))),
    );
  }
  return join(forward);
}
