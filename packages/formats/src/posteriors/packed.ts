import { clamp, sharedArray, WeftError, type Posteriors, type Span } from '@weft/core';
import { carrierOf, cellOf, CERTAIN, homozygousAltOf, PHASE_BIT } from './cell.ts';

/** The posteriors of all samples at some sites, in the order in which files want them. Threads share them. */
export interface PackedPosteriors {
  readonly siteCount: number;
  readonly sampleCount: number;
  /** 0 unless founder dosages are kept. */
  readonly founderCount: number;
  /** `[site][sample]`. */
  readonly cells: Int32Array;
  /** `[site][sample][founder]`, in thousandths of a copy. */
  readonly founderDosages: Uint16Array;
}

/** The size of some {@link PackedPosteriors}. */
export interface PackedShape {
  readonly sites: number;
  readonly samples: number;
  /** Give it to keep founder dosages. */
  readonly founders?: number;
}

const MOST_ELEMENTS = 2 ** 32 - 1;

/** The memory that {@link allocatePacked} takes. */
export function packedBytes({ sites, samples, founders = 0 }: PackedShape): number {
  return sites * samples * (4 + 2 * founders);
}

/** Room for posteriors, which {@link packPosteriors} fills. */
export function allocatePacked({ sites, samples, founders = 0 }: PackedShape): PackedPosteriors {
  if (sites * samples * Math.max(1, founders) > MOST_ELEMENTS) {
    throw new WeftError(
      `${samples} samples at ${sites} sites are too many for a window. Use smaller windows.`,
    );
  }
  return {
    siteCount: sites,
    sampleCount: samples,
    founderCount: founders,
    cells: sharedArray(Int32Array, sites * samples),
    founderDosages: sharedArray(Uint16Array, sites * samples * founders),
  };
}

/**
 * Stores the `posteriors` of `samples`. With `span`, only those of their sites are stored, and the first
 * becomes site 0 of `packed`. Threads may store different samples at once.
 */
export function packPosteriors(
  packed: PackedPosteriors,
  samples: readonly number[],
  posteriors: Posteriors,
  span: Span = { from: 0, to: packed.siteCount },
): void {
  const { cells, sampleCount } = packed;
  const { probabilities: p, phase } = posteriors;
  const decodedSites = p.length / (3 * samples.length);
  for (let site = span.from; site < span.to; site++) {
    const row = (site - span.from) * sampleCount;
    for (let i = 0, at = site; i < samples.length; i++, at += decodedSites) {
      const cell = cellOf(p[3 * at], p[3 * at + 1], p[3 * at + 2]);
      cells[row + samples[i]] = phase ? cell | ((phase[at] & 1) * PHASE_BIT) : cell;
    }
  }
  if (packed.founderCount > 0) packFounderDosages(packed, samples, posteriors, span);
}

function packFounderDosages(
  { founderDosages, founderCount, sampleCount }: PackedPosteriors,
  samples: readonly number[],
  { founderDosages: given, probabilities }: Posteriors,
  { from, to }: Span,
): void {
  const genotypes = probabilities.length / 3;
  if (given?.length !== genotypes * founderCount) {
    throw new WeftError(
      `The model did not give ${founderCount} founder dosages a genotype. Tell its author.`,
    );
  }
  samples.forEach((sample, i) => {
    for (let site = from; site < to; site++) {
      const source = ((i * genotypes) / samples.length + site) * founderCount;
      const target = ((site - from) * sampleCount + sample) * founderCount;
      // Rounding the running total keeps the sum exact.
      for (let founder = 0, total = 0, stored = 0; founder < founderCount; founder++) {
        total += Math.max(0, given[source + founder] || 0);
        const rounded = Math.round(1000 * clamp(total, 0, 2));
        founderDosages[target + founder] = rounded - stored;
        stored = rounded;
      }
    }
  });
}

/** The expected ALT count, from 0 to 2 whatever the ploidy. */
export function dosageAt({ cells, sampleCount }: PackedPosteriors, site: number, sample: number): number {
  const cell = cells[site * sampleCount + sample];
  return (carrierOf(cell) + homozygousAltOf(cell)) / CERTAIN;
}

/** The probability of a heterozygote: positive if its ALT is on the first haplotype, negative if on the second. */
export function phaseAt({ cells, sampleCount }: PackedPosteriors, site: number, sample: number): number {
  const cell = cells[site * sampleCount + sample];
  return ((carrierOf(cell) - homozygousAltOf(cell)) / CERTAIN) * (cell & PHASE_BIT ? 1 : -1);
}

/** Exchanges a sample's two haplotypes at every site. */
export function flipPhase({ cells, sampleCount }: PackedPosteriors, sample: number): void {
  for (let at = sample; at < cells.length; at += sampleCount) cells[at] ^= PHASE_BIT;
}
