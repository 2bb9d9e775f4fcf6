import { WeftError, type Warn } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import { lineBatches, readTextLines } from '../text/lines.ts';
import { detectDialect, findColumn, parseRow, type Row } from '../text/table.ts';
import { parentName, parseSex, type Entry } from './entry.ts';

/** The column of each field, or -1. */
type Layout = Record<'family' | 'name' | 'father' | 'mother' | 'sex' | 'sample', number>;

const PLINK: Layout = { family: 0, name: 1, father: 2, mother: 3, sex: 4, sample: -1 };
const TRIPLES: Layout = { family: -1, name: 0, father: 1, mother: 2, sex: 3, sample: -1 };

/** A .ped goes on with genotypes, of which no more than this is split. */
const KEPT_CHARACTERS = 4096;
const EXPECTED = 'Give a .fam or .ped file, or a table with the columns individual, father and mother.';

export async function readPedigreeRows(path: string): Promise<Row[]> {
  const detected = await detectDialect(path, {
    minColumns: 3,
    header: /^#\s?(fid|iid|family|id|individual)\w*[\t,; ]/i,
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
      const row = parseRow({ number, text: start }, dialect);
      if (row) rows.push({ ...row, cells: row.cells.slice(0, 64) });
    }
  }
  return rows;
}

function layoutOfHeader({ cells }: Row): Layout | undefined {
  const sample = findColumn(cells, /^sample(id|name)?$/);
  const name = findColumn(
    cells,
    /^(iid|id|name|(individual|indiv|ind|animal|member|progeny|offspring|child|kid|line)(id|name)?)$/,
  );
  const father = findColumn(cells, /^(father|sire|dad|pat|paternal|maleparent|parent1)(id|name)?$|^pid$/);
  const mother = findColumn(
    cells,
    /^(mother|dam|mom|mum|mat|maternal|femaleparent|parent2)(id|name)?$|^mid$/,
  );
  if (Math.min(Math.max(name, sample), father, mother) < 0) return undefined;
  // A row of data may name its people "child", "father" and "mother", but it has numbers as well.
  if (cells.some((cell) => /^-?\d+$/.test(cell))) return undefined;
  const family = findColumn(cells, /^(fid|(fam|family|pedigree)(id|name)?)$/);
  const sex = findColumn(cells, /^(sex|gender)/);
  return { family, father, mother, sex, ...(name < 0 ? { name: sample, sample: -1 } : { name, sample }) };
}

function layoutOfData(rows: readonly Row[], columns: number): Layout {
  const areIndividuals = new Set(rows.map(({ cells }) => cells[0])).size === rows.length;
  const endInSex = rows.every(({ cells }) => parseSex(cells[3]));
  return columns <= 3 || (columns === 4 && areIndividuals && endInSex) ? TRIPLES : PLINK;
}

/** The layout, the rows of data, and the number of cells that each must have. */
function findLayout(path: string, rows: readonly Row[], warn: Warn): [Layout, readonly Row[], number] {
  for (const [i, row] of rows.slice(0, 10).entries()) {
    const layout = layoutOfHeader(row);
    if (layout) return [layout, rows.slice(i + 1), 1 + Math.max(layout.name, layout.father, layout.mother)];
  }
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const columns = Math.min(5, Math.max(3, widths[widths.length >> 1] ?? 0));
  const isTitle = ({ cells }: Row) => cells.length < columns && cells.every((cell) => parentName(cell));
  const titles =
    rows.length > 1 &&
    isTitle(rows[0]) &&
    (rows[0].cells.length === 1 || columns > 3) &&
    columns <= rows[1].cells.length
      ? 1
      : 0;
  if (titles)
    warn(`Line ${rows[0].line} of ${path} is taken for a title: ${quote(rows[0].cells.join(' '))}.`);
  const data = rows.slice(titles);
  return [layoutOfData(data, columns), data, columns];
}

/** The entries of a .fam, a .ped, or a table of individuals and their parents. */
export function tableEntries(path: string, rows: readonly Row[], warn: Warn): Entry[] {
  const [layout, data, columns] = findLayout(path, rows, warn);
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
