import type { Warn } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import {
  alignHeader,
  areDistinct,
  column,
  countsRows,
  isMadeUpHeader,
  reportUnknownHeader,
  withoutRowName,
} from '../text/headers.ts';
import { findColumn, type Row } from '../text/table.ts';
import { parentName, parseSex } from './entry.ts';

/** The column of each field, or -1. */
type Layout = Record<'family' | 'name' | 'father' | 'mother' | 'sex' | 'sample', number>;

export interface PedigreeTable {
  readonly layout: Layout;
  readonly data: readonly Row[];
  /** The number of cells that each row must have. */
  readonly columns: number;
}

const PLINK: Layout = { family: 0, name: 1, father: 2, mother: 3, sex: 4, sample: -1 };
const TRIPLES: Layout = { family: -1, name: 0, father: 1, mother: 2, sex: 3, sample: -1 };

const HEADINGS: Readonly<Record<keyof Layout, RegExp>> = {
  family: /^(fid|(fam|family|pedigree)(id|name)?)$/,
  name: /^(iid|id|name|(individual|indiv|ind|animal|member|progeny|offspring|child|kid|line|proband)(id|name)?)$/,
  father: /^(father|sire|dad|pat|paternal|maleparent|pollenparent|parent1)(id|name)?$|^pid$/,
  mother: /^(mother|dam|mom|mum|mat|maternal|femaleparent|seedparent|parent2)(id|name)?$|^mid$/,
  sex: /^(sex|gender)/,
  sample: /^sample(id|name)?$/,
};

const isComment = ({ cells }: Row) => cells[0].startsWith('#');
/** A row of data may name its people "child", "father" and "mother", but it has numbers as well. */
const hasNumber = ({ cells }: Row) => cells.some((cell) => /^-?\d+$/.test(cell));
const namesParents = (row: Row) =>
  !hasNumber(row) && [HEADINGS.father, HEADINGS.mother].every((name) => findColumn(row.cells, name) >= 0);

function layoutOfHeader({ cells }: Row): Layout {
  const [family, name, father, mother, sex, sample] = Object.values(HEADINGS).map((heading) =>
    findColumn(cells, heading),
  );
  return { family, father, mother, sex, ...(name < 0 ? { name: sample, sample: -1 } : { name, sample }) };
}

/** Whether the rows could be a pedigree with the individuals in that column. */
function holdsIndividuals(data: readonly Row[], { name, father, mother, family }: Layout): boolean {
  const parents = new Map<string, string>();
  return data.every(({ cells }) => {
    const [key, own] = [`${cells[family]} ${cells[name]}`, `${cells[father]} ${cells[mother]}`];
    const agrees = (parents.get(key) ?? own) === own;
    parents.set(key, own);
    return agrees && parentName(cells[name]) !== undefined;
  });
}

const countSamples = (data: readonly Row[], index: number, samples: ReadonlySet<string>) =>
  new Set(column(data, index).filter((name) => samples.has(name))).size;

/** The table under a header that names the parents. */
function headedTable(
  path: string,
  given: Row,
  data: readonly Row[],
  samples: ReadonlySet<string>,
  warn: Warn,
) {
  const header = alignHeader(given, data, (moved) => {
    const layout = layoutOfHeader(moved);
    return layout.name < 0 || holdsIndividuals(data, layout);
  });
  const text = quote(given.cells.join(' ').trim());
  const layout = layoutOfHeader(header);
  if (layout.name < 0) {
    // Of equals the last is taken, as row numbers may pass for samples.
    const others = [...header.cells.keys()].filter((index) => !Object.values(layout).includes(index));
    const counts = others.map((index) => countSamples(data, index, samples));
    layout.name = others[counts.lastIndexOf(Math.max(...counts))] ?? -1;
    if (layout.name < 0)
      throw lineError(
        path,
        header.line,
        `the header ${text} has no column of individuals. Add one named id.`,
      );
    if (others.length > 1 && header.cells[layout.name] !== '') {
      warn(
        `The column ${quote(header.cells[layout.name])} of ${path} is taken for the individuals. Name it id to be sure.`,
      );
    }
  }
  if (data.every(({ cells }) => cells.length === header.width + 1) && data.length > 0)
    warn(`The rows of ${path} have one cell more than its header (${text}). The last is not read; name it.`);
  if (findColumn(header.cells, /^parent1(id|name)?$/) === layout.father) {
    warn(
      `${quote(header.cells[layout.father])} of ${path} is taken for the father. Name the columns father and mother to be sure.`,
    );
  }
  return { layout, data, columns: 1 + Math.max(layout.name, layout.father, layout.mother) };
}

function usualWidth(rows: readonly Row[]): number {
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  return Math.min(5, Math.max(3, widths[widths.length >> 1] ?? 0));
}

function tableByPlace(data: readonly Row[]): PedigreeTable {
  const columns = usualWidth(data);
  const endInSex = data.every(({ cells }) => parseSex(cells[3]));
  const areTriples = columns <= 3 || (columns === 4 && areDistinct(column(data, 0)) && endInSex);
  return { layout: areTriples ? TRIPLES : PLINK, data, columns };
}

/** Whether the first row names nobody who is a sample or in another row, and has no sex or unknown parent. */
function standsApart([first, ...others]: readonly Row[], samples: ReadonlySet<string>): boolean {
  const names = new Set(first.cells.filter(Boolean));
  return (
    others.length > 0 &&
    !hasNumber(first) &&
    [...names].every((name) => !samples.has(name) && !samples.has(`${first.cells[0]}_${name}`)) &&
    [...names].every((name) => !parseSex(name)) &&
    !others.some(({ cells }) => cells.some((cell) => names.has(cell)))
  );
}

/** The table of rows that have no header that names the parents. */
function unheadedTable(path: string, rows: readonly Row[], samples: ReadonlySet<string>, warn: Warn) {
  const [first, ...rest] = rows;
  if (
    rest.length > 0 &&
    isMadeUpHeader(first) &&
    !first.cells.some((cell) => /^\D/.test(cell) && samples.has(cell))
  ) {
    const header = alignHeader(first, rest);
    const hasRowNames = header.cells[0] === '';
    const table = tableByPlace(hasRowNames ? rest.map(withoutRowName) : rest);
    const columns = (['name', 'father', 'mother'] as const).map((field) => ({
      name: field === 'name' ? 'id' : field,
      index: table.layout[field] + Number(hasRowNames),
      heading: HEADINGS[field],
    }));
    reportUnknownHeader(path, header, columns, warn);
    return table;
  }
  if (standsApart(rows, samples)) {
    const text = quote(first.cells.join(' ').trim());
    const hasDigits = ({ cells }: Row) => /\d/.test(cells.join());
    const isKnown = Object.values(HEADINGS).some((heading) => findColumn(first.cells, heading) >= 0);
    if (isKnown || (!hasDigits(first) && rest.every(hasDigits))) {
      throw lineError(
        path,
        first.line,
        `${text} names no sample and seems to be a header, but does not say which columns hold the parents. Name the columns id, father and mother, in any order.`,
      );
    }
    if (!hasDigits(first)) {
      warn(
        `Line ${first.line} of ${path} (${text}) names no sample, and is read as a row. If it is a header, name the columns id, father and mother.`,
      );
    }
  }
  const table = tableByPlace(rows);
  if (!countsRows(rows) || rows[0].cells.length < 5) return table;
  const numbered = tableByPlace(rows.map(withoutRowName));
  const found = ({ data, layout }: PedigreeTable) =>
    holdsIndividuals(data, layout) && data.every(({ cells }) => parseSex(cells[layout.sex]))
      ? countSamples(data, layout.name, samples)
      : 0;
  if (found(table) > 0 || found(numbered) === 0) return table;
  warn(`The first column of ${path} is taken for row numbers. Give it a header, or remove them, to be sure.`);
  return numbered;
}

/** Finds the columns of a pedigree, by its header or else by their places, and says what it had to guess. */
export function findPedigreeTable(
  path: string,
  all: readonly Row[],
  sampleNames: readonly string[],
  warn: Warn,
): PedigreeTable {
  const samples = new Set(sampleNames);
  const rows = all.filter((row) => !isComment(row));
  // Samples may be named Proband, Dad and Mum.
  const isOnlyMention = (row: Row) =>
    row.cells.every((cell) => samples.has(cell)) &&
    !rows.some((other) => other !== row && other.cells.includes(row.cells[0]));
  const isHeader = (row: Row) =>
    namesParents(row) &&
    !isOnlyMention(row) &&
    (isComment(row)
      ? layoutOfHeader(row).name >= 0 || row.cells.length === rows.at(-1)?.cells.length
      : layoutOfHeader(row).name >= 0 || !row.cells.some((cell) => samples.has(cell)));
  const header = all.slice(0, 10).find(isHeader);
  if (header) {
    const data = rows.filter(({ line }) => line > header.line);
    return headedTable(path, header, data, samples, warn);
  }
  const columns = usualWidth(rows);
  const [first, second] = rows;
  const hasTitle =
    rows.length > 1 &&
    !isMadeUpHeader(first) &&
    first.cells.length < columns &&
    first.cells.every((cell) => parentName(cell)) &&
    (first.cells.length === 1 || columns > 3) &&
    columns <= second.cells.length &&
    !(first.cells.length + 1 === second.cells.length && countsRows(rows.slice(1)));
  if (hasTitle) warn(`Line ${first.line} of ${path} is taken for a title: ${quote(first.cells.join(' '))}.`);
  return rows.length === 0
    ? tableByPlace(rows)
    : unheadedTable(path, rows.slice(Number(hasTitle)), samples, warn);
}
