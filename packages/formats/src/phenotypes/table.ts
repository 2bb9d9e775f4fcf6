import { counted, listSome, WeftError, type Warn } from '@weft/core';
import { SAMPLE_HEADING } from '../lists/sample-names.ts';
import { lineError, listNames, quote } from '../text/errors.ts';
import { alignHeader, column, countsRows, withoutTitle } from '../text/headers.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';

/** A table with a row for each sample, laid against the samples of a run. */
export interface SampleTable {
  readonly path: string;
  readonly headings: readonly string[];
  /** The columns that hold neither names nor row numbers. */
  readonly valueColumns: readonly number[];
  /** By the run's sample; undefined for one that the table lacks. */
  readonly rows: readonly (Row | undefined)[];
  /** Whether it has PLINK's FID or IID, and so its code for a missing value. */
  readonly isPlinks: boolean;
}

/** The column of the samples: the one that is headed so, or else the only one that has their names. */
function findNames(path: string, header: Row, data: readonly Row[], samples: readonly string[]): number {
  const known = new Set(samples);
  const found = header.cells.map(
    (_, index) => new Set(column(data, index).filter((cell) => known.has(cell))).size,
  );
  const most = Math.max(0, ...found);
  const headed = [/^iid$/, SAMPLE_HEADING]
    .map((heading) => findColumn(header.cells, heading))
    .find((at) => at >= 0);
  // Samples that are named by numbers can turn up in any column of numbers by chance.
  const areNumbers = samples.every((name) => !Number.isNaN(Number(name)));
  if (most === 0 || (headed !== undefined && areNumbers && found[headed] === 0)) {
    throw new WeftError(
      `${path} has none of the run's samples. It has ${listNames(column(data, headed ?? 0))}, and the run ${listNames(samples)}. Make the names agree.`,
    );
  }
  if (headed !== undefined && (areNumbers || found[headed] === most)) return headed;
  if (!areNumbers) return found.indexOf(most);
  if (found[0] === most && !(header.cells[0] === '' && countsRows(data) && found.lastIndexOf(most) > 0))
    return 0;
  throw new WeftError(
    `It is unclear which column of ${path} names the samples. Head that one with "sample".`,
  );
}

export async function readSampleTable(
  path: string,
  samples: readonly string[],
  warn: Warn,
): Promise<SampleTable> {
  const all = await readTable(path, { minColumns: 2, header: /^#(FID|IID|sample|id)\b/i });
  const wide = withoutTitle(all);
  // R heads one column beside row names with one cell, as a title has.
  const lacksHeader = wide.length < all.length && samples.includes(wide[0].cells[0]);
  const [first, ...data] = lacksHeader ? all.slice(-wide.length - 1) : wide;
  if (data.length === 0)
    throw new WeftError(`${path} has no phenotypes. Give a header, and a row for each sample.`);
  const header = alignHeader(first, data);
  const names = findNames(path, header, data, samples);
  if (samples.includes(header.cells[names])) {
    throw lineError(
      path,
      header.line,
      `this is the row of ${quote(header.cells[names])}. Add a header that names each column.`,
    );
  }
  const byName = new Map<string, Row>();
  const wanted = new Set(samples);
  for (const row of data) {
    const [name = '', { line, cells }] = [row.cells[names], row];
    if (cells.length > header.cells.length) {
      const fault = `there are ${cells.length} cells under ${header.cells.length} headings. Name every column, and quote a cell that holds the separator.`;
      throw lineError(path, line, fault);
    }
    const earlier = byName.get(name);
    if (earlier && wanted.has(name))
      throw lineError(
        path,
        line,
        `${quote(name)} is also on line ${earlier.line}. Give each sample one row.`,
      );
    if (name !== '') byName.set(name, row);
  }
  const absent = samples.filter((name) => !byName.has(name));
  const strangers = [...byName.keys()].filter((name) => !wanted.has(name));
  if (absent.length > 0)
    warn(
      `${path} has no row for ${counted(absent.length, 'sample')}, whose values are missing: ${listSome(absent)}.`,
    );
  if (strangers.length > 0)
    warn(`${path} has ${counted(strangers.length, 'row')} of no sample of the run: ${listSome(strangers)}.`);
  const headings = header.cells.map((heading) => heading.replace(/^#/, ''));
  const isValue = (heading: string, index: number) =>
    index !== names && heading !== '' && !/^[FI]ID$/i.test(heading);
  return {
    path,
    headings,
    valueColumns: [...headings.keys()].filter((index) => isValue(headings[index], index)),
    rows: samples.map((name) => byName.get(name)),
    isPlinks: headings.some((heading) => /^[FI]ID$/i.test(heading)),
  };
}
