import { deriveSeed, lowerBound, Random, range, type Sites } from '@weft/core';
import type { Design } from './options.ts';

/** One contig of a simulated population. */
export interface Chromosome {
  readonly reference: Uint8Array;
  readonly sites: Sites;
  /** `[site][founder]`: 0 for REF, 1 for ALT. */
  readonly founders: Uint8Array;
  /** `[site][haplotype]`, with two haplotypes to a sample. */
  readonly haplotypes: Uint8Array;
}

const BASES = Buffer.from('ACGT');
/** 1 cM/Mb. */
const CROSSOVERS_PER_BASE = 1e-8;
/** The standard deviation of the log of a founder's share, which drift makes uneven. */
const DRIFT = 0.5;

/** Each sample is two mosaics of the founders, which switch once in a Morgan for every generation. */
export function simulateChromosome(contig: string, design: Design): Chromosome {
  const random = new Random(deriveSeed(design.seed, 'chromosome', contig));
  const reference = new Uint8Array(design.length).map(() => BASES[random.below(4)]);
  const sites = placeSites(contig, reference, design.sites, random);
  const founders = founderAlleles(design, random);
  const shares = range(0, design.founders).map(() => Math.exp(DRIFT * random.normal()));
  const meanSegment = 1 / (design.generations * CROSSOVERS_PER_BASE);

  const count = 2 * design.samples;
  const haplotypes = new Uint8Array(design.sites * count);
  for (let haplotype = 0; haplotype < count; haplotype++) {
    for (let site = 0; site < design.sites;) {
      const founder = random.weighted(shares);
      // The distance to a switch has no memory, so it can be drawn afresh from this site.
      const switchAt = sites.positions[site] + random.exponential(meanSegment);
      const end = Math.max(site + 1, lowerBound(sites.positions, switchAt));
      for (; site < end; site++)
        haplotypes[site * count + haplotype] = founders[site * design.founders + founder];
    }
  }
  return { reference, sites, founders, haplotypes };
}

/** A base other than `base`. */
export function otherBase(base: number, random: Random): number {
  return BASES[(BASES.indexOf(base) + 1 + random.below(3)) % 4];
}

function placeSites(contig: string, reference: Uint8Array, count: number, random: Random): Sites {
  const chosen = new Set<number>();
  while (chosen.size < count) chosen.add(1 + random.below(reference.length));
  const positions = Uint32Array.from(chosen).sort();
  const ref = Array.from(positions, (position) => reference[position - 1]);
  const letter = (base: number) => String.fromCharCode(base);
  return { contig, positions, ref: ref.map(letter), alt: ref.map((base) => letter(otherBase(base, random))) };
}

/** At each site, k founders carry ALT with a probability in proportion to 1 / k, as under neutral evolution. */
function founderAlleles({ sites, founders }: Design, random: Random): Uint8Array {
  const spectrum = range(1, founders).map((carriers) => 1 / carriers);
  const alleles = new Uint8Array(sites * founders);
  for (let site = 0; site < sites; site++) {
    const carriers = random.shuffled(range(0, founders)).slice(0, 1 + random.weighted(spectrum));
    for (const founder of carriers) alleles[site * founders + founder] = 1;
  }
  return alleles;
}
