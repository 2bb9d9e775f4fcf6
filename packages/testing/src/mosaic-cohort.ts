import { packFragments, Random, range, type Fragments, type Observation, type Window } from '@weft/core';

const DEFAULTS = {
  seed: 1,
  samples: 120,
  sites: 400,
  founderCount: 4,
  depth: 0.6,
  switches: 0.002,
  inbred: false,
};
const SPACING = 200;
const QUALITY = 25;

/** The generations that give the cohort's switch rate at 0.5 cM/Mb. */
export const MOSAIC_GENERATIONS = DEFAULTS.switches / (SPACING * 0.5e-8);

/** A window of reads from mosaics of random founders, with the truth. `switches` is the rate per site. */
export function mosaicCohort(settings: Partial<typeof DEFAULTS> = {}) {
  const { seed, samples, sites, founderCount, depth, switches, inbred } = { ...DEFAULTS, ...settings };
  const random = new Random(seed);
  const founderAlleles = range(0, founderCount).map(() => range(0, sites).map(() => random.below(2)));
  const mosaic = () => {
    let founder = random.below(founderCount);
    return range(0, sites).map(
      () => (founder = random.uniform() < switches ? random.below(founderCount) : founder),
    );
  };
  const origins = range(0, samples)
    .map(mosaic)
    .map((first) => [first, inbred ? first : mosaic()]);
  const haplotypes = origins.map((pair) =>
    pair.map((path) => path.map((k, site) => founderAlleles[k][site])),
  );
  const read = (pair: number[][]): Observation[] => {
    const [haplotype, first] = [pair[random.below(2)], random.below(sites)];
    return range(first, Math.min(sites, first + 1 + random.below(3))).map((site) => ({
      site,
      allele: haplotype[site] ^ Number(random.uniform() < 10 ** (-QUALITY / 10) / 3),
      quality: QUALITY,
    }));
  };
  const window: Window<Fragments> = {
    sites: {
      contig: 'chr1',
      positions: Uint32Array.from(range(1, sites + 1), (site) => site * SPACING),
      ref: range(0, sites).map(() => 'A'),
      alt: range(0, sites).map(() => 'C'),
    },
    samples: range(0, samples).map((sample) => `S${sample}`),
    ploidy: new Uint8Array(samples).fill(2),
    evidence: packFragments(haplotypes.map((pair) => range(0, (depth * sites) / 2).map(() => read(pair)))),
    panels: [],
  };
  const genotypes = haplotypes.flatMap(([one, other]) => one.map((allele, site) => allele + other[site]));
  /** The share of `[sample][site][3]` probabilities whose dosage rounds to the truth. */
  const concordance = (p: Float32Array) =>
    genotypes.filter((genotype, i) => Math.round(p[3 * i + 1] + 2 * p[3 * i + 2]) === genotype).length /
    genotypes.length;
  return { window, founderAlleles, origins, haplotypes, genotypes, concordance };
}
