import { WeftError } from '@weft/core';
import { parseSex } from '../pedigree/entry.ts';
import { lineError, listNames, quote } from '../text/errors.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';
import { sexLabel } from './rules.ts';

/** The columns of the name and the sex, and the rows of data. */
function findLayout(rows: readonly Row[]): [name: number, sex: number, data: readonly Row[]] {
  for (const [i, { cells }] of rows.slice(0, 10).entries()) {
    const sex = findColumn(cells, /^(sex|gender)$/);
    const name = findColumn(cells, /^(iid|id|name|(sample|individual)(id|name)?)$/);
    if (sex >= 0) return [Math.max(0, name), sex, rows.slice(i + 1)];
  }
  const columns = rows.at(-1)?.cells.length ?? 0;
  // A .fam file; or family, individual and sex, as for PLINK's --update-sex.
  return columns >= 5 ? [1, 4, rows] : columns === 3 ? [1, 2, rows] : [0, 1, rows];
}

/** Each sample's sex, or `unknown`, from a table of names and sexes or a .fam. `labels` are those that rules use. */
export async function readSexes(
  path: string,
  samples: readonly string[],
  labels: readonly string[],
): Promise<string[]> {
  const [name, column, rows] = findLayout(
    await readTable(path, { minColumns: 2, header: /^#\w+[\t,; ].*\bsex\b/i }),
  );
  const known = new Set(samples);
  const sexes = new Map<string, string>();
  for (const { line, cells, width } of rows) {
    const cell = cells[column] ?? '';
    if (width <= column) throw lineError(path, line, 'a column is missing. Give a sample and its sex.');
    if (!parseSex(cell) && !labels.includes(cell)) {
      throw lineError(
        path,
        line,
        `${quote(cell)} is neither a sex nor a label of the ploidy rules. Write M or 1, F or 2, or 0.`,
      );
    }
    const key = name === 1 && known.has(`${cells[0]}_${cells[1]}`) ? `${cells[0]}_${cells[1]}` : cells[name];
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
