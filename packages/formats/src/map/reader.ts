import { WeftError } from '@weft/core';
import { UNNAMED_CONTIG } from '../sites/contig-names.ts';
import { lineError, quote } from '../text/errors.ts';
import { NOT_A_POSITION, parseDecimal, parsePosition } from '../text/numbers.ts';
import { detectDialect, readTable, rowBatches, type Row } from '../text/table.ts';
import type { GeneticMap, MapMarker, MapPoints } from './genetic-map.ts';
import { layoutOfData, layoutOfHeader, looksLikeData, type MapLayout } from './layout.ts';

const TABLE = { minColumns: 3, header: /^#\s?(chr|pos|marker)\S*[\t,; ].*(cm|map)/i };
const MAX_CENTIMORGANS = 100_000;
const EXPECTED = 'Give a header that names the columns, such as chr, pos and cM.';

/** One contig's rows, in the file's order. */
interface Points {
  readonly positions: number[];
  readonly centimorgans: number[];
  readonly lines: number[];
}

/** The layout, and the line on which the data begin. */
async function findLayout(path: string): Promise<{ layout: MapLayout; firstLine: number }> {
  const rows = await readTable(path, TABLE, 200);
  const afterHeader = rows.slice(0, 10).findIndex(layoutOfHeader) + 1;
  const start = afterHeader || rows.findIndex(looksLikeData);
  if (rows.length === 0 || start === rows.length)
    throw new WeftError(`${path} holds no map. Give another file.`);
  const layout = afterHeader
    ? layoutOfHeader(rows[start - 1])
    : start >= 0 && layoutOfData(rows.slice(start));
  if (!layout)
    throw lineError(path, rows[0].line, `the layout of this genetic map is not known. ${EXPECTED}`);
  return { layout, firstLine: rows[start].line };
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
function parsePoint(path: string, { line, cells }: Row, layout: MapLayout) {
  const contig = layout.contig < 0 ? UNNAMED_CONTIG : cells[layout.contig];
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
  const centimorgans = parseDecimal(genetic);
  if (Number.isNaN(centimorgans))
    throw lineError(path, line, `${quote(genetic)} is not a number of cM. Correct it.`);
  if (Math.abs(centimorgans) > MAX_CENTIMORGANS) {
    throw lineError(
      path,
      line,
      `${genetic} is too many cM for a contig. Check that this column is not in base pairs.`,
    );
  }
  if (layout.position < 0) return { contig, position: 0, centimorgans };
  const position = layout.unit === 1 ? parsePosition(place) : Math.round(layout.unit * parseDecimal(place));
  if (Number.isNaN(position)) throw lineError(path, line, `${quote(place)} ${NOT_A_POSITION}`);
  return { contig, position, centimorgans };
}

/** Reads a map in the layout of HapMap, PLINK, SHAPEIT, GLIMPSE, STITCH or R/qtl2, or any with a clear header. */
export async function readGeneticMap(path: string): Promise<GeneticMap> {
  const { layout, firstLine } = await findLayout(path);
  const contigs = new Map<string, Points>();
  const markers = new Map<string, MapMarker>();
  for await (const rows of rowBatches(await detectDialect(path, TABLE))) {
    for (const row of rows) {
      // Maps that were joined repeat their header.
      const isHeader =
        Number.isNaN(parseDecimal(row.cells[layout.centimorgans] ?? '')) && layoutOfHeader(row);
      const point = row.line >= firstLine && !isHeader && parsePoint(path, row, layout);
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
  if (markers.size > 0) return { path, by: 'marker', markers };
  if (![...contigs.values()].some(({ centimorgans }) => centimorgans.some((value) => value !== 0))) {
    throw new WeftError(
      `${path} gives no genetic positions: all are 0 or missing. Give another map, or none.`,
    );
  }
  const sorted = [...contigs].map(([name, points]) => [name, sortPoints(path, points)] as const);
  return { path, by: 'position', contigs: new Map(sorted) };
}
