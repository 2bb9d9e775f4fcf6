// Simulated families with known haplotypes, for the tests of the trio plugins and the example of their guide.
import {
  NO_CALL,
  packFragments,
  Random,
  range,
  type Fragments,
  type GenotypeLikelihoods,
  type Individual,
  type Observation,
  type Window,
} from '@weft/core';

/** Someone to simulate. Parents are named, and come first. */
export interface Planned {
  readonly name: string;
  readonly sex: Individual['sex'];
  readonly father?: string;
  readonly mother?: string;
  /** Not genotyped. */
  readonly hidden?: boolean;
}

/** `count` couples, DAD1 and MUM1 onwards, each with children KID1 (then KID1b and so on) of alternating sex. */
export function nuclearFamilies(count: number, children = 1, first = 1): Planned[] {
  return range(first, first + count).flatMap((i): Planned[] => [
    { name: `DAD${i}`, sex: 'male' },
    { name: `MUM${i}`, sex: 'female' },
    ...range(0, children).map((child): Planned => ({
      name: `KID${i}${child ? String.fromCharCode(97 + child) : ''}`,
      sex: (i + child) % 2 ? 'male' : 'female',
      father: `DAD${i}`,
      mother: `MUM${i}`,
    })),
  ]);
}

/** `count` plants, each with children by selfing. */
export function selfings(count: number, children: number): Planned[] {
  return nuclearFamilies(count, children)
    .filter(({ name }) => !name.startsWith('DAD'))
    .map((one) => ({ ...one, father: one.mother }));
}

/** `count` couples, each with two children who have children together. */
export function siblingMatings(count: number, children: number): Planned[] {
  const inbred = (i: number, child: number): Planned => ({
    name: `F2_${i}_${child}`,
    sex: 'unknown',
    father: `KID${i}`,
    mother: `KID${i}b`,
  });
  return [
    ...nuclearFamilies(count, 2),
    ...range(1, count + 1).flatMap((i) => range(0, children).map((child) => inbred(i, child))),
  ];
}

const DEFAULTS = {
  contig: 'chr1',
  sites: 200,
  start: 5e6,
  spacing: 2000,
  /** Founders are mosaics of this many haplotypes, and change between them with the chance `jump` at a site. */
  ancestors: 6,
  jump: 0.01,
  /** The chance of a crossover at a site. */
  crossover: 0.001,
  seed: 1,
};

/** A window without evidence, and each sample's two haplotypes, its father's first. A male's X is there twice. */
export interface Families extends Omit<Window, 'evidence'> {
  readonly haplotypes: readonly (readonly number[][])[];
}

export function simulateFamilies(
  plan: readonly Planned[],
  settings: Partial<typeof DEFAULTS> = {},
): Families {
  const { contig, sites, start, spacing, ancestors, jump, crossover, seed } = { ...DEFAULTS, ...settings };
  const random = new Random(seed);
  const frequencies = range(0, sites).map(() => 0.15 + 0.5 * random.uniform());
  const ancestral = range(0, ancestors).map(() => frequencies.map((p) => Number(random.uniform() < p)));
  const mosaic = (sources: readonly number[][], change: number) => {
    let source = random.below(sources.length);
    return range(0, sites).map((site) => {
      if (random.uniform() < change)
        source = (source + 1 + random.below(sources.length - 1)) % sources.length;
      return sources[source][site];
    });
  };
  const isHaploid = ({ sex }: Planned) => contig.endsWith('X') && sex === 'male';
  const indexOf = (name?: string) => plan.findIndex((one) => one.name === name);
  const genomes: number[][][] = [];
  for (const one of plan) {
    const [paternal, maternal] = [one.father, one.mother].map((parent) =>
      parent ? mosaic(genomes[indexOf(parent)], crossover) : mosaic(ancestral, jump),
    );
    genomes.push([isHaploid(one) ? maternal : paternal, maternal]);
  }
  const typed = plan.filter(({ hidden }) => !hidden);
  return {
    sites: {
      contig,
      positions: Uint32Array.from(frequencies, (_, site) => start + site * spacing),
      ref: frequencies.map(() => 'A'),
      alt: frequencies.map(() => 'G'),
    },
    samples: typed.map(({ name }) => name),
    ploidy: Uint8Array.from(typed, (one) => (isHaploid(one) ? 1 : 2)),
    pedigree: plan.map((one) => ({
      name: one.name,
      sex: one.sex,
      father: indexOf(one.father),
      mother: indexOf(one.mother),
      sample: typed.indexOf(one),
    })),
    panels: [],
    haplotypes: typed.map((one) => genomes[plan.indexOf(one)]),
  };
}

/** `[sample][site]`: the true ALT counts. */
export function trueGenotypes({ haplotypes }: Families): number[][] {
  return haplotypes.map(([first, second]) => first.map((allele, site) => allele + second[site]));
}

/** `[sample][site]`: calls of which some have one allele wrong, and some are missing. */
export function noisyCalls(families: Families, { wrong = 0.005, missing = 0.01, seed = 1 } = {}): number[][] {
  const random = new Random(seed);
  return trueGenotypes(families).map((row, sample) =>
    row.map((genotype) => {
      if (random.uniform() < missing) return NO_CALL;
      if (random.uniform() >= wrong) return genotype;
      if (families.ploidy[sample] === 1) return 2 - genotype;
      return genotype === 1 ? 2 * random.below(2) : 1;
    }),
  );
}

/** The window that a VCF with these calls would give. */
export function windowOfCalls(families: Families, rows: readonly number[][]): Window<GenotypeLikelihoods> {
  const calls = Int8Array.from(rows.flat());
  const values = Float32Array.from(
    [...calls].flatMap((call) => [0, 1, 2].map((g) => (call === NO_CALL || call === g ? 1 : 0.0025))),
  );
  return { ...families, evidence: { form: 'likelihoods', values, calls } };
}

/** A window of fragments that each cover three sites. */
export function windowOfReads(families: Families, depth: number, seed = 1): Window<Fragments> {
  const random = new Random(seed);
  const sites = families.sites.positions.length;
  const fragments = families.haplotypes.map((pair) =>
    range(0, Math.round((depth * sites) / 3)).map((): Observation[] => {
      const [haplotype, first] = [pair[random.below(2)], random.below(sites - 2)];
      return range(first, first + 3).map((site) => ({
        site,
        allele: haplotype[site] ^ Number(random.uniform() < 0.001),
        quality: 25,
      }));
    }),
  );
  return { ...families, evidence: packFragments(fragments) };
}
