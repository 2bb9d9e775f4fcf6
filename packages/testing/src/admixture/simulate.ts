// An admixed cohort with known local ancestry, by Wright-Fisher simulation forwards in time: an ancestral
// population builds up linkage disequilibrium, splits, drifts, and its branches then mix.
import { Random, range } from '@weft/core';

export const DEFAULTS = {
  seed: 1,
  /** In base pairs, at one centimorgan to the megabase. */
  length: 100e6,
  /** The mean distance between sites; this one is an array of half a million SNPs. */
  spacing: 6400,
  populations: 2,
  /** The people in each population's panel. */
  panel: 60,
  samples: 100,
  /** The drift of each population since the split, which is also the F_ST to expect between two of them. */
  fst: 0.1,
  /** The first population's part in the mixture; the others share the rest. */
  share: 0.2,
  /** Of random mating since the populations met. */
  generations: 7,
  /** The haplotypes that stand for a population of 10,000 people: recombination is scaled up to match. */
  census: 600,
};

export type Settings = typeof DEFAULTS;

/** Each haplotype is one allele for each site. People are consecutive pairs of haplotypes. */
export interface Admixture {
  readonly positions: number[];
  readonly panels: Uint8Array[][];
  readonly haplotypes: Uint8Array[];
  /** For each of `haplotypes`, the population that each site came from. */
  readonly origins: Uint8Array[];
}

const REAL_CENSUS = 20_000;
const BASES_PER_MORGAN = 1e8;
const MIXED_CENSUS = 1000;
/** As on an array, only sites that were common in the ancestors are typed. */
const LEAST_FREQUENCY = 0.05;
/** The share of sites that is expected to be common still after the burn-in. */
const SURVIVAL = 0.6;

export function simulateAdmixture(changes: Partial<Settings> = {}): Admixture {
  const settings = { ...DEFAULTS, ...changes };
  const { census, length, populations, share } = settings;
  const random = new Random(settings.seed);
  const morgans = length / BASES_PER_MORGAN;
  const scaled = (morgans * REAL_CENSUS) / census;

  const candidates = Math.round(length / settings.spacing / SURVIVAL);
  const frequencies = range(0, candidates).map(() => 0.1 + 0.8 * random.uniform());
  const unlinked = range(0, census).map(() =>
    Uint8Array.from(frequencies, (f) => Number(random.uniform() < f)),
  );
  const linked = drift(unlinked, census / 2, scaled, random);
  const typed = range(0, candidates).filter(
    (site) => Math.abs(frequencyAt(linked, site) - 0.5) <= 0.5 - LEAST_FREQUENCY,
  );
  const ancestors = linked.map((haplotype) => Uint8Array.from(typed, (site) => haplotype[site]));

  const apart = Math.round(-census * Math.log(1 - settings.fst));
  const branches = range(0, populations).map(() => drift(ancestors, apart, scaled, random));
  const draw = (population: number) => descend(branches[population], scaled, random);
  const panels = range(0, populations).map((p) => range(0, 2 * settings.panel).map(() => draw(p)));

  // While the populations mix, each value is an allele plus twice its population, so both are inherited together.
  const shares = range(0, populations).map((p) => (p === 0 ? share : (1 - share) / (populations - 1)));
  let mixed: Uint8Array[] = range(0, MIXED_CENSUS / 2).flatMap(() => {
    const population = random.weighted(shares);
    return [0, 1].map(() => draw(population).map((allele) => allele + 2 * population));
  });
  for (let generation = 1; generation <= settings.generations; generation++) {
    const parents = mixed;
    mixed = range(0, generation === settings.generations ? 2 * settings.samples : MIXED_CENSUS).map(() => {
      const person = random.below(parents.length / 2);
      return recombine(
        parents[2 * person],
        parents[2 * person + 1],
        morgans,
        random,
        new Uint8Array(typed.length),
      );
    });
  }
  return {
    positions: typed.map((site) => 1 + Math.floor((site * length) / candidates)),
    panels,
    haplotypes: mixed.map((values) => values.map((value) => value & 1)),
    origins: mixed.map((values) => values.map((value) => value >> 1)),
  };
}

/** Hudson's F_ST, as a ratio of averages over sites. */
export function fixationIndex(first: Uint8Array[], second: Uint8Array[]): number {
  let [within, between] = [0, 0];
  for (let site = 0; site < first[0].length; site++) {
    const [p, q] = [frequencyAt(first, site), frequencyAt(second, site)];
    within +=
      (p * (1 - p) * first.length) / (first.length - 1) + (q * (1 - q) * second.length) / (second.length - 1);
    between += p * (1 - q) + q * (1 - p);
  }
  return 1 - within / between;
}

function frequencyAt(haplotypes: Uint8Array[], site: number): number {
  return haplotypes.reduce((count, haplotype) => count + haplotype[site], 0) / haplotypes.length;
}

function drift(start: Uint8Array[], generations: number, morgans: number, random: Random): Uint8Array[] {
  let [parents, children] = [0, 1].map(() => start.map((haplotype) => haplotype.slice()));
  for (let generation = 0; generation < generations; generation++) {
    for (const child of children) descend(parents, morgans, random, child);
    [parents, children] = [children, parents];
  }
  return parents;
}

function descend(pool: Uint8Array[], morgans: number, random: Random, child?: Uint8Array): Uint8Array {
  const [first, second] = [0, 1].map(() => pool[random.below(pool.length)]);
  return recombine(first, second, morgans, random, child ?? new Uint8Array(first.length));
}

function recombine(
  first: Uint8Array,
  second: Uint8Array,
  morgans: number,
  random: Random,
  child: Uint8Array,
) {
  for (let from = 0, side = random.below(2); from < child.length; side = 1 - side) {
    const to = Math.min(child.length, from + Math.ceil(random.exponential(child.length / morgans)));
    child.set((side ? second : first).subarray(from, to), from);
    from = to;
  }
  return child;
}
