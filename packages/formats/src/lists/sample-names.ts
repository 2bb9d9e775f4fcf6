import { WeftError } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import { alignHeader, areDistinct, column, countsRows, isMadeUpHeader } from '../text/headers.ts';
import { readTextLines } from '../text/lines.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';

/** The headings of a column of samples, as `findColumn` sees them. */
export const SAMPLE_HEADING = /^(iid|id|names?|(samples?|individual)(id|name)?)$/;

/** The column of the names, and the rows that hold them. */
async function findNames(path: string, rows: readonly Row[]): Promise<[index: number, data: readonly Row[]]> {
  if (rows.length < 2) return [0, rows];
  const [first, ...rest] = rows;
  const areNumbered = column(rest, 0).every((cell) => /^\d+$/.test(cell));
  const isNamed = findColumn(first.cells, SAMPLE_HEADING) >= 0;
  const { cells } = alignHeader(first, rest, () => areNumbered);
  if (isNamed) return [findColumn(cells, SAMPLE_HEADING), rest];
  if (cells[0] === '' && areDistinct(column(rest, 0))) return [Number(areNumbered), rest];
  // R's heading for a vector is x.
  const isMadeUp = cells.join() === 'x' || (cells[0] === 'V1' && isMadeUpHeader(first));
  if (isMadeUp && !rest.some((row) => /^(\p{L}|V\d+)$/u.test(row.cells[0]))) return [0, rest];
  const second = column(rows, 1);
  if (!countsRows(rows) || !areDistinct(second) || !second.every((cell) => /\p{L}/u.test(cell)))
    return [0, rows];
  // R quotes row names, and not numbers.
  if ((await readTextLines(path, 1))[0].text.startsWith('"')) return [1, rows];
  throw new WeftError(
    `The first column of ${path} counts its rows, so it is unclear whether it or the second holds the names. Keep one column, or head that of the names with "sample".`,
  );
}

/** The first column of a table, as in STITCH's sampleNames file, or the one headed `sample`. Names stay text. */
export async function readSampleNames(path: string): Promise<string[]> {
  const lines = new Map<string, number>();
  const [index, rows] = await findNames(path, await readTable(path, { minColumns: 1 }));
  for (const { line, cells } of rows) {
    const name = cells[index] ?? '';
    if (name === '')
      throw lineError(
        path,
        line,
        `${index === 0 ? 'the first column' : `column ${index + 1}`} is empty. Give the sample a name.`,
      );
    if (lines.has(name)) {
      throw lineError(path, line, `${quote(name)} is also on line ${lines.get(name)}. Give each name once.`);
    }
    lines.set(name, line);
  }
  if (lines.size === 0) throw new WeftError(`${path} holds no sample names. Give one on each line.`);
  return [...lines.keys()];
}

/** Throws unless every sample of a file has a name of its own. */
export function checkSampleNames(path: string, samples: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of samples) {
    if (name === '') throw new WeftError(`Sample ${seen.size + 1} of ${path} has no name. Give it one.`);
    if (seen.has(name)) throw new WeftError(`${path} has two samples named ${quote(name)}. Rename one.`);
    seen.add(name);
  }
}
