import { sharedArray, sliceSites, type Sites, type Span } from '@weft/core';
import type { ContigSites } from '@weft/formats/sites';
import { packSites, type PackedSites } from '@weft/reads';
import { digest } from '../records/encoding.ts';
import { SITES } from '../records/kinds.ts';
import { readRecords, writeRecords, type Stored } from '../records/record-file.ts';
import { chunkName, chunksOf, type Cohort } from './cohort.ts';

const CHUNK_SITES = 8192;

function* chunks(contigs: readonly ContigSites[]): Generator<[name: string, sites: Sites]> {
  for (const [contig, sites] of contigs.entries()) {
    const count = sites.positions.length;
    for (const { index, from, to } of chunksOf({ from: 0, to: count }, CHUNK_SITES)) {
      yield [chunkName(contig, index), sites.slice({ from, to: Math.min(to, count) })];
    }
  }
}

/** The name of a list of sites, however the user's file spelled and ordered them. */
export function digestSites(contigs: readonly ContigSites[]): string {
  return digest(SITES.version, ...Array.from(chunks(contigs), ([, sites]) => digest(sites)));
}

export function writeSites(stored: Stored, contigs: readonly ContigSites[]): Promise<void> {
  return writeRecords(SITES, stored, (file) => {
    for (const [name, sites] of chunks(contigs)) file.add(name, sites);
  });
}

/** The sites of `span` on one contig. */
export function loadSites(stored: Stored, contig: number, span: Span): Sites {
  const parts = readRecords(SITES, stored, (file) =>
    chunksOf(span, CHUNK_SITES).map(({ index, from }) =>
      sliceSites(file.value(chunkName(contig, index)) as Sites, {
        from: Math.max(0, span.from - from),
        to: span.to - from,
      }),
    ),
  );
  const positions = new Uint32Array(span.to - span.from);
  parts.reduce((at, part) => (positions.set(part.positions, at), at + part.positions.length), 0);
  return {
    contig: parts[0].contig,
    positions,
    ref: parts.flatMap(({ ref }) => ref),
    alt: parts.flatMap(({ alt }) => alt),
    ...(parts[0].ids && { ids: parts.flatMap(({ ids = [] }) => ids) }),
  };
}

/** All sites as the readers of alignments want them: a few bytes each, in memory that threads share. */
export function loadPackedSites({ sites, contigs }: Cohort): Omit<PackedSites, 'contig'>[] {
  return readRecords(SITES, sites, (file) =>
    contigs.map(({ sites: count }, contig) => {
      const parts = chunksOf({ from: 0, to: count }, CHUNK_SITES).map(({ index }) =>
        packSites(file.value(chunkName(contig, index)) as Sites),
      );
      const positions = sharedArray(Uint32Array, count);
      const bases = sharedArray(
        Uint8Array,
        parts.reduce((total, part) => total + part.bases.length, 0),
      );
      parts.forEach((part, i) => {
        positions.set(part.positions, i * CHUNK_SITES);
        bases.set(part.bases, i * parts[0].bases.length);
      });
      return { positions, bases };
    }),
  );
}
