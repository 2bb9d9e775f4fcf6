import { deflateRawSync } from 'node:zlib';
import { range } from '@weft/core';
import type { RecordMatch } from '@weft/formats/genotypes';
import type { MapPoints } from '@weft/formats/map';
import { streamCompactPanel, type PanelSource } from '@weft/formats/panel';
import { piecesOf } from '../evidence/cohort.ts';
import { digestSites } from '../evidence/site-file.ts';
import { fingerprintOf } from '../fingerprint.ts';
import { digest, encode } from '../records/encoding.ts';
import { PREPARED_PANEL } from '../records/kinds.ts';
import { writeRecords } from '../records/record-file.ts';
import { compactChunkSites, type PreparedHead, type PreparedSites } from './layout.ts';

/** A point is kept if the map, drawn without it, would miss it by more than this many centimorgans. */
const MAP_TOLERANCE = 1e-9;

/** The corners of a map that is given at every site. */
function cornersOf(positions: Uint32Array, centimorgans: Float64Array): MapPoints {
  const distinct = range(0, positions.length).filter((site) => positions[site] !== positions[site - 1]);
  const corners = distinct.filter((site, i) => {
    if (i === 0 || i === distinct.length - 1) return true;
    const [before, after] = [distinct[i - 1], distinct[i + 1]];
    const rate = (centimorgans[after] - centimorgans[before]) / (positions[after] - positions[before]);
    const onLine = centimorgans[before] + rate * (positions[site] - positions[before]);
    return Math.abs(onLine - centimorgans[site]) > MAP_TOLERANCE;
  });
  return {
    positions: Uint32Array.from(corners, (site) => positions[site]),
    centimorgans: Float64Array.from(corners, (site) => centimorgans[site]),
  };
}

/** Writes a panel at its own sites, with their places on the map if it has one. It awaits `advance` after each chunk. */
export function writePreparedPanel(
  path: string,
  panel: PanelSource,
  match: RecordMatch,
  centimorgans: ((contig: number) => Float64Array | undefined) | undefined,
  advance: (fraction: number) => Promise<void>,
): Promise<void> {
  const { haplotypeSamples, source } = panel;
  const chunkSites = compactChunkSites(haplotypeSamples.length);
  const pieces = piecesOf(match.sites, chunkSites);
  // A planned run knows by this that the file is still the same.
  const key = digest(source.files.map(fingerprintOf), haplotypeSamples, digestSites(match.sites.contigs));
  const declared = new Map(source.contigs.map(({ name, length }) => [name, length]));
  const contigs = match.sites.contigs.map(({ contig: name, positions }, contig) => {
    const places = centimorgans?.(contig);
    const [starts, ends]: number[][] = [[], []];
    return { name, length: declared.get(name), starts, ends, map: places && cornersOf(positions, places) };
  });
  return writeRecords(PREPARED_PANEL, { path, key }, async (file) => {
    for (const { contig, span, name } of pieces) {
      const all = match.sites.contigs[contig];
      const lengths = range(span.from, span.to).map((site) => all.lengthOf(site));
      const sites: PreparedSites = { ...all.slice(span), ...(lengths.some(Boolean) && { lengths }) };
      file.addBytes(`sites/${name}`, deflateRawSync(encode(sites)));
      contigs[contig].starts.push(sites.positions[0]);
      contigs[contig].ends.push(Math.max(...sites.ref.map((ref, i) => sites.positions[i] + ref.length - 1)));
    }
    let done = 0;
    for await (const { piece, result } of streamCompactPanel(panel, match, pieces)) {
      file.addBytes(`blocks/${pieces[piece].name}`, deflateRawSync(result));
      await advance(++done / pieces.length);
    }
    const samples = haplotypeSamples.filter((_, haplotype) => haplotype % 2 === 0);
    file.add('panel', {
      samples,
      haplotypes: haplotypeSamples.length,
      chunkSites,
      contigs,
    } satisfies PreparedHead);
  });
}
