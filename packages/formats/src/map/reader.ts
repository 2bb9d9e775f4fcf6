import { WeftError, type Warn } from '@weft/core';
import { UNNAMED_CONTIG } from '../sites/contig-names.ts';
import { lineError, quote } from '../text/errors.ts';
import { NOT_A_POSITION, parseContig, parseDecimal, parsePosition } from '../text/numbers.ts';
import { detectDialect, readTable, rowBatches, type Row } from '../text/table.ts';
import { findMapLayout } from './find-layout.ts';
import type { GeneticMap, MapMarker, MapPoints, MapUnit, PhysicalMap } from './genetic-map.ts';
import { layoutOfHeader, type MapLayout } from './layout.ts';
import { BASES_IN, CENTIMORGANS_IN, isPhysical } from './units.ts';

const TABLE = { minColumns: 3, header: /^#\s?(chr|pos|marker)\S*[\t,; ].*(cm|map|morgan)/i };
const MAX_CENTIMORGANS = 100_000;

/** One contig's rows, in the file's order. */
interface Points {
  readonly positions: number[];
  readonly centimorgans: number[];
  readonly lines: number[];
}

export interface MapOptions {
  /** The unit of the map's distances. It goes before what the header says. */
  readonly unit?: MapUnit;
  readonly warn?: Warn;
}

function sortPoints(path: string, { positions, centimorgans, lines }: Points): MapPoints {
  const order = positions.map((_, i) => i);
  order.sort((a, b) => positions[a] - positions[b] || centimorgans[a] - centimorgans[b]);
  for (let i = 1; i < order.length; i++) {
    const [before, after] = [order[i - 1], order[i]];
    if (centimorgans[after] >= centimorgans[before]) continue;
    throw lineError(
      path,
      lines[after],
      `the map is decreasing: ${centimorgans[after]} cM at position ${positions[after]}, after ${centimorgans[before]} cM at ${positions[before]} (line ${lines[before]}). Remove the misplaced marker, or check that the map is of this assembly.`,
    );
  }
  return {
    positions: Float64Array.from(order, (i) => positions[i]),
    centimorgans: Float64Array.from(order, (i) => centimorgans[i]),
  };
}

/** A row's point; undefined if the row leaves its marker unplaced. */
function parsePoint(path: string, { line, cells }: Row, layout: MapLayout, unit: MapUnit) {
  const contig = layout.contig < 0 ? UNNAMED_CONTIG : parseContig(cells[layout.contig] ?? '');
  const place = cells[layout.position < 0 ? layout.marker : layout.position];
  const genetic = cells[layout.centimorgans];
  if (!genetic || !place || (layout.contig >= 0 && !contig)) {
    throw lineError(
      path,
      line,
      `a column is missing from ${quote(cells.join(' '))}. Fill it in, or write NA.`,
    );
  }
  if (genetic === 'NA' || place === 'NA' || contig === '0') return undefined;
  const distance = unit === 'bp' ? parsePosition(genetic) : parseDecimal(genetic);
  if (Number.isNaN(distance))
    throw lineError(path, line, `${quote(genetic)} is not a number of ${unit}. Correct it.`);
  if (isPhysical(unit)) return { contig, position: Math.round(distance * BASES_IN[unit]), centimorgans: 0 };
  const centimorgans = distance * CENTIMORGANS_IN[unit];
  if (Math.abs(centimorgans) > MAX_CENTIMORGANS) {
    throw lineError(
      path,
      line,
      `${genetic} is too many ${unit} for a contig. Check that this column is not in base pairs; if it is, give --map-unit bp.`,
    );
  }
  if (layout.position < 0) return { contig, position: 0, centimorgans };
  const position = layout.unit === 1 ? parsePosition(place) : Math.round(layout.unit * parseDecimal(place));
  if (Number.isNaN(position)) throw lineError(path, line, `${quote(place)} ${NOT_A_POSITION}`);
  return { contig, position, centimorgans };
}

/** `Mb` is the unit of the positions if they have decimals. Otherwise a stated unit is that of the distances. */
function withUnit(layout: MapLayout, stated: MapUnit | undefined, hasFractions: boolean) {
  const unit = layout.distances ?? 'cM';
  return stated === 'Mb' && hasFractions
    ? { layout: { ...layout, unit: BASES_IN.Mb }, unit }
    : { layout, unit: stated ?? unit };
}

/** Reads a map in the layout of HapMap, PLINK, SHAPEIT, GLIMPSE, STITCH or R/qtl2, or any with a clear header. */
export async function readGeneticMap(
  path: string,
  { unit: stated, warn = () => undefined }: MapOptions = {},
): Promise<GeneticMap | PhysicalMap> {
  const start = await readTable(path, TABLE, 200);
  const { layout: found, firstLine } = findMapLayout(path, start, warn);
  const hasFractions = start.some(({ cells }) => /^\d*[.,]\d*[1-9]\d*$/.test(cells[found.position] ?? ''));
  const { layout, unit } = withUnit(found, stated, hasFractions);
  const contigs = new Map<string, Points>();
  const markers = new Map<string, MapMarker & { position: number }>();
  for await (const rows of rowBatches(await detectDialect(path, TABLE))) {
    for (const row of rows) {
      // Maps that were joined repeat their header.
      const isHeader =
        Number.isNaN(parseDecimal(row.cells[layout.centimorgans] ?? '')) && layoutOfHeader(row);
      const point = row.line >= firstLine && !isHeader && parsePoint(path, row, layout, unit);
      if (!point) continue;
      if (layout.position < 0) {
        const name = row.cells[layout.marker];
        if (markers.has(name))
          throw lineError(path, row.line, `marker ${quote(name)} is listed twice. Remove one.`);
        markers.set(name, point);
        continue;
      }
      const points = contigs.get(point.contig) ?? { positions: [], centimorgans: [], lines: [] };
      contigs.set(point.contig, points);
      points.positions.push(point.position);
      points.centimorgans.push(point.centimorgans);
      points.lines.push(row.line);
    }
  }
  if (isPhysical(unit)) return { path, by: 'physical', markers };
  if (markers.size > 0) return { path, by: 'marker', markers };
  if (![...contigs.values()].some(({ centimorgans }) => centimorgans.some((value) => value !== 0))) {
    throw new WeftError(
      `${path} gives no genetic positions: all are 0 or missing. Give another map, or none.`,
    );
  }
  const sorted = [...contigs].map(([name, points]) => [name, sortPoints(path, points)] as const);
  return { path, by: 'position', contigs: new Map(sorted) };
}
