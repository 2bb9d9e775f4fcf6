import {
  MATCH_LIKELIHOOD,
  MISMATCH_LIKELIHOOD,
  observationsOf,
  sharedArray,
  type Fragments,
} from '@weft/core';
import { cellsOfSites } from './cells.ts';

/** Some samples' fragments, each placed in one cell and packed as the kernels read them. */
export interface CellFragments {
  /** For each sample here, 1 or 2. */
  readonly ploidy: Uint8Array;
  /** `[sample][cell]`, then one more: the first fragment. */
  readonly cellOffsets: Uint32Array;
  readonly fragmentOffsets: Uint32Array;
  /** site << 9 | allele << 8 | quality. */
  readonly observations: Uint32Array;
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
export interface Placement {
  readonly cellStarts: Uint32Array;
  /** For each site, the first site that is too far on to share a founder with it: a fragment is cut there. */
  readonly reach: Uint32Array;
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

/** Cuts the fragments of `samples` at their reach, and files each piece under the cell of its central site. */
export function placeFragments(
  evidence: Fragments,
  ploidy: Uint8Array,
  samples: readonly number[],
  { cellStarts, reach }: Placement,
): CellFragments {
  const { sampleOffsets, fragmentOffsets: offsets, sites, alleles, qualities } = evidence;
  const cellOf = cellsOfSites(cellStarts);
  const cellCount = cellStarts.length - 1;
  const most = samples.reduce((count, sample) => {
    const { from, to } = observationsOf(evidence, sample);
    return count + to - from;
  }, 0);

  // A counting sort of the pieces, by sample and cell.
  const [pieceStarts, pieceKeys] = [new Uint32Array(most), new Uint32Array(most)];
  const pieceLengths = new Uint32Array(most);
  const cellOffsets = sharedArray(Uint32Array, samples.length * cellCount + 1);
  let pieces = 0;
  for (const [row, sample] of samples.entries()) {
    for (let f = sampleOffsets[sample]; f < sampleOffsets[sample + 1]; f++) {
      for (let from = offsets[f], to = from + 1; from < offsets[f + 1]; from = to++) {
        while (to < offsets[f + 1] && sites[to] < reach[sites[from]]) to++;
        // Of two central sites, each is taken about half the time.
        const key = row * cellCount + cellOf[sites[(from + to - 1 + (sites[from] & 1)) >>> 1]];
        pieceStarts[pieces] = from;
        pieceLengths[pieces] = to - from;
        pieceKeys[pieces++] = key;
        cellOffsets[key + 1]++;
      }
    }
  }
  for (let key = 1; key < cellOffsets.length; key++) cellOffsets[key] += cellOffsets[key - 1];
  const order = new Uint32Array(pieces);
  const next = Uint32Array.from(cellOffsets);
  for (let piece = 0; piece < pieces; piece++) order[next[pieceKeys[piece]]++] = piece;

  const fragmentOffsets = sharedArray(Uint32Array, pieces + 1);
  const observations = sharedArray(Uint32Array, most);
  for (let f = 0, at = 0; f < pieces; f++) {
    const from = pieceStarts[order[f]];
    for (let i = from; i < from + pieceLengths[order[f]]; i++) {
      observations[at++] = (sites[i] << 9) | (alleles[i] << 8) | qualities[i];
    }
    fragmentOffsets[f + 1] = at;
  }
  return {
    ploidy: Uint8Array.from(samples, (sample) => ploidy[sample]),
    cellOffsets,
    fragmentOffsets,
    observations,
  };
}
