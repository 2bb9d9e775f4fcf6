// R/qtl's one-file CSV, in either of its two orientations.
import { WeftError, type Warn } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import { withoutTitle } from '../text/headers.ts';
import { parseContig, parseDecimal } from '../text/numbers.ts';
import { rowBatches, type Dialect, type Row } from '../text/table.ts';
import { CodeRows, transpose, type CodeTable } from './code-table.ts';

/** A marker's cells in the file's header. */
interface MarkerCells {
  readonly name: string;
  readonly contig: string;
  /** Undefined in a file without positions; NaN for a marker without one. */
  readonly position?: number;
}

export interface RqtlTable {
  readonly phenotypes: readonly { readonly name: string; readonly values: readonly string[] }[];
  readonly markers: readonly MarkerCells[];
  /** `[individual][marker]`: indices into `codes`. */
  readonly rows: CodeTable['rows'];
  readonly codes: readonly string[];
}

const blanks = ({ cells }: Row) => cells.findIndex(Boolean);

/** Which orientation a table's first rows show, if they are R/qtl's: its phenotypes have no chromosome. */
export function rqtlOrientation(rows: readonly Row[]): 'csv' | 'csvr' | undefined {
  const [first, second] = withoutTitle(rows);
  if (!second) return undefined;
  if (first.cells[0] !== '' && first.cells[1] === '' && second.cells[0] !== '') return 'csvr';
  return blanks(second) > 0 && first.cells.length >= second.cells.length ? 'csv' : undefined;
}

function markerOf(
  path: string,
  lines: readonly number[],
  name = '',
  contig = '',
  text?: string,
): MarkerCells {
  if (name === '') throw lineError(path, lines[0], 'a marker has no name. Give it one.');
  if (contig === '')
    throw lineError(
      path,
      lines[1],
      `marker ${quote(name)} has no chromosome. Give one, and put phenotypes before all markers.`,
    );
  const position = text === undefined ? undefined : parseDecimal(text);
  if (text !== undefined && Number.isNaN(position) && !/^(NA|NaN|-)$/.test(text))
    throw lineError(
      path,
      lines[2],
      `${quote(text)} of marker ${quote(name)} is not a number of cM. Correct it.`,
    );
  return { name, contig: parseContig(contig), position: /^(NA|-)$/.test(contig) ? NaN : position };
}

async function readUpright(dialect: Dialect, start: readonly Row[], warn: Warn): Promise<RqtlTable> {
  const { path } = dialect;
  const [names, contigs, third] = start;
  const count = blanks(contigs);
  // An individual without any phenotype starts with blanks too, but its genotypes are not positions.
  const hasPositions =
    third !== undefined &&
    blanks(third) >= count &&
    third.cells.some((cell) => !Number.isNaN(parseDecimal(cell)));
  const last = hasPositions ? third : contigs;
  const lines = [names.line, contigs.line, last.line];
  const markers = names.cells
    .slice(count)
    .map((name, i) =>
      markerOf(
        path,
        lines,
        name,
        contigs.cells[count + i],
        hasPositions ? (third.cells[count + i] ?? '') : undefined,
      ),
    );
  const phenotypes = names.cells.slice(0, count).map((name) => ({ name, values: [] as string[] }));
  const coded = new CodeRows(path);
  for await (const batch of rowBatches(dialect, warn)) {
    for (const row of batch.filter(({ line }) => line > last.line)) {
      coded.add(row, count, names.cells.length);
      // The copy lets go of the whole line, which a slice would keep alive.
      phenotypes.forEach(({ values }, i) => values.push(Buffer.from(row.cells[i] ?? '').toString()));
    }
  }
  return { phenotypes, markers, rows: coded.rows, codes: coded.codes };
}

async function readRotated(dialect: Dialect, [first]: readonly Row[], warn: Warn): Promise<RqtlTable> {
  const traits: Row[] = [];
  const markers: MarkerCells[] = [];
  const coded = new CodeRows(dialect.path);
  let from = 0;
  let width = 0;
  for await (const batch of rowBatches(dialect, warn)) {
    for (const row of batch.filter(({ line }) => line >= first.line)) {
      const [name, contig, position = ''] = row.cells;
      if (markers.length === 0 && !contig) {
        traits.push(row);
        continue;
      }
      if (markers.length === 0) {
        from =
          traits.every(({ cells }) => !cells[2]) && !/^(?!NA$)(not )?[A-Z]{1,2}$/i.test(position) ? 3 : 2;
        width = traits.reduce((most, { cells }) => Math.max(most, cells.length), row.cells.length);
      }
      markers.push(
        markerOf(
          dialect.path,
          [row.line, row.line, row.line],
          name,
          contig,
          from === 3 ? position : undefined,
        ),
      );
      coded.add(row, from, width);
    }
  }
  const individuals = Array.from({ length: width - from }, (_, i) => String(i));
  return {
    phenotypes: traits.map(({ cells }) => ({
      name: cells[0],
      values: individuals.map((_, i) => cells[from + i] ?? ''),
    })),
    markers,
    rows: transpose({ rowNames: [], columnNames: individuals, rows: coded.rows }).rows,
    codes: coded.codes,
  };
}

/** Reads the file whose first rows are `start`. */
export async function readRqtlTable(dialect: Dialect, start: readonly Row[], warn: Warn): Promise<RqtlTable> {
  const read = rqtlOrientation(start) === 'csvr' ? readRotated : readUpright;
  const table = await read(dialect, withoutTitle(start), warn);
  if (table.rows.length === 0 || table.markers.length === 0)
    throw new WeftError(`${dialect.path} holds no genotypes. Copy or make it again.`);
  return table;
}
