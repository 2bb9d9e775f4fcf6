// The records of what `weft panel` writes; docs/stored-formats.md describes them.
import { BLOCK_SITES, clamp, type Sites } from '@weft/core';
import type { MapPoints } from '@weft/formats/map';

/** The record `panel`. */
export interface PreparedHead {
  readonly samples: readonly string[];
  /** Two for each sample, or one fewer. */
  readonly haplotypes: number;
  readonly contigs: readonly PreparedContig[];
}

export interface PreparedContig {
  readonly name: string;
  readonly length?: number;
  /** For each chunk, the position of its first site and the last base of any of its sites. */
  readonly starts: readonly number[];
  readonly ends: readonly number[];
  readonly map?: MapPoints;
}

/** The record `sites/C/N`. */
export interface PreparedSites extends Sites {
  /** Of each symbolic ALT, if there is any; 0 for other sites. */
  readonly lengths?: readonly number[];
}

const CHUNK_ALLELES = 2 ** 25;

/** The sites of a chunk of blocks, so that it takes about a megabyte. */
export const compactChunkSites = (haplotypes: number) =>
  BLOCK_SITES * clamp(Math.floor(CHUNK_ALLELES / BLOCK_SITES / haplotypes), 8, 256);
