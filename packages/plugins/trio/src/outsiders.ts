// Members without data who are in no family. They hear from their relatives, site by site, and tell them nothing.
import { clamp, leadsTo, type Person } from 'weft/plugin-kit';

/** What a family's decoding says of one member. */
export interface Decoded {
  /** `[site][4]` over the ordered genotypes 0|0, 0|1, 1|0 and 1|1. */
  readonly belief: Float32Array;
  /** Whether its first haplotype is its father's. */
  readonly isOrdered: boolean;
}

/** A relative who is further away explains under 2% of the variance of a genotype. */
const MOST_MEIOSES = 3;
/** A relative's allele may be wrong, or a mutation. */
const LEAST_ALLELE = 1e-4;
const LEAST_LIKELIHOOD = 1e-20;

/** The chance that each ordered genotype passes on ALT, by the haplotype that is passed. */
const PASSES = { first: [0, 0, 1, 1], second: [0, 1, 0, 1], either: [0, 0.5, 0.5, 1] };

const parentsOf = ({ father, mother }: Person) => [father, mother];

/** Those of `wanted` who are in no family, and their like through whom they hear from the families; parents first. */
export function outsidersAround(
  people: readonly Person[],
  wanted: readonly number[],
  isInside: (person: number) => boolean,
): number[] {
  const reached = new Set(wanted.filter((person) => !isInside(person)));
  if (reached.size === 0) return [];
  const leadsInside = leadsTo(people, isInside);
  for (let meioses = 1; meioses < MOST_MEIOSES; meioses++) {
    const next = people.flatMap((person, i) => {
      const parents = parentsOf(person).filter((parent) => parent >= 0);
      if (reached.has(i)) return parents;
      return leadsInside[i] && parents.some((parent) => reached.has(parent)) ? [i] : [];
    });
    for (const person of next) if (!isInside(person)) reached.add(person);
  }
  return [...reached].sort((a, b) => a - b);
}

/** For each site, the chance of passing on ALT. */
function gameteOf(belief: Float32Array, passes: readonly number[]): Float32Array {
  const gamete = new Float32Array(belief.length / 4);
  for (let site = 0, at = 0; site < gamete.length; site++, at += 4) {
    const alt = belief[at + 1] * passes[1] + belief[at + 2] * passes[2] + belief[at + 3];
    const total = belief[at] + belief[at + 1] + belief[at + 2] + belief[at + 3];
    gamete[site] = clamp(alt / total, LEAST_ALLELE, 1 - LEAST_ALLELE);
  }
  return gamete;
}

/** The ordered genotypes that two gametes make, given the `likelihoods` of each. */
function joined(first: Float32Array, second: Float32Array, likelihoods: Float32Array): Float32Array {
  const belief = likelihoods.slice();
  for (let site = 0, at = 0; site < first.length; site++, at += 4) {
    const p = first[site];
    const q = second[site];
    belief[at] *= (1 - p) * (1 - q);
    belief[at + 1] *= (1 - p) * q;
    belief[at + 2] *= p * (1 - q);
    belief[at + 3] *= p * q;
  }
  return normalised(belief);
}

function normalised(values: Float32Array): Float32Array {
  for (let at = 0; at < values.length; at += 4) {
    const total = values[at] + values[at + 1] + values[at + 2] + values[at + 3];
    for (let i = at; i < at + 4; i++) values[i] = Math.max(LEAST_LIKELIHOOD, values[i] / total);
  }
  return values;
}

/**
 * The beliefs of `outsiders`, by peeling once up and once down. `inside` has their parents and children who are in
 * families. Such a child took its haplotype from the population, so the ratio to `frequencies` is its word on the parent.
 */
export function inferOutsiders(
  people: readonly Person[],
  outsiders: readonly number[],
  inside: ReadonlyMap<number, Decoded>,
  frequencies: Float32Array,
): Map<number, Float32Array> {
  const isHaploid = (person: number) => people[person].ploidy < 2;
  const likelihoods = new Map(
    outsiders.map((person) => [person, new Float32Array(4 * frequencies.length).fill(1)]),
  );
  const everyone = [...outsiders, ...inside.keys()].sort((a, b) => a - b);
  // As in a family, a founder's first haplotype is the one that its first child received.
  const firstMeioses = new Map<number, number>();
  for (const child of everyone) {
    parentsOf(people[child]).forEach((parent, side) => {
      const isFounder = likelihoods.has(parent) && Math.max(...parentsOf(people[parent])) < 0;
      if (isFounder && !firstMeioses.has(parent)) firstMeioses.set(parent, 2 * child + side);
    });
  }
  const passesOf = (parent: number, child: number, side: number) =>
    PASSES[isHaploid(parent) ? 'second' : firstMeioses.get(parent) === 2 * child + side ? 'first' : 'either'];

  /** What a child and its descendants say of the ordered genotypes of one parent. */
  function message(child: number, side: number): Float32Array {
    const own = likelihoods.get(child);
    const { belief, isOrdered } = own
      ? { belief: joined(frequencies, frequencies, own), isOrdered: true }
      : (inside.get(child) as Decoded);
    const haplotype =
      isHaploid(child) || (isOrdered && side === 1) ? 'second' : isOrdered ? 'first' : 'either';
    const received = gameteOf(belief, PASSES[haplotype]);
    const passes = passesOf(parentsOf(people[child])[side], child, side);
    const told = new Float32Array(belief.length);
    for (let site = 0; site < received.length; site++) {
      const ifAlt = received[site] / frequencies[site];
      const ifRef = (1 - received[site]) / (1 - frequencies[site]);
      for (let g = 0; g < 4; g++) told[4 * site + g] = ifRef + passes[g] * (ifAlt - ifRef);
    }
    return told;
  }

  for (const child of everyone.toReversed()) {
    parentsOf(people[child]).forEach((parent, side) => {
      const own = likelihoods.get(parent);
      if (!own) return;
      message(child, side).forEach((value, at) => (own[at] *= value));
      normalised(own);
    });
  }

  const beliefs = new Map<number, Float32Array>();
  for (const [person, own] of likelihoods) {
    const [paternal, maternal] = parentsOf(people[person]).map((parent, side) => {
      const told = beliefs.has(parent) ? message(person, side) : undefined;
      const belief = told ? beliefs.get(parent)?.map((p, at) => p / told[at]) : inside.get(parent)?.belief;
      return belief ? gameteOf(belief, passesOf(parent, person, side)) : frequencies;
    });
    const isFromFather = isHaploid(person) && people[person].father >= 0;
    beliefs.set(person, isFromFather ? joined(maternal, paternal, own) : joined(paternal, maternal, own));
  }
  return beliefs;
}
