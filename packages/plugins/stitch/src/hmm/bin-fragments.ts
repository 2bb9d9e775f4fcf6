import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  observationsOf,
  range,
  sharedArray,
  sum,
  type Evidence,
  type Fragments,
} from 'weft/plugin-kit';
import { binsOfSites } from './bins.ts';
import { singleChainReads } from './cells.ts';
import { chainsOf, type Method } from './chain.ts';

/** Some samples' fragments, each placed in one bin and packed as the kernels read them. */
export interface BinFragments {
  /** For each sample here, 1 or 2. */
  readonly ploidy: Uint8Array;
  /** `[sample][bin]`, then one more: the first fragment. */
  readonly binOffsets: Uint32Array;
  readonly fragmentOffsets: Uint32Array;
  /** site << 9 | allele << 8 | quality. */
  readonly observations: Uint32Array;
  /** If the evidence is likelihoods: the window's, which those of its `samples` that have two chains take in place of fragments. */
  readonly cells?: { readonly values: Float32Array; readonly samples: readonly number[] } & Pick<
    Binning,
    'skipped'
  >;
}

/** By the low nine bits of an observation: its likelihood given REF, and what ALT adds to that. */
export const BASE_LIKELIHOODS = Float32Array.from({ length: 1024 }, (_, i) => {
  const [quality, showsAlt] = [(i >> 1) & 255, i >> 9];
  // No base is trusted so far that its likelihood given one allele is lost in the rounding of the other's.
  const [match, mismatch] = [MATCH_LIKELIHOOD[quality], Math.max(1e-6, MISMATCH_LIKELIHOOD[quality])];
  const [ref, alt] = showsAlt ? [mismatch, match] : [match, mismatch];
  return i & 1 ? alt - ref : ref;
});

/** Where fragments go. */
export interface Binning {
  readonly binStarts: Uint32Array;
  /** For each site, the first site that is too far on to share a founder with it: a fragment is cut there. */
  readonly reach: Uint32Array;
  /** Marks the sites whose observations are left out. */
  readonly skipped?: Uint8Array;
}

/** The `reach` that cuts fragments wherever they grow longer than `length` on the ascending `coordinates`. */
export function reachWithin(coordinates: ArrayLike<number>, length: number): Uint32Array {
  const reach = new Uint32Array(coordinates.length);
  for (let site = 0, beyond = 0; site < reach.length; site++) {
    while (beyond <= site || coordinates[beyond] - coordinates[site] < length) beyond++;
    reach[site] = beyond;
  }
  return reach;
}

/** One sample's pieces of fragments: the observations that each starts and ends at, and its bin. */
interface Pieces {
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  readonly bins: Uint32Array;
}

/** Lays out the evidence of `samples` for the kernels. */
export function placeEvidence(
  { evidence, ploidy }: { readonly evidence: Evidence; readonly ploidy: Uint8Array },
  samples: readonly number[],
  binning: Binning,
  method: Method,
): BinFragments {
  if (evidence.form === 'fragments') return placeFragments(evidence, ploidy, samples, binning);
  const reads = singleChainReads(
    evidence,
    binning.reach.length,
    samples,
    (sample) => chainsOf(method, ploidy[sample]) === 1,
  );
  const own = Uint8Array.from(samples, (sample) => ploidy[sample]);
  return {
    ...placeFragments(reads, own, range(0, samples.length), binning),
    cells: { values: evidence.values, samples, skipped: binning.skipped },
  };
}

/** Cuts the fragments of `samples` at their reach, and files each piece under the bin of its central site. */
export function placeFragments(
  evidence: Fragments,
  ploidy: Uint8Array,
  samples: readonly number[],
  { binStarts, reach, skipped = new Uint8Array(reach.length) }: Binning,
): BinFragments {
  const binOf = binsOfSites(binStarts);
  const binCount = binStarts.length - 1;
  const sizes = samples.map((sample) => observationsOf(evidence, sample)).map(({ from, to }) => to - from);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const [starts, ends, bins, order] = [0, 1, 2, 3].map(() => new Uint32Array(largest));
  const pieces = { starts, ends, bins };
  const placed = {
    ploidy: Uint8Array.from(samples, (sample) => ploidy[sample]),
    binOffsets: sharedArray(Uint32Array, samples.length * binCount + 1),
    fragmentOffsets: sharedArray(Uint32Array, sum(sizes) + 1),
    observations: sharedArray(Uint32Array, sum(sizes)),
  };
  samples.forEach((sample, row) => {
    const offsets = placed.binOffsets.subarray(row * binCount, (row + 1) * binCount + 1);
    const own = order.subarray(0, cutPieces(evidence, sample, { reach, skipped, binOf }, pieces));
    sortByBin(bins, offsets, own);
    packPieces(evidence, skipped, pieces, own, placed, offsets[0]);
  });
  const fragmentCount = placed.binOffsets[samples.length * binCount];
  return {
    ...placed,
    fragmentOffsets: placed.fragmentOffsets.subarray(0, fragmentCount + 1),
    observations: placed.observations.subarray(0, placed.fragmentOffsets[fragmentCount]),
  };
}

/** Returns the number of pieces. */
function cutPieces(
  evidence: Fragments,
  sample: number,
  { reach, skipped, binOf }: { reach: Uint32Array; skipped: Uint8Array; binOf: Uint32Array },
  pieces: Pieces,
): number {
  const { sampleOffsets, fragmentOffsets, sites } = evidence;
  let count = 0;
  for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
    const end = fragmentOffsets[f + 1];
    for (let from = fragmentOffsets[f], to = from + 1; from < end; from = to++) {
      if (skipped[sites[from]]) continue;
      while (to < end && sites[to] < reach[sites[from]]) to++;
      pieces.starts[count] = from;
      pieces.ends[count] = to;
      // Of two central sites, each is taken about half the time.
      pieces.bins[count++] = binOf[sites[(from + to - 1 + (sites[from] & 1)) >>> 1]];
    }
  }
  return count;
}

/** A counting sort. It fills `order`, and the zeroed `offsets` that follow the first. */
function sortByBin(bins: Uint32Array, offsets: Uint32Array, order: Uint32Array): void {
  for (let piece = 0; piece < order.length; piece++) offsets[bins[piece] + 1]++;
  for (let bin = 1; bin < offsets.length; bin++) offsets[bin] += offsets[bin - 1];
  const next = offsets.slice();
  for (let piece = 0; piece < order.length; piece++) order[next[bins[piece]]++ - offsets[0]] = piece;
}

function packPieces(
  evidence: Fragments,
  skipped: Uint8Array,
  { starts, ends }: Pieces,
  order: Uint32Array,
  placed: BinFragments,
  first: number,
): void {
  const { sites, alleles, qualities } = evidence;
  const { fragmentOffsets, observations } = placed;
  for (let f = 0, at = fragmentOffsets[first]; f < order.length; f++) {
    for (let i = starts[order[f]]; i < ends[order[f]]; i++) {
      if (!skipped[sites[i]]) observations[at++] = (sites[i] << 9) | (alleles[i] << 8) | qualities[i];
    }
    fragmentOffsets[first + f + 1] = at;
  }
}
