import { WeftError, type Warn } from '@weft/core';
import { SAMPLE_HEADING } from '../lists/sample-names.ts';
import { parseSex } from '../pedigree/entry.ts';
import { lineError, listNames, quote } from '../text/errors.ts';
import { alignHeader, column, countsRows, isMadeUpHeader, reportUnknownHeader } from '../text/headers.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';
import { sexLabel } from './rules.ts';

const SEX_HEADING = /^(sex|gender)$/;

/** What a table of sexes is read against. */
interface Known {
  readonly samples: ReadonlySet<string>;
  readonly isSex: (cell: string) => boolean;
  readonly warn: Warn;
}

type Layout = [name: number, sex: number, data: readonly Row[]];

function layoutOfHeader(path: string, given: Row, data: readonly Row[], known: Known): Layout {
  const holdsSexes = ({ cells }: Row) => {
    const own = column(data, findColumn(cells, SEX_HEADING));
    return own.every(known.isSex) && own.some(Boolean);
  };
  const { cells } = alignHeader(given, data, holdsSexes);
  const sex = findColumn(cells, SEX_HEADING);
  const name = findColumn(cells, SAMPLE_HEADING);
  if (name >= 0) return [name, sex, data];
  // Of equals the one with a heading is taken, as row numbers may pass for samples.
  const counts = cells.map((heading, i) =>
    i === sex
      ? -1
      : 2 * new Set(column(data, i).filter((cell) => known.samples.has(cell))).size + Number(heading !== ''),
  );
  const best = counts.indexOf(Math.max(...counts));
  if (cells.filter(Boolean).length > 2 && cells[best] !== '')
    known.warn(
      `The column ${quote(cells[best])} of ${path} is taken for the samples. Name it id to be sure.`,
    );
  return [best, sex, data];
}

/** The columns of the name and the sex, and the rows of data. */
function findLayout(path: string, rows: readonly Row[], known: Known): Layout {
  const at = rows.slice(0, 10).findIndex(({ cells }) => findColumn(cells, SEX_HEADING) >= 0);
  if (at >= 0) return layoutOfHeader(path, rows[at], rows.slice(at + 1), known);
  const [first, ...rest] = rows;
  const isWords = (row: Row) =>
    row.cells.every((cell) => !cell || (!known.samples.has(cell) && !known.isSex(cell)));
  const hasHeader =
    rest.length > 0 &&
    first.cells.length > 1 &&
    (isWords(first) || (first.cells[0] !== '0' && isMadeUpHeader(first)));
  const data = hasHeader ? rest : rows;
  const width = data.at(-1)?.cells.length ?? 0;
  // A .fam file; or family, individual and sex, as for PLINK's --update-sex. Row numbers may come before either.
  const from = Number((width === 4 || width === 7) && countsRows(data));
  const [name, sex] = width >= 5 ? [from + 1, from + 4] : width - from === 3 ? [from + 1, from + 2] : [0, 1];
  if (hasHeader) {
    const columns = [
      { name: 'id', index: name, heading: SAMPLE_HEADING },
      { name: 'sex', index: sex, heading: SEX_HEADING },
    ];
    reportUnknownHeader(path, alignHeader(first, rest), columns, known.warn);
  }
  return [name, sex, data];
}

/** Each sample's sex, or `unknown`, from a table of names and sexes or a .fam. `labels` are those that rules use. */
export async function readSexes(
  path: string,
  samples: readonly string[],
  labels: readonly string[],
  warn: Warn = () => undefined,
): Promise<string[]> {
  const known = new Set(samples);
  const isSex = (cell: string) => parseSex(cell) !== undefined || labels.includes(cell);
  const table = await readTable(path, { minColumns: 2, header: /^#\w+[\t,; ].*\bsex\b/i });
  const [name, sex, rows] = findLayout(path, table, { samples: known, isSex, warn });
  const sexes = new Map<string, string>();
  for (const { line, cells, width } of rows) {
    const cell = cells[sex] ?? '';
    if (width <= sex) throw lineError(path, line, 'a column is missing. Give a sample and its sex.');
    if (!isSex(cell)) {
      throw lineError(
        path,
        line,
        `${quote(cell)} is neither a sex nor a label of the ploidy rules. Write M or 1, F or 2, or 0.`,
      );
    }
    const fullName = `${cells[name - 1]}_${cells[name]}`;
    const key = name > 0 && known.has(fullName) ? fullName : cells[name];
    if ((sexes.get(key) ?? sexLabel(cell)) !== sexLabel(cell)) {
      throw lineError(path, line, `${quote(key)} has another sex on an earlier line. Correct one.`);
    }
    sexes.set(key, sexLabel(cell));
  }
  if (!samples.some((sample) => sexes.has(sample))) {
    throw new WeftError(
      `${path} names none of the samples (${listNames(samples)}). Give a sample and its sex on each line.`,
    );
  }
  return samples.map((sample) => sexes.get(sample) ?? 'unknown');
}
