import { WeftError, type Warn } from '@weft/core';
import { lineError } from '../text/errors.ts';
import {
  alignHeader,
  column,
  countsRows,
  isMadeUpHeader,
  reportUnknownHeader,
  withoutRowName,
} from '../text/headers.ts';
import { parseDecimal } from '../text/numbers.ts';
import type { Row } from '../text/table.ts';
import {
  afterRowName,
  layoutOfData,
  layoutOfHeader,
  looksLikeData,
  placedColumns,
  type MapLayout,
} from './layout.ts';

const EXPECTED = 'Give a header that names the columns, such as chr, pos and cM.';

/** The layout that one of the first rows names, with the rows under it. */
function byHeader(rows: readonly Row[]): { layout: MapLayout; data: readonly Row[] } | undefined {
  for (const [i, row] of rows.slice(0, 10).entries()) {
    const data = rows.slice(i + 1).filter((other) => other.cells.join() !== row.cells.join());
    const fits = (moved: Row) => {
      const own = layoutOfHeader(moved);
      return !!own && column(data, own.centimorgans).some((cell) => !Number.isNaN(parseDecimal(cell)));
    };
    const layout = layoutOfHeader(alignHeader(row, data, fits));
    if (layout) return { layout, data };
  }
  return undefined;
}

/** Tells a map's layout from its first rows, and says what it had to guess. It gives the line of the first point too. */
export function findMapLayout(
  path: string,
  rows: readonly Row[],
  warn: Warn,
): { layout: MapLayout; firstLine: number } {
  const named = byHeader(rows);
  if (rows.length === 0 || named?.data.length === 0)
    throw new WeftError(`${path} holds no map. Give another file.`);
  if (named) return { layout: named.layout, firstLine: named.data[0].line };

  const start = rows.findIndex((row, i) => looksLikeData(row) && !(i === 0 && isMadeUpHeader(row)));
  const data = start < 0 ? [] : rows.slice(start);
  const aligned = start > 0 ? alignHeader(rows[start - 1], data) : undefined;
  const header = aligned?.cells.length === data[0]?.cells.length ? aligned : undefined;
  const isNumbered = countsRows(data) || (header?.cells[0] === '' && /^\d+$/.test(data[0].cells[0]));
  const inRest = isNumbered ? layoutOfData(data.map(withoutRowName)) : undefined;
  const layout = inRest ? afterRowName(inRest) : data.length > 0 && layoutOfData(data);
  if (!layout)
    throw lineError(path, rows[0].line, `the layout of this genetic map is not known. ${EXPECTED}`);
  if (header) reportUnknownHeader(path, header, placedColumns(layout), warn);
  else if (inRest) warn(`The first column of ${path} is taken for row numbers. ${EXPECTED}`);
  return { layout, firstLine: data[0].line };
}
