import { compactPanel, packFragments, Random, range, sum } from '@weft/core';
import { panelOf } from '@weft/testing/copied-population';
import { referenceOf } from '../src/panel/reference.ts';
import { Sampler } from '../src/sample/kernel.ts';
import { stepsOf, switchProbability } from '../src/sample/steps.ts';

/** A tiny panel in which every site varies and is a bin of its own, as the kernel and as the twins take it. */
export function tinyCase(seed, { sites = 5, haplotypes = 4, distance = 0.3 } = {}) {
  const random = new Random(seed);
  const alleles = range(0, sites).map(() =>
    random.shuffled(range(0, haplotypes).map((k) => (k < 2 ? k : random.below(2)))),
  );
  const panel = panelOf(range(0, haplotypes).map((k) => alleles.map((row) => row[k])));
  let place = 0;
  const centimorgans = Float64Array.from(alleles, () => (place += distance * (0.3 + random.uniform())));
  const reference = referenceOf(
    [compactPanel(panel)],
    { positions: new Uint32Array(sites), centimorgans },
    { states: haplotypes, switchRate: 1 },
  );
  const distances = Array.from(centimorgans, (own, site) =>
    site === 0 ? Infinity : own - centimorgans[site - 1],
  );
  /** P(the haplotype has ALT | the allele that it copies) */
  const altGiven = (site, copied) =>
    copied ? 1 - reference.copyErrors[2 * site + 1] : reference.copyErrors[2 * site];
  return {
    random,
    reference,
    distances,
    altGiven,
    chain: { alleles, switches: distances.map(switchProbability) },
  };
}

export function samplerOf(reference, units, seed = 1) {
  const sampler = new Sampler(reference, units, stepsOf(reference, units), reference.haplotypeCount, seed);
  sampler.use({ first: Uint32Array.from(range(0, reference.haplotypeCount)), splices: [] });
  return sampler;
}

export const windowOf = (fragments, sites, ploidy = 2) => ({
  sites: { positions: new Uint32Array(sites) },
  ploidy: Uint8Array.of(ploidy),
  evidence: packFragments([fragments]),
});

/** Every sequence of `length` numbers below `base`. */
export const sequences = (length, base) =>
  range(0, base ** length).map((code) => range(0, length).map((i) => Math.floor(code / base ** i) % base));

/** Every path through a chain, with its prior and the alleles that it copies. */
export function allPaths({ alleles, switches }) {
  const count = alleles[0].length;
  return sequences(alleles.length, count).map((path) => ({
    path,
    copied: path.map((k, site) => alleles[site][k]),
    prior: path.reduce(
      (product, k, site) =>
        product * (switches[site] / count + (1 - switches[site]) * Number(k === path[site - 1])),
      1,
    ),
  }));
}

export const normalised = (weights) => weights.map((weight) => weight / sum(weights));

export const greatestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

export const dosagesOf = (probabilities) =>
  range(0, probabilities.length / 3).map((i) => probabilities[3 * i + 1] + 2 * probabilities[3 * i + 2]);

/** `[sample][site]` */
export const genotypesOf = (haplotypes) =>
  range(0, haplotypes.length / 2).flatMap((i) =>
    Array.from(haplotypes[2 * i], (allele, site) => allele + haplotypes[2 * i + 1][site]),
  );

/** For each pair of neighbouring heterozygotes, the cell of the second and whether `altFirst` has them switched. */
export function pairsOf(haplotypes, altFirst) {
  const sites = haplotypes[0].length;
  return range(0, haplotypes.length / 2).flatMap((i) => {
    const hets = range(0, sites).filter((site) => haplotypes[2 * i][site] !== haplotypes[2 * i + 1][site]);
    const turned = hets.map((site) => altFirst[i * sites + site] ^ haplotypes[2 * i][site]);
    return hets
      .slice(1)
      .map((site, j) => ({ cell: i * sites + site, isSwitched: turned[j] !== turned[j + 1] }));
  });
}

export const switchError = (haplotypes, altFirst) => {
  const pairs = pairsOf(haplotypes, altFirst);
  return pairs.filter(({ isSwitched }) => isSwitched).length / pairs.length;
};
