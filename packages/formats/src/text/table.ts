import type { Warn } from '@weft/core';
import { lineError } from './errors.ts';
import { lineBatches, type TextLine } from './lines.ts';

/** What separates cells. A space stands for any run of spaces and tabs. */
export type Delimiter = '\t' | ';' | ',' | '|' | ' ';

/** A row of a table that is neither blank nor a comment. */
export interface Row {
  readonly line: number;
  /** Unquoted and trimmed, without the empty cells that spreadsheets leave at the end. */
  readonly cells: readonly string[];
  /** The number of cells with those. */
  readonly width: number;
}

export interface TableOptions {
  /** The fewest columns that such a table usually has. It tells a delimiter from a comma within a cell. */
  readonly minColumns: number;
  /** Matches the `#` lines that are headers and not comments. */
  readonly header?: RegExp;
  /** The delimiter that something else says the table has. It is tried first. */
  readonly stated?: Delimiter;
  /** What starts a comment, in place of `#`. */
  readonly comment?: string;
}

/** How one file's lines become rows. */
export interface Dialect extends TableOptions {
  readonly path: string;
  readonly delimiter: Delimiter;
}

const SNIFFED_LINES = 100;
/** Excel's way to state the delimiter. */
const DECLARATION = /^"?sep=(.)"?\s*$/i;

/** It would otherwise pass for a comment. */
const SPREADSHEET_ERROR = /^"?#(N\/A|[A-Z/0]+[!?])"?[\t,;]/;

function isNote(text: string, { comment }: TableOptions): boolean {
  const isComment = comment ? text.startsWith(comment) : /^\s*"?#/.test(text);
  return isComment || /^\s*$/.test(text) || DECLARATION.test(text);
}

/** The starts of the first lines that are neither blank nor comments. */
async function sniffLines(path: string, options: TableOptions): Promise<string[]> {
  const rows: string[] = [];
  for await (const batch of lineBatches(path)) {
    for (const { text } of batch)
      if (!isNote(text, options) && rows.push(text.slice(0, 10_000)) >= SNIFFED_LINES) return rows;
  }
  return rows;
}

/** Undefined if a quotation mark is not closed. */
function splitQuoted(text: string, delimiter: Delimiter): string[] | undefined {
  const [stops, end] = delimiter === ' ' ? ['\\s', '\\s+'] : [delimiter, ` *[${delimiter}]`];
  const cell = new RegExp(` *(?:"([^"]*(?:""[^"]*)*)"|([^" ${stops}][^${stops}]*)?)(?:(${end})| *$)`, 'y');
  const cells: string[] = [];
  for (let match = cell.exec(text); match; match = cell.exec(text)) {
    cells.push(match[1]?.replaceAll('""', '"') ?? match[2] ?? '');
    if (match[3] === undefined) return cells;
  }
  return undefined;
}

function split(text: string, delimiter: Delimiter): string[] | undefined {
  const line = delimiter === ' ' ? text.trim() : text;
  return line.includes('"')
    ? splitQuoted(line, delimiter)
    : line.split(delimiter === ' ' ? /\s+/ : delimiter);
}

/** Tells the delimiter from a file's first lines: the first under which most have enough columns. */
export async function detectDialect(path: string, options: TableOptions): Promise<Dialect> {
  const rows = await sniffLines(path, options);
  const fitting = (delimiters: readonly Delimiter[], columns: number) =>
    delimiters.find((each) => {
      const enough = rows.filter(
        (text) => (each === ' ' ? text.trim().split(/\s+/) : text.split(each)).length >= columns,
      );
      return 2 * enough.length >= Math.max(1, rows.length);
    });
  const columns = Math.max(2, options.minColumns);
  const stated = options.stated && rows[0]?.includes(options.stated) ? [options.stated] : [];
  const delimiter = fitting([...stated, '\t', ';', ',', ' '], columns) ?? fitting(['\t', ';', ',', '|'], 2);
  return { ...options, path, delimiter: delimiter ?? ' ' };
}

/** A line as a row; undefined if it is blank or a comment. */
export function parseRow({ number, text }: TextLine, dialect: Dialect): Row | undefined {
  const { path, delimiter, minColumns, header } = dialect;
  if (SPREADSHEET_ERROR.test(text)) {
    throw lineError(path, number, "the first cell holds a spreadsheet's error. Correct it.");
  }
  if (isNote(text, dialect) && !header?.test(text)) return undefined;
  let raw = split(text, delimiter);
  // Typed files mix tabs and spaces.
  if (raw && delimiter === '\t' && raw.length < minColumns) raw = split(text, ' ');
  if (!raw) throw lineError(path, number, 'a quoted cell is not closed. Mend its quotation marks.');
  const cells = raw.map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells.length > 0 ? { line: number, cells, width: raw.length } : undefined;
}

/** The rows of a table, in batches. */
export async function* rowBatches(dialect: Dialect, warn?: Warn): AsyncGenerator<Row[]> {
  for await (const lines of lineBatches(dialect.path, warn)) {
    yield lines.map((line) => parseRow(line, dialect)).filter((row) => row !== undefined);
  }
}

/** The rows of a small table, or the first `limit` of any. Tabs, commas, semicolons or spaces separate cells. */
export async function readTable(path: string, options: TableOptions, limit = Infinity): Promise<Row[]> {
  const rows: Row[] = [];
  const dialect = await detectDialect(path, options);
  for await (const lines of lineBatches(path)) {
    for (const line of lines) {
      const row = parseRow(line, dialect);
      if (row && rows.push(row) >= limit) return rows;
    }
  }
  return rows;
}

/** The index of the first heading that matches, without regard to case, spaces and punctuation; or -1. */
export function findColumn(headings: readonly string[], name: RegExp): number {
  return headings.findIndex((heading) => name.test(heading.toLowerCase().replace(/[^a-z0-9]/g, '')));
}
