import { argmax, range, sum } from 'weft/plugin-kit';
import { haplotypeLogProbability, sliceChain } from '../chain.ts';
import { alleleIn } from './layout.ts';
import { predictGenotypes, runForward, siteTables, type Relatives } from './likelihood.ts';

/** A changed genotype is followed this many sites to either side, which keeps the time linear in the sites. */
const REACH = 24;

/** The haplotypes along the most probable paths, `[haplotype][site]`. */
export function viterbiHaplotypes(relatives: Relatives): Uint8Array[] {
  const { chain, layout } = relatives;
  const sites = chain.noSwitch.length;
  const { kernel, tensors, states, width } = runForward(relatives, 'viterbi', 'after');
  const stateAt = (site: number) => kernel.view(Float32Array, tensors + 4 * states * site, states);
  const axes = range(0, layout.haplotypes);
  const foundersOf = (state: number) =>
    axes.map((axis) => Math.floor(state / width ** (axes.length - 1 - axis)) % width);
  const tables = siteTables(relatives);
  const combinations = range(0, 1 << axes.length);
  const haplotypes = axes.map(() => new Uint8Array(sites));
  let founders = foundersOf(argmax(stateAt(sites - 1)));
  for (let site = sites - 1; site >= 0; site--) {
    const alts = founders.map((k) => chain.alleles[site * chain.founderCount + k]);
    const weights = combinations.map((i) =>
      alts.reduce(
        (weight, alt, axis) => weight * (alleleIn(layout, i, axis) ? alt : 1 - alt),
        tables[site * combinations.length + i],
      ),
    );
    for (const axis of axes) haplotypes[axis][site] = alleleIn(layout, argmax(weights), axis);
    if (site > 0) founders = foundersOf(bestPredecessor(relatives, site, founders, stateAt(site - 1), width));
  }
  return haplotypes;
}

/** The state before `site` from which `founders` are best reached. The greatest value in `previous` is 1. */
function bestPredecessor(
  { chain, crossovers, layout }: Relatives,
  site: number,
  founders: readonly number[],
  previous: Float32Array,
  width: number,
): number {
  // Each way of crossing over gives the founders that a haplotype must have had if it did not switch.
  let ways = [{ founders, chance: 1 }];
  for (const first of layout.transmitted) {
    ways = ways.flatMap(({ founders: own, chance }) => [
      { founders: own, chance: chance * (1 - crossovers[site]) },
      {
        founders: own.with(first, own[first + 1]).with(first + 1, own[first]),
        chance: chance * crossovers[site],
      },
    ]);
  }
  let best = { state: 0, weight: -1 };
  for (const way of ways) {
    // How much likelier each haplotype is to come from its own founder than from another.
    const gains = way.founders.map(
      (k) => 1 + chain.noSwitch[site] / chain.switchTo[site * chain.founderCount + k],
    );
    const search = (axis: number, state: number, weight: number): void => {
      if (axis === gains.length) {
        if (weight * previous[state] > best.weight) best = { state, weight: weight * previous[state] };
      } else if (weight > best.weight) {
        const own = way.founders[axis];
        search(axis + 1, state * width + own, weight);
        for (let k = 0; k < chain.founderCount; k++) {
          if (k !== own) search(axis + 1, state * width + k, weight / gains[axis]);
        }
      }
    };
    search(0, 0, way.chance);
  }
  return best.state;
}

/** The natural logarithm of the product of the probabilities of the Viterbi haplotypes. */
export function viterbiHaplotypesLogLikelihood(relatives: Relatives): number {
  return sum(
    viterbiHaplotypes(relatives).map((haplotype) => haplotypeLogProbability(relatives.chain, haplotype)),
  );
}

/**
 * Like {@link predictGenotypes} for the Viterbi probability. But where that prefers another genotype to the one
 * that the member's data favour, their ratio is that of the probabilities of their Viterbi haplotypes.
 */
export function predictByViterbiHaplotypes(relatives: Relatives): Float32Array[] {
  const sites = relatives.crossovers.length;
  const all = predictGenotypes(relatives, 'viterbi');
  all.forEach((predictions, member) => {
    for (let site = 0; site < sites; site++) {
      const [own, data] = [predictions, relatives.likelihoods[member]].map((row) =>
        row.subarray(3 * site, 3 * site + 3),
      );
      const [preferred, observed] = [argmax(own), argmax(data)];
      if (data[preferred] === data[observed]) continue;
      const [better, worse] = [preferred, observed].map((genotype) =>
        viterbiHaplotypesLogLikelihood(around(relatives, site, member, genotype)),
      );
      own[observed] = own[preferred] * Math.exp(Math.min(worse - better, 0));
      const total = sum(own);
      for (let g = 0; g < 3; g++) own[g] /= total;
    }
  });
  return all;
}

/** The neighbourhood of a site, with one member's genotype there made certain. */
function around(relatives: Relatives, site: number, member: number, genotype: number): Relatives {
  const [from, to] = [Math.max(0, site - REACH), Math.min(relatives.crossovers.length, site + REACH + 1)];
  const likelihoods = relatives.likelihoods.map((own) => own.slice(3 * from, 3 * to));
  for (let g = 0; g < 3; g++) likelihoods[member][3 * (site - from) + g] = Number(g === genotype);
  return {
    chain: sliceChain(relatives.chain, { from, to }),
    crossovers: relatives.crossovers.subarray(from, to),
    layout: relatives.layout,
    likelihoods,
  };
}
