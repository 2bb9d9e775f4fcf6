import { WeftError, type Warn } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import { lineBatches, readTextLines } from '../text/lines.ts';
import { detectDialect, parseRow, type Row } from '../text/table.ts';
import { parentName, parseSex, type Entry } from './entry.ts';
import { findPedigreeTable } from './layout.ts';

/** A .ped goes on with genotypes, of which no more than this is split. */
const KEPT_CHARACTERS = 4096;
/** The `#` lines that may be headers: they start with a usual heading, or are a few words that name a mother. */
const HEADER =
  /^#\s?(fid|iid|family|id|individual)\w*[\t,; ]|^#\s?(\w+[\t,; ]+){1,3}(mother|dam|mom|mum|mat)\w*([\t,; ]+\w+){0,4}\s*$/i;
const EXPECTED = 'Give a .fam or .ped file, or a table with the columns individual, father and mother.';

export async function readPedigreeRows(path: string): Promise<Row[]> {
  const detected = await detectDialect(path, {
    minColumns: 3,
    header: HEADER,
  });
  // Some .ped files have spaces within the first six columns, and tabs between genotypes.
  const isMixed = /^([^\s,;]+ +){5}\S+\t/.test((await readTextLines(path, 1)).at(0)?.text ?? '');
  const dialect = isMixed ? { ...detected, delimiter: ' ' as const } : detected;
  const rows: Row[] = [];
  for await (const lines of lineBatches(path)) {
    for (const { number, text } of lines) {
      // The copy lets go of the whole line, which a slice would keep alive.
      const start =
        text.length > KEPT_CHARACTERS ? Buffer.from(text.slice(0, KEPT_CHARACTERS)).toString() : text;
      const row = parseRow({ number, text: start.replace(/^# (?=\w)/, '#') }, dialect);
      if (row) rows.push({ ...row, cells: row.cells.slice(0, 64) });
    }
  }
  return rows;
}

/** The entries of a .fam, a .ped, or a table of individuals and their parents. */
export function tableEntries(
  path: string,
  rows: readonly Row[],
  samples: readonly string[],
  warn: Warn,
): Entry[] {
  const { layout, data, columns } = findPedigreeTable(path, rows, samples, warn);
  if (data.length === 0) throw new WeftError(`${path} holds no pedigree. ${EXPECTED}`);
  return data.map(({ line, cells, width }) => {
    const name = cells[layout.name];
    if (width < columns || !name)
      throw lineError(path, line, `a column is missing from ${quote(cells.join(' '))}. ${EXPECTED}`);
    const sex = parseSex(cells[layout.sex]);
    if (!sex && !/^-?\d+$/.test(cells[layout.sex])) {
      throw lineError(
        path,
        line,
        `${quote(cells[layout.sex])} is not a sex. Write 1 or M, 2 or F, or 0; and check the order of the columns.`,
      );
    }
    return {
      line,
      name,
      family: cells[layout.family] || undefined,
      father: parentName(cells[layout.father]),
      mother: parentName(cells[layout.mother]),
      sex: sex ?? 'unknown',
      sampleName: cells[layout.sample] || undefined,
    };
  });
}
