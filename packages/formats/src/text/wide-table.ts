// A table with a row for each site and columns for each sample is streamed, and its cells stay bytes.
import { counted, type Warn } from '@weft/core';
import { decodeText } from './encoding.ts';
import { lineError } from './errors.ts';
import { alignHeader } from './headers.ts';
import { lineBlocks, NEWLINE, SPACE, TAB } from './lines.ts';
import { detectDialect, parseRow, readTable, type Dialect, type Row, type TableOptions } from './table.ts';

const [QUOTE, HASH] = Buffer.from('"#');
const MAX_TITLE_LINES = 3;

export interface WideTable {
  readonly dialect: Dialect;
  readonly headerLine: number;
  /** Without the one over row names. */
  readonly headings: readonly string[];
  /** 1 if the rows start with R's or pandas' row names. */
  readonly skipped: number;
}

/** A line whose cells are set apart by `delimiter` alone, with nothing quoted or padded. */
export interface WideRow {
  readonly line: number;
  readonly bytes: Buffer;
  readonly delimiter: number;
}

/** Finds the header among a table's first rows; undefined if `isHeader` takes none of them. */
export async function openWideTable(
  path: string,
  options: TableOptions,
  isHeader: (headings: readonly string[]) => boolean,
): Promise<WideTable | undefined> {
  const dialect = await detectDialect(path, options);
  const rows = await readTable(path, dialect, MAX_TITLE_LINES + 2);
  const named = ({ cells }: Row) => cells.slice(Number(cells[0] === ''));
  const at = rows.findIndex((row) => isHeader(named(row)));
  if (at < 0) return undefined;
  const data = rows.slice(at + 1);
  const header = alignHeader(rows[at], data, () => data.every(({ cells }) => /^\d+$/.test(cells[0])));
  return {
    dialect,
    headerLine: header.line,
    headings: named(header),
    skipped: Number(header.cells[0] === ''),
  };
}

/** The number of cells in a line that is plain; otherwise -1. */
function plainCells(bytes: Buffer, delimiter: number): number {
  let cells = 1;
  let before = delimiter;
  for (let i = 0; i < bytes.length; before = bytes[i++]) {
    if (bytes[i] === delimiter) {
      if (before === delimiter) return -1;
      cells++;
    } else if (bytes[i] <= SPACE || bytes[i] === QUOTE) return -1;
  }
  return before === delimiter || bytes[0] === HASH ? -1 : cells;
}

/** The rows under the header, in batches, each checked to have a cell for every heading. */
export async function* wideRows(table: WideTable, warn: Warn): AsyncGenerator<WideRow[]> {
  const { dialect, headerLine, headings, skipped } = table;
  const delimiter = dialect.delimiter.charCodeAt(0);
  const expected = skipped + headings.length;
  function rowOf(line: number, bytes: Buffer): WideRow | undefined {
    if (plainCells(bytes, delimiter) === expected)
      return { line, delimiter, bytes: skipped ? bytes.subarray(bytes.indexOf(delimiter) + 1) : bytes };
    const row = parseRow({ number: line, text: decodeText(bytes, 0, bytes.length) }, dialect);
    if (!row) return undefined;
    if (row.cells.length > expected || row.width < expected) {
      const problem = `there are ${counted(row.width, 'cell')}, but the header has ${expected}.`;
      throw lineError(dialect.path, line, `${problem} The file may be cut short.`);
    }
    const cells = headings.map((_, i) => row.cells[skipped + i]?.replaceAll('\t', ' ') ?? '');
    return { line, delimiter: TAB, bytes: Buffer.from(cells.join('\t')) };
  }

  let line = 0;
  for await (const block of lineBlocks(dialect.path, { warn, expectsEnding: true })) {
    const rows: WideRow[] = [];
    for (let from = 0, to; from < block.length; from = to + 1) {
      to = block.indexOf(NEWLINE, from);
      const row = ++line > headerLine && rowOf(line, block.subarray(from, to));
      if (row) rows.push(row);
    }
    yield rows;
  }
}

/** Where the cell that starts at `from` ends. */
export function cellEnd({ bytes, delimiter }: WideRow, from: number): number {
  let to = from;
  while (to < bytes.length && bytes[to] !== delimiter) to++;
  return to;
}

/** A row's first cells as text, and where the next starts. */
export function leadingCells(row: WideRow, count: number): { cells: string[]; rest: number } {
  const cells: string[] = [];
  let rest = 0;
  while (cells.length < count) {
    const to = cellEnd(row, rest);
    cells.push(decodeText(row.bytes, rest, to));
    rest = to + 1;
  }
  return { cells, rest };
}
