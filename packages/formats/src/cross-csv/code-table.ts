import { counted, WeftError, type Warn } from '@weft/core';
import { checkMatrixSize } from '../genotypes/matrix.ts';
import { SAMPLE_HEADING } from '../lists/sample-names.ts';
import { MARKER_HEADING } from '../sites/site-layout.ts';
import { lineError } from '../text/errors.ts';
import { alignHeader, column, withoutTitle } from '../text/headers.ts';
import {
  detectDialect,
  findColumn,
  readTable,
  rowBatches,
  type Row,
  type TableOptions,
} from '../text/table.ts';
import { KNOWN_CODES, UNCALLED } from './qtl2-codes.ts';

const MAX_CODES = 64;
const ROWS_FOR_LAYOUT = 5;

/** A table of a byte a genotype: the numbers of codes at first, and packed calls once those are understood. */
export interface CodeTable {
  readonly rowNames: readonly string[];
  readonly columnNames: readonly string[];
  readonly rows: readonly Uint8Array[];
}

/** Turns rows of genotype codes into bytes. */
export class CodeRows {
  readonly rows: Uint8Array[] = [];
  readonly #path: string;
  readonly #numbers = new Map([['', 0]]);

  constructor(path: string) {
    this.#path = path;
  }

  /** The codes that have occurred, by number. */
  get codes(): string[] {
    return [...this.#numbers.keys()];
  }

  /** Takes the cells from `from` on, of a row that should have `expected` in all. */
  add({ line, cells, width }: Row, from: number, expected: number): void {
    if (cells.length > expected || width < expected) {
      throw lineError(
        this.#path,
        line,
        `there are ${counted(width, 'cell')}, but the header has ${expected}. The file may be cut short.`,
      );
    }
    checkMatrixSize(this.#path, (this.rows.length + 1) * (expected - from));
    const row = new Uint8Array(expected - from);
    for (let i = from; i < cells.length; i++) {
      const code = this.#numbers.get(cells[i]) ?? this.#numbers.size;
      if (code === this.#numbers.size) this.#numbers.set(cells[i], code);
      if (code > MAX_CODES)
        throw lineError(this.#path, line, `there are too many kinds of genotype. ${KNOWN_CODES}`);
      row[i - from] = code;
    }
    this.rows.push(row);
  }
}

/** Replaces each byte of the rows by its entry in `meanings`. */
export function recode(rows: readonly Uint8Array[], meanings: readonly number[]): void {
  for (const row of rows) for (let i = 0; i < row.length; i++) row[i] = meanings[row[i]];
}

export function transpose({ rowNames, columnNames, rows }: CodeTable): CodeTable {
  const columns = columnNames.map(() => new Uint8Array(rows.length));
  rows.forEach((row, r) => row.forEach((code, c) => (columns[c][r] = code)));
  return { rowNames: columnNames, columnNames: rowNames, rows: columns };
}

/** The rows of a table of calls, with the given markers as columns. */
export function alignRows({ columnNames, rows }: CodeTable, names: readonly string[]): Uint8Array[] {
  const columns = new Map(columnNames.map((name, i) => [name, i]));
  const from = names.map((name) => columns.get(name) ?? -1);
  return rows.map((row) => Uint8Array.from(from, (i) => (i < 0 ? UNCALLED : row[i])));
}

/** Whether a heading is that of the samples or the markers. */
export const isName = (heading: string) =>
  [MARKER_HEADING, SAMPLE_HEADING].some((name) => findColumn([heading], name) === 0);

/** Reads a table with names in its first row and its first column, which may come after R's or pandas' row numbers. */
export async function readCodeTable(
  path: string,
  table: Omit<TableOptions, 'minColumns'>,
  warn: Warn,
): Promise<CodeTable & { readonly codes: readonly string[] }> {
  const dialect = await detectDialect(path, { ...table, minColumns: 2 });
  const [given, ...data] = withoutTitle(await readTable(path, dialect, ROWS_FOR_LAYOUT));
  if (data.length === 0) throw new WeftError(`${path} holds no genotypes. Copy or make it again.`);
  const areNumbered = column(data, 0).every((cell) => /^\d+$/.test(cell));
  const { cells: headings } = alignHeader(given, data, ({ cells }) => areNumbered || !isName(cells[1]));
  const names = Number(headings[0] === '' && areNumbered && isName(headings[1]));

  const rowNames: string[] = [];
  const coded = new CodeRows(path);
  for await (const batch of rowBatches(dialect, warn)) {
    for (const row of batch.filter(({ line }) => line > given.line)) {
      coded.add(row, names + 1, headings.length);
      rowNames.push(row.cells[names]);
    }
  }
  return { rowNames, columnNames: headings.slice(names + 1), rows: coded.rows, codes: coded.codes };
}
