import { CONTIG_HEADING, MARKER_HEADING } from '../sites/site-table.ts';
import { parseDecimal, parsePosition } from '../text/numbers.ts';
import { findColumn, type Row } from '../text/table.ts';

/** The column of each field of a map, or -1. A map has `position` or `marker`. */
export interface MapLayout {
  readonly contig: number;
  readonly position: number;
  readonly centimorgans: number;
  readonly marker: number;
  /** Base pairs for each unit of `position`. */
  readonly unit: number;
}

const CENTIMORGANS =
  /^(cm|centimorgans?|(pos|position|map|dist|distance)cm|cm(pos|position)|gen(etic)?(map|pos|position|dist|distance)(cm)?|gpos|gmap)$/;
const POSITION = /^(phys(ical)?|p)?(pos|position)(bp)?$|^(bp|basepairs?|bppos|bpposition)$/;
const MEGABASES = /^(phys(ical)?)?(pos|position)?mbp?$/;

const NONE: MapLayout = { contig: -1, position: -1, centimorgans: -1, marker: -1, unit: 1 };

export function layoutOfHeader({ cells }: Row): MapLayout | undefined {
  const contig = findColumn(cells, CONTIG_HEADING);
  const centimorgans = findColumn(cells, CENTIMORGANS);
  const position = findColumn(cells, POSITION);
  const megabases = findColumn(cells, MEGABASES);
  // R writes no heading over row names.
  const marker = cells[0] === '' ? 0 : findColumn(cells, MARKER_HEADING);
  if (centimorgans >= 0 && position >= 0) return { ...NONE, contig, position, centimorgans };
  if (centimorgans >= 0 && megabases >= 0)
    return { ...NONE, contig, position: megabases, centimorgans, unit: 1e6 };
  // In R/qtl2's map, `pos` is in centimorgans.
  const genetic = Math.max(centimorgans, findColumn(cells, /^(pos|position)$/));
  return Math.min(marker, contig, genetic) < 0
    ? undefined
    : { ...NONE, contig, centimorgans: genetic, marker };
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
