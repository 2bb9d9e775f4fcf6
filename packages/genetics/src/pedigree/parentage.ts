import { range } from '@weft/core';
import { altFrequencies, type LikelihoodsOf } from '../frequencies.ts';
import type { Person } from './inheritance.ts';

/** How often a parent and its child, both genotyped, are homozygous for different alleles. */
export interface ParentCheck {
  /** Indices into the people. */
  readonly child: number;
  readonly parent: number;
  readonly opposite: number;
  /** What `opposite` would be if they were unrelated. */
  readonly ifUnrelated: number;
}

/** A homozygote is certain if its data are this much less likely under any other genotype. */
const CERTAIN = 0.03;
/** A sibling taken for a parent gives a quarter of the unrelated count; a true parent, only errors. */
const MOST_SHARE = 0.2;
/** Allows for a few errors where there are few sites. */
const SPARE = 5;

/** Whether there are too many opposite homozygotes for a parent and its child. */
export function isDoubtful({
  opposite,
  ifUnrelated,
}: Pick<ParentCheck, 'opposite' | 'ifUnrelated'>): boolean {
  return opposite > SPARE + MOST_SHARE * ifUnrelated;
}

/** Checks every genotyped parent against each of its genotyped children. */
export function checkParents(
  people: readonly Person[],
  sites: number,
  likelihoodsOf: LikelihoodsOf,
): ParentCheck[] {
  const isTyped = (person: number) => person >= 0 && people[person].sample >= 0;
  const links = range(0, people.length)
    .filter(isTyped)
    .flatMap((child) =>
      [...new Set([people[child].father, people[child].mother])]
        .filter(isTyped)
        .map((parent) => ({ child, parent })),
    );
  if (links.length === 0) return [];
  const samples = people
    .filter(({ sample, ploidy }) => sample >= 0 && ploidy > 0)
    .map(({ sample }) => sample);
  const frequencies = altFrequencies(sites, samples, likelihoodsOf);
  return links.map((link) => {
    const [child, parent] = [people[link.child], people[link.parent]];
    const [own, other] = [child, parent].map((one) => certainAlleles(likelihoodsOf(one.sample), one.ploidy));
    let [opposite, ifUnrelated] = [0, 0];
    for (let site = 0; site < sites; site++) {
      if (own[site] < 0 || other[site] < 0) continue;
      const [a, b] = [altShare(frequencies[site], child.ploidy), altShare(frequencies[site], parent.ploidy)];
      ifUnrelated += a * (1 - b) + b * (1 - a);
      if (own[site] !== other[site]) opposite++;
    }
    return { ...link, opposite, ifUnrelated };
  });
}

/** The people, without the links that fail their check. */
export function withoutDoubtful(people: readonly Person[], checks: readonly ParentCheck[]): Person[] {
  const kept = [...people];
  for (const { child, parent } of checks.filter(isDoubtful)) {
    const { father, mother } = kept[child];
    kept[child] = {
      ...kept[child],
      father: father === parent ? -1 : father,
      mother: mother === parent ? -1 : mother,
    };
  }
  return kept;
}

/** The share of homozygotes that are ALT. */
function altShare(p: number, ploidy: number): number {
  return ploidy === 1 ? p : (p * p) / (p * p + (1 - p) * (1 - p));
}

/** For each site, the allele of a certain homozygote, or -1. */
function certainAlleles(likelihoods: Float32Array, ploidy: number): Int8Array {
  const alleles = new Int8Array(likelihoods.length / 3);
  for (let site = 0; site < alleles.length; site++) {
    const [ref, alt] = [likelihoods[3 * site], likelihoods[3 * site + 2]];
    const rival = Math.max(Math.min(ref, alt), ploidy === 2 ? likelihoods[3 * site + 1] : 0);
    alleles[site] = rival > CERTAIN * Math.max(ref, alt) ? -1 : Number(alt > ref);
  }
  return alleles;
}
