// What R and pandas add to a table, and headers that no reader knows.
import type { Warn } from '@weft/core';
import { lineError, quote } from './errors.ts';
import { findColumn, type Row } from './table.ts';

export const column = (rows: readonly Row[], index: number) => rows.map(({ cells }) => cells[index] ?? '');

export const areDistinct = (cells: readonly string[]) => new Set(cells).size === cells.length;

export const withoutRowName = ({ line, cells, width }: Row): Row => ({
  line,
  cells: cells.slice(1),
  width: width - 1,
});

/** The rows from the header on, in a table of several columns: a row of one cell before it is a title. */
export function withoutTitle(rows: readonly Row[]): Row[] {
  const header = rows.findIndex(({ cells }) => cells.length > 1);
  return rows.slice(Math.max(0, header));
}

/** Whether the first column counts the rows, from 0 as in pandas or from 1 as in R. */
export function countsRows(rows: readonly Row[]): boolean {
  const first = rows[0]?.cells[0] === '0' ? 0 : 1;
  return rows.length > 1 && rows.every(({ cells }, i) => cells[0] === String(first + i));
}

/**
 * The header with each heading over its column. R's `write.table` gives row names no heading, so its header is
 * one cell short. The rows could also end in a column without a name: `fits` tells whether the moved headings suit them.
 */
export function alignHeader(
  header: Row,
  data: readonly Row[],
  fits: (moved: Row) => boolean = () => true,
): Row {
  const moved = { line: header.line, cells: ['', ...header.cells], width: header.width + 1 };
  const longer = data.filter(({ width }) => width >= moved.width);
  const hasRowNames =
    2 * longer.length > data.length &&
    (longer.some(({ cells }) => cells.length >= moved.width) || countsRows(longer)) &&
    areDistinct(column(longer, 0));
  return hasRowNames && fits(moved) ? moved : header;
}

/** Whether a row is the header that R (`V1`, `V2`) or pandas (`0`, `1`) makes up for columns without names. */
export function isMadeUpHeader({ cells }: Row): boolean {
  const names = cells[0] === '' ? cells.slice(1) : cells;
  const counts = (name: (i: number) => string) => names.every((cell, i) => cell === name(i));
  return counts((i) => `V${i + 1}`) || counts((i) => `X${i + 1}`) || (names.length > 1 && counts(String));
}

/** A column that is about to be read by its place. */
export interface PlacedColumn {
  readonly name: string;
  readonly index: number;
  /** The headings that it is known by. */
  readonly heading: RegExp;
}

/** Says how the columns under a header that was not understood are read; throws if one of its headings says otherwise. */
export function reportUnknownHeader(
  path: string,
  header: Row,
  columns: readonly PlacedColumn[],
  warn: Warn,
): void {
  const read = columns.filter(({ index }) => index >= 0).sort((a, b) => a.index - b.index);
  const remedy = `Name the columns ${read.map(({ name }) => name).join(', ')}`;
  const text = quote(header.cells.join(' ').trim());
  for (const { name, index, heading } of read) {
    const found = findColumn(header.cells, heading);
    if (found >= 0 && findColumn([header.cells[index] ?? ''], heading) < 0) {
      throw lineError(
        path,
        header.line,
        `the header ${text} is known only in part, and ${name} is not in its usual place. ${remedy}, in any order.`,
      );
    }
  }
  const places = read.map(({ name, index }) => `${index + 1} as ${name}`).join(', ');
  warn(
    `The header of ${path} (${text}) is not known, so columns are read by their places: ${places}. ${remedy} to be sure.`,
  );
}
