import {
  clamp,
  evenSpans,
  padToVectors,
  sharedArray,
  WeftError,
  type Posteriors,
  type Span,
} from '@weft/core';
import { PHASE_BIT } from './cell.ts';
import { posteriorsKernel } from './kernel.ts';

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
  /** `[site][sample][2]`: the reads of REF and ALT, if they are to be written. */
  readonly depths?: Int32Array;
  /** `[site][sample]`: the thousandths of a heterozygote's ALT that are on the first haplotype, if HDS is to be written. */
  readonly altFirst?: Uint16Array;
}

/** Stands for both depths of a cell whose reads were not counted. */
export const NO_DEPTH = -1;

/** The size of some {@link PackedPosteriors}. */
export interface PackedShape {
  readonly sites: number;
  readonly samples: number;
  /** Give it to keep founder dosages. */
  readonly founderCount?: number;
  readonly depths?: boolean;
  readonly haplotypeDosages?: boolean;
}

const MOST_ELEMENTS = 2 ** 32 - 1;
/** Cells are made along the samples and stored along the sites, in tiles that stay in the cache. */
const TILE_CELLS = 1 << 15;

/** The memory that {@link allocatePacked} takes. */
export function packedBytes({
  sites,
  samples,
  founderCount = 0,
  depths,
  haplotypeDosages,
}: PackedShape): number {
  return sites * samples * (4 + 2 * founderCount + (depths ? 8 : 0) + (haplotypeDosages ? 2 : 0));
}

/** Room for posteriors, which {@link packPosteriors} fills. */
export function allocatePacked({
  sites,
  samples,
  founderCount = 0,
  depths,
  haplotypeDosages,
}: PackedShape): PackedPosteriors {
  if (sites * samples * Math.max(depths ? 2 : 1, founderCount) > MOST_ELEMENTS) {
    throw new WeftError(
      `${samples} samples at ${sites} sites are too many for a window. Use smaller windows.`,
    );
  }
  return {
    siteCount: sites,
    sampleCount: samples,
    founderCount: founderCount,
    cells: sharedArray(Int32Array, sites * samples),
    founderDosages: sharedArray(Uint16Array, sites * samples * founderCount),
    ...(depths && { depths: sharedArray(Int32Array, 2 * sites * samples) }),
    ...(haplotypeDosages && { altFirst: sharedArray(Uint16Array, sites * samples) }),
  };
}

/** The sites of `span`, counted from its first, in the same memory. */
export function sliceRows(packed: PackedPosteriors, span: Span): PackedPosteriors {
  const { cells, founderDosages, depths, altFirst, sampleCount, founderCount } = packed;
  const [from, to] = [span.from * sampleCount, span.to * sampleCount];
  return {
    siteCount: span.to - span.from,
    sampleCount,
    founderCount,
    cells: cells.subarray(from, to),
    founderDosages: founderDosages.subarray(from * founderCount, to * founderCount),
    ...(depths && { depths: depths.subarray(2 * from, 2 * to) }),
    ...(altFirst && { altFirst: altFirst.subarray(from, to) }),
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
  const { probabilities, phase } = posteriors;
  const decodedSites = probabilities.length / (3 * samples.length);
  const columns = Int32Array.from(samples);
  for (const { from, to } of evenSpans(span.to - span.from, Math.ceil(TILE_CELLS / samples.length))) {
    const kernel = posteriorsKernel();
    const width = padToVectors(to - from);
    const [triples, phases, tile] = [12, 1, 4 * samples.length].map((bytes) =>
      kernel.allocate(bytes * width),
    );
    const tripleView = kernel.view(Float32Array, triples, 3 * width);
    const phaseView = kernel.view(Uint8Array, phases, width);
    for (let i = 0, at = span.from; i < samples.length; i++, at += decodedSites) {
      tripleView.set(probabilities.subarray(3 * (at + from), 3 * (at + to)));
      if (phase) phaseView.set(phase.subarray(at + from, at + to));
      kernel.exports.quantise(triples, phases, width, tile + 4 * i * width);
    }
    const rows = packed.cells.subarray(from * packed.sampleCount, to * packed.sampleCount);
    transpose(
      kernel.view(Int32Array, tile, samples.length * width),
      width,
      columns,
      rows,
      packed.sampleCount,
    );
  }
  if (packed.founderCount > 0) packFounderDosages(packed, samples, posteriors, span);
  if (packed.altFirst) packAltFirst(packed.altFirst, packed.sampleCount, samples, posteriors, span);
}

function packAltFirst(
  packed: Uint16Array,
  stride: number,
  samples: readonly number[],
  { altFirst }: Posteriors,
  { from, to }: Span,
): void {
  if (!altFirst)
    throw new WeftError(
      'The model gave no altFirst, though it says that it gives haplotype dosages. Tell its author.',
    );
  samples.forEach((sample, i) => {
    const row = (i * altFirst.length) / samples.length;
    for (let site = from; site < to; site++)
      packed[(site - from) * stride + sample] = Math.round(1000 * clamp(altFirst[row + site], 0, 1));
  });
}

/** Copies each line of `tile`, which is `width` long, down its column of `rows`. */
function transpose(
  tile: Int32Array,
  width: number,
  columns: Int32Array,
  rows: Int32Array,
  stride: number,
): void {
  for (let site = 0, row = 0; row < rows.length; site++, row += stride) {
    for (let i = 0; i < columns.length; i++) rows[row + columns[i]] = tile[i * width + site];
  }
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

/** Exchanges a sample's two haplotypes at every site. */
export function flipPhase({ cells, altFirst, sampleCount }: PackedPosteriors, sample: number): void {
  for (let at = sample; at < cells.length; at += sampleCount) {
    cells[at] ^= PHASE_BIT;
    if (altFirst) altFirst[at] = 1000 - altFirst[at];
  }
}
