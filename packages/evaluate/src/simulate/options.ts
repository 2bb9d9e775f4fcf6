import { resolveOptions, UsageError, type OptionSchema, type OptionsOf } from '@weft/core';

/** The options of a simulation. */
export const SIMULATION_OPTIONS = {
  samples: { type: 'integer', summary: 'number of samples', default: 200, min: 1, max: 1e6 },
  sites: { type: 'integer', summary: 'SNPs on each contig (default: 2000, or one in 300 bases)', min: 1 },
  length: {
    type: 'integer',
    summary: 'bases in each contig (default: 300 for each SNP)',
    min: 1000,
    max: 1e9,
  },
  contigs: { type: 'integer', summary: 'number of contigs', default: 1, min: 1, max: 10_000 },
  depth: { type: 'number', summary: 'mean depth of a sample', default: 0.5, min: 0, max: 1000 },
  founders: { type: 'integer', summary: 'number of founder haplotypes', default: 4, min: 2, max: 1000 },
  generations: { type: 'number', summary: 'generations since the founders', default: 100, min: 0, max: 1e6 },
  readLength: { type: 'integer', summary: 'bases in each read of a pair', default: 100, min: 20, max: 300 },
  seed: { type: 'integer', summary: 'seed of the random numbers', default: 1, min: 0 },
} as const satisfies OptionSchema;

/** What may be asked of a simulation; all have defaults. */
export type SimulationOptions = Partial<OptionsOf<typeof SIMULATION_OPTIONS>>;

/** A simulation's options, with every default filled in. */
export type Design = Readonly<Record<keyof SimulationOptions, number>>;

const DEFAULT_SITES = 2000;
const BASES_PER_SITE = 300;
/** The reference and every true haplotype are held in memory, a byte to each base and allele. */
const MOST_BYTES = 2e9;

/** Checks the options, and fills in the defaults. */
export function designOf(given: SimulationOptions): Design {
  const options: SimulationOptions = resolveOptions({ name: 'simulate', options: SIMULATION_OPTIONS }, given);
  const sites =
    options.sites ?? (options.length ? Math.round(options.length / BASES_PER_SITE) : DEFAULT_SITES);
  const length = options.length ?? Math.max(SIMULATION_OPTIONS.length.min, sites * BASES_PER_SITE);
  const design = { ...options, sites, length } as Design;
  if (sites > length / 2) {
    throw new UsageError(`${sites} sites do not fit in ${length} bases. Give at most one for every two.`);
  }
  if (design.contigs * (length + sites * (2 * design.samples + design.founders)) > MOST_BYTES) {
    throw new UsageError(
      'That cohort would take over 2 GB of memory. Ask for fewer samples, sites or bases.',
    );
  }
  return design;
}
