import { counted, range, WeftError, type Warn } from '@weft/core';
import { matrixRecords, type SampleRow } from '../genotypes/matrix.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { MapUnit } from '../map/genetic-map.ts';
import { BASES_IN, CENTIMORGANS_IN, isPhysical, warnOfUnit } from '../map/units.ts';
import type { ReadOptions } from '../sites/region.ts';
import type { Variant } from '../sites/site-log.ts';
import { listNames, quote } from '../text/errors.ts';
import { MAX_POSITION } from '../text/numbers.ts';

/** These formats number their two alleles, but a VCF needs bases. */
const STAND_IN_ALLELES = ['A', 'C'];
const BASES_PER_CENTIMORGAN = 1e6;

export interface CrossOptions extends ReadOptions {
  /** A map by marker names, which says where the markers of R/qtl's and R/qtl2's genotypes are. */
  readonly map?: string;
  /** The unit of that map's positions, or else of those in the file. */
  readonly mapUnit?: MapUnit;
  /** R/qtl2's `founder_geno` file; its rows become the first samples. */
  readonly founderGenotypes?: string;
}

/** Where a marker is, on a genetic map, a physical one or both. */
export interface Place {
  readonly contig: string;
  readonly centimorgans?: number;
  readonly position?: number;
}

/** The markers of a cross, by column; `undefined` for one that the map lacks. */
export interface CrossMarkers {
  readonly names: readonly string[];
  readonly places: readonly (Place | undefined)[];
  /** Whether the file gives only their order, so that their positions are made up. */
  readonly isOrderOnly?: boolean;
}

export function placeAt(contig: string, value: number, unit: MapUnit = 'cM'): Place {
  return isPhysical(unit)
    ? { contig, position: Math.round(value * BASES_IN[unit]) }
    : { contig, centimorgans: value * CENTIMORGANS_IN[unit] };
}

/** The markers by contig, in the order in which contigs first come, and then by `key` and by cM. */
function sortMarkers(places: CrossMarkers['places'], key: 'position' | 'centimorgans'): number[] {
  const ranks = new Map([...new Set(places.map((place) => place?.contig))].map((contig, i) => [contig, i]));
  const rank = (i: number) => ranks.get(places[i]?.contig) ?? 0;
  const by = (name: typeof key, a: number, b: number) => (places[a]?.[name] ?? 0) - (places[b]?.[name] ?? 0);
  return range(0, places.length).sort(
    (a, b) => rank(a) - rank(b) || by(key, a, b) || by('centimorgans', a, b),
  );
}

/** The markers whose cM is less than that of the one before them on the physical map. */
function inversions({ names, places }: CrossMarkers): string[] {
  const both = sortMarkers(places, 'position').filter(
    (i) => places[i]?.position !== undefined && places[i].centimorgans !== undefined,
  );
  const falls = (before?: Place, after?: Place) =>
    before?.contig === after?.contig && (after?.centimorgans ?? 0) < (before?.centimorgans ?? 0);
  return both.filter((i, k) => k > 0 && falls(places[both[k - 1]], places[i])).map((i) => names[i]);
}

/** Whether the sites can have the physical map's positions. */
function usesBases(path: string, cross: CrossMarkers, warn: Warn): boolean {
  if (!cross.places.some((place) => place?.position !== undefined)) return false;
  const odd = inversions(cross);
  if (odd.length === 0) return true;
  warn(
    `The genetic and physical maps of ${path} disagree on the order of ${counted(odd.length, 'marker')} (${listNames(odd)}), so only the genetic one is used. Correct them to keep the physical positions.`,
  );
  return false;
}

/** Gives each marker a position, no two alike; those that have only a genetic one get it at 1 cM/Mb. */
function placeMarkers(path: string, { names, places }: CrossMarkers, hasBases: boolean) {
  const markers = names.map((name, i) => ({
    contig: places[i]?.contig.replace(/\s/g, '_') ?? '0',
    position: 0,
    id: name.replace(/[\s;]/g, '_') || '.',
    alleles: STAND_IN_ALLELES,
  }));
  const key = hasBases ? 'position' : 'centimorgans';
  const order = sortMarkers(places, key);
  let before: Variant | undefined;
  for (const i of order) {
    const value = places[i]?.[key];
    if (value === undefined) continue;
    const least = before?.contig === markers[i].contig ? before.position + 1 : 1;
    markers[i].position = Math.max(least, Math.round(hasBases ? value : value * BASES_PER_CENTIMORGAN));
    if (markers[i].position > MAX_POSITION) {
      throw new WeftError(
        `Marker ${quote(names[i])} of ${path} is at ${value} ${hasBases ? 'bp' : 'cM'}, beyond any contig. Check the map's unit; for base pairs, give --map-unit bp.`,
      );
    }
    before = markers[i];
  }
  return { markers, order };
}

/** The parts of a source that the genotypes of RABBIT, R/qtl and R/qtl2 share. */
export function crossSource(
  path: string,
  cross: CrossMarkers,
  rows: readonly SampleRow[],
  options: CrossOptions,
): Pick<GenotypeSource, 'path' | 'contigs' | 'map' | 'records'> {
  const hasBases = usesBases(path, cross, options.warn);
  const { markers, order } = placeMarkers(path, cross, hasBases);
  const placed = order.filter((i) => markers[i].position > 0);
  const contigs = new Map<string, { positions: number[]; centimorgans: number[] }>();
  for (const i of placed) {
    const centimorgans = cross.places[i]?.centimorgans;
    if (centimorgans === undefined) continue;
    const points = contigs.get(markers[i].contig) ?? { positions: [], centimorgans: [] };
    contigs.set(markers[i].contig, points);
    points.positions.push(markers[i].position);
    points.centimorgans.push(centimorgans);
  }
  const written = 'its two alleles are written as A and C';
  if (cross.isOrderOnly)
    options.warn(
      `${path} has no bases or positions: ${written}, and its markers evenly spaced in its order.`,
    );
  else if (hasBases) options.warn(`${path} has no bases: ${written}.`);
  else options.warn(`${path} has no bases or physical positions: ${written}, and 1 cM as 1 Mb.`);
  if (options.mapUnit === undefined)
    warnOfUnit(options.map ?? `The map of ${path}`, [...contigs.values()], hasBases, options.warn);
  return {
    path,
    contigs: [...new Set(placed.map((i) => markers[i].contig))].map((name) => ({ name })),
    ...(contigs.size > 0 && { map: { path, by: 'position', contigs } }),
    records: matrixRecords(markers, rows, options, order),
  };
}
