import { packFragments, Random, range, type Fragments, type Panel, type Window } from '@weft/core';
import type { Admixture } from './admixture/simulate.ts';

const DEFAULTS = {
  seed: 1,
  /** The people in the panel, and the others. */
  panel: 200,
  samples: 20,
  sites: 600,
  /** In bases, at one centimorgan to the megabase. */
  spacing: 500,
  effectiveSize: 10_000,
};

/**
 * A population with rare variants and long shared haplotypes, by the sequential scheme of Li and Stephens (2003): each
 * haplotype is a mosaic of those before it, and each site mutates once, in the k-th with a chance in proportion to 1/k.
 */
export function copiedPopulation(changes: Partial<typeof DEFAULTS> = {}): Admixture {
  const { seed, panel, samples, sites, spacing, effectiveSize } = { ...DEFAULTS, ...changes };
  const random = new Random(seed);
  const count = 2 * (panel + samples);
  const mutants = range(0, sites).map(() => Math.floor(count ** random.uniform()));
  const rho = 4 * effectiveSize * spacing * 1e-8;
  const all = [new Uint8Array(sites)];
  for (let k = 1; k < count; k++) {
    let copied = all[random.below(k)];
    all.push(
      new Uint8Array(sites).map((_, site) => {
        if (random.uniform() < rho / (k + rho)) copied = all[random.below(k)];
        return mutants[site] === k ? 1 : copied[site];
      }),
    );
  }
  const [kept, haplotypes] = [random.shuffled(all.slice(0, 2 * panel)), all.slice(2 * panel)];
  return {
    positions: range(1, sites + 1).map((site) => site * spacing),
    panels: [kept],
    haplotypes,
    origins: haplotypes.map(() => new Uint8Array(sites)),
  };
}

export function panelOf(haplotypes: readonly ArrayLike<number>[], name = 'P'): Panel {
  const { length } = haplotypes;
  return {
    name,
    haplotypeSamples: range(0, length).map((i) => `${name}${(i >> 1) + 1}`),
    alleles: new Uint8Array(length * haplotypes[0].length).map(
      (_, at) => haplotypes[at % length][Math.floor(at / length)],
    ),
  };
}

const QUALITY = 25;

/** The population's samples as fragments of `span` sites, with its panel. */
export function readsWindow(
  { positions, panels, haplotypes }: Admixture,
  { depth = 1, span = 2, seed = 1 } = {},
): Window<Fragments> {
  const random = new Random(seed);
  const samples = range(0, haplotypes.length / 2);
  const read = (sample: number) => {
    const [haplotype, first] = [
      haplotypes[2 * sample + random.below(2)],
      random.below(positions.length + span - 1) - span + 1,
    ];
    return range(Math.max(0, first), Math.min(positions.length, first + span)).map((site) => ({
      site,
      allele: haplotype[site] ^ Number(random.uniform() < 10 ** (-QUALITY / 10) / 3),
      quality: QUALITY,
    }));
  };
  return {
    sites: {
      contig: 'chr1',
      positions: Uint32Array.from(positions),
      ref: positions.map(() => 'A'),
      alt: positions.map(() => 'G'),
    },
    samples: samples.map((sample) => `S${sample + 1}`),
    ploidy: new Uint8Array(samples.length).fill(2),
    evidence: packFragments(
      samples.map((sample) => range(0, (depth * positions.length) / span).map(() => read(sample))),
    ),
    panels: panels.map((own) => panelOf(own)),
  };
}
