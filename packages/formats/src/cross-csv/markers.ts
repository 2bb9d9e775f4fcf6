import { range, WeftError } from '@weft/core';
import { matrixRecords, type SampleRow } from '../genotypes/matrix.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { MapMarker } from '../map/genetic-map.ts';
import type { ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import { quote } from '../text/errors.ts';
import { MAX_POSITION } from '../text/numbers.ts';

/** These formats number their two alleles, but a VCF needs bases. */
const STAND_IN_ALLELES = ['A', 'C'];
const BASES_PER_CENTIMORGAN = 1e6;

/** The markers of a cross, by column; `undefined` for one that the map lacks. */
export interface CrossMarkers {
  readonly names: readonly string[];
  readonly places: readonly (MapMarker | undefined)[];
}

/** Gives markers that have only a genetic position a physical one, at 1 cM/Mb and no two alike. */
function placeMarkers(
  path: string,
  { names, places }: CrossMarkers,
): { markers: Variant[]; order: number[] } {
  const markers = names.map((name, i) => ({
    contig: places[i]?.contig.replace(/\s/g, '_') ?? '0',
    position: 0,
    id: name.replace(/[\s;]/g, '_') || '.',
    alleles: STAND_IN_ALLELES,
  }));
  const ranks = new Map([...new Set(markers.map(({ contig }) => contig))].map((contig, i) => [contig, i]));
  const rank = (i: number) => ranks.get(markers[i].contig) ?? 0;
  const centimorgans = (i: number) => places[i]?.centimorgans ?? 0;
  const order = range(0, names.length).sort((a, b) => rank(a) - rank(b) || centimorgans(a) - centimorgans(b));
  let before: Variant | undefined;
  for (const i of order.filter((marker) => places[marker])) {
    const least = before?.contig === markers[i].contig ? before.position + 1 : 1;
    markers[i].position = Math.max(least, Math.round(centimorgans(i) * BASES_PER_CENTIMORGAN));
    if (markers[i].position > MAX_POSITION) {
      throw new WeftError(
        `Marker ${quote(names[i])} of ${path} is at ${centimorgans(i)} cM, beyond any contig. Give the map in cM, not base pairs.`,
      );
    }
    before = markers[i];
  }
  return { markers, order };
}

/** The parts of a source that RABBIT's and R/qtl2's genotypes share. */
export function crossSource(
  path: string,
  cross: CrossMarkers,
  rows: readonly SampleRow[],
  options: ReadOptions,
): Pick<GenotypeSource, 'path' | 'contigs' | 'map' | 'records'> {
  const { markers, order } = placeMarkers(path, cross);
  const contigs = new Map<string, { positions: number[]; centimorgans: number[] }>();
  for (const i of order) {
    const place = cross.places[i];
    if (!place) continue;
    const points = contigs.get(markers[i].contig) ?? { positions: [], centimorgans: [] };
    contigs.set(markers[i].contig, points);
    points.positions.push(markers[i].position);
    points.centimorgans.push(place.centimorgans);
  }
  options.warn(
    `${path} has no bases or physical positions: its two alleles are written as A and C, and 1 cM as 1 Mb.`,
  );
  return {
    path,
    contigs: [...contigs.keys()].map((name) => ({ name })),
    map: { path, by: 'position', contigs },
    records: matrixRecords(markers, rows, options, order),
  };
}
