// The records of what `weft panel` writes; docs/stored-formats.md describes them.
import { inflateRawSync } from 'node:zlib';
import { BLOCK_SITES, clamp, type Sites } from '@weft/core';
import type { MapPoints } from '@weft/formats/map';
import { chunkName } from '../evidence/cohort.ts';
import { decode, wordsOf } from '../records/encoding.ts';
import type { RecordFile } from '../records/record-file.ts';

/** The record `panel`. */
export interface PreparedHead {
  readonly samples: readonly string[];
  /** Two for each sample, or one fewer. */
  readonly haplotypes: number;
  readonly chunkSites: number;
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

/** The default would gather a megabyte in pieces of 16 kB. */
const INFLATING = { chunkSize: 2 ** 18 };

export const readSites = (file: RecordFile, contig: number, chunk: number) =>
  decode(inflateRawSync(file.bytes(`sites/${chunkName(contig, chunk)}`))) as PreparedSites;

export const readBlocks = (file: RecordFile, contig: number, chunk: number) =>
  wordsOf(inflateRawSync(file.bytes(`blocks/${chunkName(contig, chunk)}`), INFLATING));

const CHUNK_ALLELES = 2 ** 25;

/** The sites of a chunk of blocks, so that it takes about a megabyte. */
export const compactChunkSites = (haplotypes: number) =>
  BLOCK_SITES * clamp(Math.floor(CHUNK_ALLELES / BLOCK_SITES / haplotypes), 8, 256);
