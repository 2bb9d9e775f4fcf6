// The copying model in float64, as its equations read. The kernel is tested against these, and these against enumeration.
import { range, sum } from 'weft/plugin-kit';
import type { AgeTransition } from '../sample/ages.ts';

/** A panel as `[site][haplotype]` alleles, and the chance of a switch before each site; that before the first is not used. */
export interface Chain {
  readonly alleles: readonly (readonly number[])[];
  readonly switches: readonly number[];
}

/** `[site][ALT count]`, of the alleles that are copied. */
type Likelihoods = readonly (readonly number[])[];

const normalised = (weights: readonly number[]) => weights.map((weight) => weight / sum(weights));

const stepped = (marginal: readonly number[], switching: number) =>
  marginal.map((own) => (1 - switching) * own + switching / marginal.length);

/** `[site][first][second]`: the exact filter over pairs of haplotypes. */
export function pairFilter({ alleles, switches }: Chain, likelihoods: Likelihoods): number[][][] {
  const states = range(0, alleles[0].length);
  let pairs = states.map(() => states.map(() => 1));
  return alleles.map((row, site) => {
    const move = (from: number, to: number) =>
      site === 0 ? 1 : (1 - switches[site]) * Number(from === to) + switches[site] / row.length;
    const joint = states.map((a) =>
      states.map(
        (b) =>
          likelihoods[site][row[a] + row[b]] *
          sum(states.flatMap((i) => states.map((j) => pairs[i][j] * move(i, a) * move(j, b)))),
      ),
    );
    const total = sum(joint.flat());
    return (pairs = joint.map((own) => own.map((weight) => weight / total)));
  });
}

/** Equation 11 of Zhang et al. (2014): what a state with each allele emits, if the other haplotype has ALT with this chance. */
const fishEmission = ([ref, het, alt]: readonly number[], other: number) => [
  (1 - other) * ref + other * het,
  (1 - other) * het + other * alt,
];

/** `[site][haplotype]`: FISH's filter, which keeps one marginal for both haplotypes. */
export function fishFilter({ alleles, switches }: Chain, likelihoods: Likelihoods): number[][] {
  let marginal = normalised(alleles[0].map(() => 1));
  return alleles.map((row, site) => {
    const prior = stepped(marginal, switches[site]);
    const emission = fishEmission(likelihoods[site], sum(prior.map((own, k) => own * row[k])));
    return (marginal = normalised(prior.map((own, k) => own * emission[row[k]])));
  });
}

/**
 * The last row of {@link fishFilter}, by the paper's merge and recover: within each segment of `length` sites, equal haplotypes are
 * one block, whose members' probabilities are a multiple of those that they came with, plus an equal part.
 */
export function mergedFishFilter(
  { alleles, switches }: Chain,
  likelihoods: Likelihoods,
  length: number,
): number[] {
  const states = range(0, alleles[0].length);
  let marginal = normalised(states.map(() => 1));
  for (let from = 0; from < alleles.length; from += length) {
    const sites = range(from, Math.min(alleles.length, from + length));
    const typeOf = (k: number) => sites.map((site) => alleles[site][k]).join('');
    const blocks = [...new Set(states.map(typeOf))].map((type) => {
      const members = states.filter((k) => typeOf(k) === type);
      return {
        type,
        size: members.length,
        entering: sum(members.map((k) => marginal[k])),
        multiple: 1,
        equal: 0,
      };
    });
    const massOf = (block: (typeof blocks)[number]) =>
      block.multiple * block.entering + block.equal * block.size;
    for (const [i, site] of sites.entries()) {
      for (const block of blocks) {
        block.multiple *= 1 - switches[site];
        block.equal = block.equal * (1 - switches[site]) + switches[site] / states.length;
      }
      const emission = fishEmission(
        likelihoods[site],
        sum(blocks.map((block) => massOf(block) * Number(block.type[i]))),
      );
      const total = sum(blocks.map((block) => massOf(block) * emission[Number(block.type[i])]));
      for (const block of blocks) {
        block.multiple *= emission[Number(block.type[i])] / total;
        block.equal *= emission[Number(block.type[i])] / total;
      }
    }
    marginal = marginal.map((own, k) =>
      sum(blocks.map(({ type, multiple, equal }) => (type === typeOf(k) ? multiple * own + equal : 0))),
    );
  }
  return marginal;
}

/**
 * One haplotype's likelihood, and its `[site][haplotype]` posteriors, where a copy has an age (Paul et al. 2011, equation 13).
 * `transitions[site]` leads to that site, and `emissions` is `[site][allele copied]`. With one age it is Li and Stephens's chain.
 */
export function agedChain(
  alleles: Chain['alleles'],
  shares: readonly number[],
  transitions: readonly AgeTransition[],
  emissions: Likelihoods,
) {
  const count = alleles[0].length;
  const states = shares.flatMap((_, age) => range(0, count).map((k) => ({ age, k })));
  type State = (typeof states)[number];
  const move = (site: number, from: State, to: State) =>
    Number(from === to) * transitions[site].stays[from.age] +
    transitions[site].switches[from.age][to.age] / count;
  const emit = (site: number, { k }: State) => emissions[site][alleles[site][k]];
  const forward = [states.map((state) => (shares[state.age] / count) * emit(0, state))];
  const backward = [states.map(() => 1)];
  for (let site = 1; site < alleles.length; site++) {
    const next = alleles.length - site;
    forward.push(
      states.map(
        (to) => emit(site, to) * sum(states.map((from, i) => forward[site - 1][i] * move(site, from, to))),
      ),
    );
    backward.unshift(
      states.map((from) =>
        sum(states.map((to, i) => move(next, from, to) * emit(next, to) * backward[0][i])),
      ),
    );
  }
  const posteriors = forward.map((own, site) =>
    normalised(
      range(0, count).map((k) =>
        sum(states.map((state, i) => (state.k === k ? own[i] * backward[site][i] : 0))),
      ),
    ),
  );
  return { likelihood: sum(forward[alleles.length - 1]), posteriors };
}
