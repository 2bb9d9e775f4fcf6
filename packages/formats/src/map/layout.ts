import { CONTIG_HEADING, MARKER_HEADING } from '../sites/site-layout.ts';
import { parseDecimal, parsePosition } from '../text/numbers.ts';
import type { PlacedColumn } from '../text/headers.ts';
import { findColumn, type Row } from '../text/table.ts';
import type { MapUnit } from './genetic-map.ts';

/** The column of each field of a map, or -1. A map has `position` or `marker`. */
export interface MapLayout {
  readonly contig: number;
  readonly position: number;
  readonly centimorgans: number;
  readonly marker: number;
  /** Base pairs for each unit of `position`. */
  readonly unit: number;
  /** That of the column `centimorgans`, if its heading names another. */
  readonly distances?: MapUnit;
}

const CENTIMORGANS =
  /^(cm|centimorgans?|(pos|position|map|dist|distance)cm|cm(pos|position)|gen(etic)?(map|pos|position|dist|distance)(cm)?|gpos(ition)?|gmap)$/;
const MORGANS =
  /^(morgans?|(pos|position|map|dist|distance|gen(etic)?(map|pos|position|dist|distance))(m|morgans?))$/;
const PLAIN_POSITION = /^(pos|position)$/;
const POSITION = /^(phys(ical)?|p)?(pos|position)(bp)?$|^(bp|basepairs?|bppos|bpposition)$/;
const MEGABASES = /^(phys(ical)?)?(pos|position)?mbp?$/;

const NONE: MapLayout = { contig: -1, position: -1, centimorgans: -1, marker: -1, unit: 1 };

export function layoutOfHeader({ cells }: Row): MapLayout | undefined {
  const contig = findColumn(cells, CONTIG_HEADING);
  const inCentimorgans = findColumn(cells, CENTIMORGANS);
  const morgans = inCentimorgans < 0 ? findColumn(cells, MORGANS) : -1;
  const centimorgans = Math.max(inCentimorgans, morgans);
  const position = findColumn(cells, POSITION);
  const megabases = findColumn(cells, MEGABASES);
  const known = { ...NONE, contig, centimorgans, ...(morgans >= 0 && { distances: 'M' as const }) };
  if (centimorgans >= 0 && position >= 0) return { ...known, position };
  if (centimorgans >= 0 && megabases >= 0) return { ...known, position: megabases, unit: 1e6 };
  const named = findColumn(cells, MARKER_HEADING);
  // R writes no heading over row names.
  const marker = named < 0 && cells[0] === '' ? 0 : named;
  if (Math.min(marker, contig) < 0) return undefined;
  if (centimorgans >= 0) return { ...known, marker };
  // In R/qtl2's map, `pos` is in centimorgans.
  const plain = findColumn(cells, PLAIN_POSITION);
  if (plain >= 0) return { ...known, marker, centimorgans: plain };
  if (megabases >= 0) return { ...known, marker, centimorgans: megabases, distances: 'Mb' };
  return position < 0 ? undefined : { ...known, marker, centimorgans: position, distances: 'bp' };
}

/** The columns of a layout that was told from the data, with the headings that they might have had. */
export function placedColumns({ marker, contig, position, centimorgans }: MapLayout): PlacedColumn[] {
  return [
    { name: 'marker', index: marker, heading: MARKER_HEADING },
    { name: 'chr', index: contig, heading: CONTIG_HEADING },
    { name: 'bp', index: position, heading: /^(bp|basepairs?|(pos|position)bp)$/ },
    { name: 'cM', index: centimorgans, heading: CENTIMORGANS },
  ];
}

/** The layout for rows that start with a name. */
export function afterRowName(layout: MapLayout): MapLayout {
  const [contig, position, centimorgans, marker] = [
    layout.contig,
    layout.position,
    layout.centimorgans,
    layout.marker,
  ].map((index) => (index < 0 ? index : index + 1));
  return { ...layout, contig, position, centimorgans, marker };
}

const isNumber = (cell: string) => !Number.isNaN(parseDecimal(cell));
const isPosition = (cell: string) => !Number.isNaN(parsePosition(cell));

/** Whether a row has enough numbers to be a point of a map, if a damaged one, and not a title. */
export const looksLikeData = ({ cells }: Row) => 3 * cells.filter(isNumber).length >= cells.length;

/** The layouts of maps without a known header, by their number of columns. */
const HEADERLESS: Readonly<Record<number, readonly MapLayout[]>> = {
  2: [{ ...NONE, position: 0, centimorgans: 1 }],
  3: [
    { ...NONE, contig: 0, position: 1, centimorgans: 2 },
    // SHAPEIT and GLIMPSE
    { ...NONE, position: 0, contig: 1, centimorgans: 2 },
    // STITCH and IMPUTE, with the rate in between
    { ...NONE, position: 0, centimorgans: 2 },
    { ...NONE, marker: 0, contig: 1, centimorgans: 2 },
  ],
  4: [
    // PLINK
    { ...NONE, contig: 0, centimorgans: 2, position: 3 },
    // HapMap and Eagle
    { ...NONE, contig: 0, position: 1, centimorgans: 3 },
  ],
  // PLINK's .bim
  6: [{ ...NONE, contig: 0, centimorgans: 2, position: 3 }],
};

/** Tells the layout from the first rows of data: contigs repeat, and positions are whole numbers that differ. */
export function layoutOfData(rows: readonly Row[]): MapLayout | undefined {
  const column = (index: number) => rows.map(({ cells }) => cells[index] ?? '');
  const mostly = (index: number, holds: (cell: string) => boolean) =>
    2 * column(index).filter(holds).length > rows.length;
  const distinct = (index: number) => new Set(column(index)).size;
  const areContigs = (index: number) =>
    distinct(index) < Math.max(2, rows.length) && !mostly(index, (cell) => /^\d*[.,]\d+$|^0$/.test(cell));
  const arePositions = (index: number) => mostly(index, isPosition) && 2 * distinct(index) > rows.length;
  const fitting = (HEADERLESS[rows[0].cells.length] ?? []).filter(
    ({ contig, position, centimorgans, marker }) =>
      mostly(centimorgans, isNumber) &&
      (contig < 0 || areContigs(contig)) &&
      (marker < 0 ? arePositions(position) : !mostly(marker, isNumber) && distinct(marker) === rows.length),
  );
  // Marker names and centimorgans may be whole numbers too, but smaller ones than positions.
  const greatest = (index: number) => Math.max(...column(index).map((cell) => parsePosition(cell) || 0));
  return fitting.toSorted((a, b) => greatest(b.position) - greatest(a.position)).at(0);
}
