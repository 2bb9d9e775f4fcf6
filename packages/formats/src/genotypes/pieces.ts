import { WeftError } from '@weft/core';
import type { Piece } from '../sites/contig-sites.ts';
import type { AllelePair, Cells } from './cells.ts';
import { DIFFERENT } from './compare-alleles.ts';
import { recordLocator, type RecordMatch } from './match.ts';
import { SiteReader, type ReadingRules } from './site-reader.ts';
import type { GenotypeRecord } from './source.ts';

/** Gathers the cells of one piece's sites into a result. */
export interface Collector<Result> {
  /** `site` counts from the start of the piece. Each comes once, but those without a record never do. */
  add(site: number, cells: Cells): void;
  /** It is asked first about a site that has one record. If it gives true, no cell is parsed and `add` is not called. */
  takeRecord?(site: number, record: GenotypeRecord, pair: AllelePair): boolean;
  finish(): Result;
}

/** Finds the pieces that hold a site, and remembers the answer for as far as it holds. */
function pieceFinder(pieces: readonly Piece[]): (contig: number, site: number) => readonly number[] {
  const byContig: number[][] = [];
  pieces.forEach(({ contig }, i) => (byContig[contig] ??= []).push(i));
  let known = { contig: -1, from: 0, to: 0, holders: [] as number[] };
  return (contig, site) => {
    if (contig === known.contig && site >= known.from && site < known.to) return known.holders;
    known = { contig, from: 0, to: Infinity, holders: [] };
    for (const i of byContig[contig] ?? []) {
      const { from, to } = pieces[i].span;
      if (site >= from && site < to) known.holders.push(i);
      for (const edge of [from, to]) {
        if (edge <= site) known.from = Math.max(known.from, edge);
        else known.to = Math.min(known.to, edge);
      }
    }
    return known.holders;
  };
}

/**
 * Reads a source once, and gives each piece's result as soon as its last record has come. Pieces may overlap.
 * Of a sorted file only those in hand are in memory; an unsorted one gives the same results, with more held.
 */
export async function* streamPieces<Result>(
  match: RecordMatch,
  pieces: readonly Piece[],
  cells: Cells,
  startCollector: (piece: Piece) => Collector<Result>,
  rules: ReadingRules = {},
): AsyncGenerator<{ piece: number; result: Result }> {
  const awaited = pieces.map(({ contig, span }) =>
    match.fits[contig]
      .subarray(span.from, span.to)
      .reduce((count, fit) => count + (fit < DIFFERENT ? 1 : 0), 0),
  );
  const isEmpty = awaited.map((count) => count === 0);
  const collectors = new Map<number, Collector<Result>>();
  let left = pieces.length;
  /** A piece without records follows the one before it, which keeps the order of a sorted file. */
  function* finish(piece: number) {
    do {
      const collector = collectors.get(piece) ?? startCollector(pieces[piece]);
      collectors.delete(piece);
      left--;
      yield { piece, result: collector.finish() };
    } while (isEmpty[++piece]);
  }

  if (isEmpty[0]) yield* finish(0);
  if (left === 0) return;
  const locate = recordLocator(match);
  const holdersOf = pieceFinder(pieces);
  const reader = new SiteReader(match, cells, rules);
  for await (const batch of match.source.records()) {
    for (const record of batch) {
      for (const located of locate(record)) {
        const { contig } = located;
        const isAlone = reader.standsAlone(located);
        let isDecoded = !isAlone;
        for (const site of isAlone ? [located.site] : reader.gather(record, located)) {
          for (const piece of holdersOf(contig, site)) {
            const collector = collectors.get(piece) ?? startCollector(pieces[piece]);
            collectors.set(piece, collector);
            const inPiece = site - pieces[piece].span.from;
            if (isDecoded || !collector.takeRecord?.(inPiece, record, located.pair)) {
              if (!isDecoded) reader.decode(record, located);
              isDecoded = true;
              collector.add(inPiece, cells);
            }
            if (--awaited[piece] === 0) yield* finish(piece);
          }
        }
      }
    }
    if (left === 0) return;
  }
  throw new WeftError(`${match.source.path} changed while it was being read. Run again.`);
}
