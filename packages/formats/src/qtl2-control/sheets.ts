// The small tables of a cross: its maps and its covariates.
import { counted, WeftError, type Warn } from '@weft/core';
import { isName } from '../cross-csv/code-table.ts';
import type { MarkerMap } from '../cross-csv/marker-maps.ts';
import { placeAt, type Place } from '../cross-csv/markers.ts';
import type { MapUnit } from '../map/genetic-map.ts';
import { BASES_IN } from '../map/units.ts';
import { CONTIG_HEADING, MARKER_HEADING } from '../sites/site-layout.ts';
import { lineError, listNames, quote } from '../text/errors.ts';
import { alignHeader, column, withoutRowName, withoutTitle } from '../text/headers.ts';
import { MAX_POSITION, parseContig, parseDecimal } from '../text/numbers.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';
import type { Control, Covariate, Section } from './control.ts';
import type { Folder } from './folder.ts';

/** What reading the files of a cross needs. */
export interface Reading {
  readonly control: Control;
  readonly folder: Folder;
  readonly warn: Warn;
}

/** A table whose rows start with their names. */
interface Sheet {
  readonly path: string;
  readonly headings: readonly string[];
  readonly rows: readonly Row[];
}

async function readSheet({ control, folder }: Reading, name: string, transposed: boolean): Promise<Sheet> {
  const path = await folder.pathOf(name);
  const [given, ...data] = withoutTitle(await readTable(path, { ...control.dialect, minColumns: 2 }));
  if (data.length === 0) throw new WeftError(`${path} has no rows under its header. Copy or make it again.`);
  let all = [alignHeader(given, data), ...data];
  const short = data.find(({ width }) => width < all[0].cells.length);
  if (short) {
    const problem = `there are ${counted(short.width, 'cell')}, but the header has ${all[0].cells.length}.`;
    throw lineError(path, short.line, `${problem} The file may be cut short.`);
  }
  const [corner, second = ''] = all[0].cells;
  if (corner === '' && isName(second)) all = all.map(withoutRowName);
  const { line } = data[data.length - 1];
  const [header, ...rows] = transposed
    ? all[0].cells.map((_, i) => ({ line, cells: column(all, i), width: all.length }))
    : all;
  return { path, headings: header.cells, rows };
}

/** The columns of a map's marker, chromosome and position. R/qtl2 defines them in that order, whatever their headings. */
function mapColumns(path: string, headings: readonly string[]): number[] {
  if (headings.length < 3)
    throw new WeftError(`${path} has the columns ${listNames(headings)}. Give marker, chr and pos.`);
  const marker = Math.max(0, findColumn(headings.slice(0, 3), MARKER_HEADING));
  const others = [0, 1, 2].filter((index) => index !== marker);
  return [marker, ...(findColumn(headings, CONTIG_HEADING) === others[1] ? others.reverse() : others)];
}

/** Reads a genetic or a physical map. */
export async function readMarkerMap(
  reading: Reading,
  { files, transposed }: Section,
  unit: MapUnit,
): Promise<MarkerMap | undefined> {
  const { missing } = reading.control;
  const values = new Map<string, { contig: string; value: number }>();
  const paths: string[] = [];
  for (const file of files) {
    const { path, headings, rows } = await readSheet(reading, file, transposed);
    paths.push(path);
    const columns = mapColumns(path, headings);
    for (const { line, cells } of rows) {
      const [name, contig, text] = columns.map((index) => cells[index] ?? '');
      if (missing.includes(contig) || missing.includes(text)) continue;
      const value = parseDecimal(text);
      if (Number.isNaN(value))
        throw lineError(
          path,
          line,
          `${quote(text)} of marker ${quote(name)} is not a position. Correct it, or write NA.`,
        );
      if (values.has(name)) throw lineError(path, line, `marker ${quote(name)} is listed twice. Remove one.`);
      values.set(name, { contig: parseContig(contig), value });
    }
  }
  if (files.length === 0) return undefined;
  const numbers = Array.from(values.values(), ({ value }) => value);
  const areBases =
    unit === 'Mb' &&
    numbers.every(Number.isInteger) &&
    numbers.some((value) => value * BASES_IN.Mb > MAX_POSITION);
  if (areBases)
    reading.warn(`The positions of ${paths[0]} are too large for Mb, and are read as base pairs.`);
  const markers = new Map<string, Place>();
  for (const [name, { contig, value }] of values)
    markers.set(name, placeAt(contig, value, areBases ? 'bp' : unit));
  return { path: paths[0], markers };
}

/** Each individual's value in the first column of `sex` or `cross_info`, decoded; missing ones are left out. */
export async function readCovariate(
  reading: Reading,
  covariate: Covariate | undefined,
): Promise<Map<string, string>> {
  const { control } = reading;
  const values = new Map<string, string>();
  if (!covariate) return values;
  const { file, columns, codes } = covariate;
  const isOwn = file !== undefined && columns.length === 0;
  const { files, transposed } = isOwn ? { files: [file], transposed: false } : control.tables.covar;
  let isFound = false;
  for (const name of files) {
    const { headings, rows } = await readSheet(reading, name, transposed);
    const index = isOwn ? 1 : headings.indexOf(columns[0], 1);
    if (index < 0) continue;
    isFound = true;
    for (const { cells } of rows) {
      const cell = cells[index] ?? '';
      if (!control.missing.includes(cell)) values.set(cells[0], codes.get(cell) ?? cell);
    }
  }
  if (isFound) return values;
  throw new WeftError(
    `${control.path} names the covariate ${quote(columns[0] ?? '')}, which no file of its covar has. Correct the name.`,
  );
}
