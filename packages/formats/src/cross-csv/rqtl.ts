import type { Warn } from '@weft/core';
import type { GenotypeSource } from '../genotypes/source.ts';
import { listNames, quote } from '../text/errors.ts';
import { areDistinct } from '../text/headers.ts';
import { MAX_POSITION } from '../text/numbers.ts';
import { detectDialect, findColumn, readTable } from '../text/table.ts';
import { recode } from './code-table.ts';
import {
  checkFemales,
  codedParents,
  countGenotypes,
  guessDesign,
  settleMales,
  splitColumns,
} from './inheritance.ts';
import { givenMaps, placeByName } from './marker-maps.ts';
import { placeAt, type CrossMarkers, type CrossOptions } from './markers.ts';
import { interpretCodes, MISSING_CODES } from './qtl2-codes.ts';
import { readCalls, sourceOfCalls } from './qtl2.ts';
import { readRqtlTable, rqtlOrientation, type RqtlTable } from './rqtl-layout.ts';

/** Where markers have only an order. A fitted map starts from 1 cM for this. */
const EVEN_SPACING = 1e6;
const OTHER_ID =
  /^((sample|individual|indiv|ind|line|animal|mouse|plant|strain|ril)(id|name|num|number|no)?|iid|name)$/;

/** R/qtl's numbers for the sexes are not PLINK's. */
export const rqtlSex = (cell: string) =>
  /^(0(\.0)?|f|female)$/i.test(cell) ? 'female' : /^(1(\.0)?|m|male)$/i.test(cell) ? 'male' : undefined;

function phenotype({ phenotypes }: RqtlTable, heading: RegExp) {
  const index = findColumn(
    phenotypes.map(({ name }) => name),
    heading,
  );
  return index < 0 ? undefined : phenotypes[index];
}

function namesOf(path: string, table: RqtlTable, warn: Warn): readonly string[] {
  const id = phenotype(table, /^id$/);
  if (id) return id.values;
  const other = phenotype(table, OTHER_ID);
  const isUsable = other && areDistinct(other.values) && other.values.every(Boolean);
  const named = isUsable ? `named by ${quote(other.name)}` : 'numbered from 1';
  warn(`${path} has no column id, so its individuals are ${named}.`);
  return isUsable ? other.values : table.rows.map((_, i) => String(i + 1));
}

function sexesOf(path: string, table: RqtlTable, names: readonly string[], warn: Warn): Map<string, string> {
  const cells = phenotype(table, /^sex$/)?.values ?? [];
  const odd = [...new Set(cells)].filter((cell) => !rqtlSex(cell) && !MISSING_CODES.includes(cell));
  if (odd.length > 0) {
    warn(
      `The sexes of ${path} are not used, as some are ${listNames(odd)}. Write 0 or F, and 1 or M; or give --sexes.`,
    );
    return new Map();
  }
  return new Map(
    cells.flatMap((cell, i) => {
      const sex = rqtlSex(cell);
      return sex ? [[names[i], sex] as const] : [];
    }),
  );
}

async function markersOf(path: string, { markers }: RqtlTable, options: CrossOptions): Promise<CrossMarkers> {
  const names = markers.map(({ name }) => name);
  const maps = await givenMaps(options);
  if (maps.genetic) return placeByName(path, names, maps, options);
  const unit = options.map === undefined ? options.mapUnit : undefined;
  const own = markers.map(({ contig, position = NaN }) =>
    Number.isNaN(position) ? undefined : placeAt(contig, position, unit),
  );
  const hasPositions = own.some(Boolean);
  if (maps.physical) {
    const linked = new Map(own.flatMap((place, i) => (place ? [[names[i], place] as const] : [])));
    return placeByName(
      path,
      names,
      { ...maps, ...(hasPositions && { genetic: { path, markers: linked } }) },
      options,
    );
  }
  if (hasPositions) return { names, places: own };
  const spacing = Math.min(EVEN_SPACING, Math.floor(MAX_POSITION / markers.length));
  const counts = new Map<string, number>();
  const places = markers.map(({ contig, position }) => {
    counts.set(contig, (counts.get(contig) ?? 0) + 1);
    return position === undefined ? { contig, position: spacing * (counts.get(contig) ?? 1) } : undefined;
  });
  return { names, places, isOrderOnly: true };
}

/** Opens R/qtl's `csv` or `csvr` file, or the genotypes of `csvs` or `csvsr`; gives undefined for another table. */
export async function openRqtl(path: string, options: CrossOptions): Promise<GenotypeSource | undefined> {
  const { map, founderGenotypes, warn } = options;
  const dialect = await detectDialect(path, { minColumns: 2 });
  const start = await readTable(path, dialect, 6);
  if (!rqtlOrientation(start)) return undefined;
  const table = await readRqtlTable(dialect, start, warn);
  const { calls, letters } = interpretCodes(path, table.codes);
  recode(table.rows, calls);
  if (
    table.codes
      .filter((code) => /^\d$/.test(code))
      .sort()
      .join() === '1,2'
  )
    warn(
      `${path} has only the codes 1 and 2, and 2 is read as the heterozygote. For inbred lines, write A and B.`,
    );
  const markers = await markersOf(path, table, options);
  const offspring = { rowNames: namesOf(path, table, warn), columnNames: markers.names, rows: table.rows };
  const known = new Set(markers.names);
  const founders =
    founderGenotypes === undefined
      ? undefined
      : await readCalls(founderGenotypes, (name) => known.has(name), warn);

  const xContigs = ['X', 'x'].filter((name) => markers.places.some((place) => place?.contig === name));
  const { x, autosomal } = splitColumns(markers, xContigs);
  const sexes = x.length > 0 ? sexesOf(path, table, offspring.rowNames, warn) : new Map<string, string>();
  const directions = phenotype(table, /^pgm$/)?.values ?? [];
  const grandmothers = new Map(directions.map((cell, i) => [offspring.rowNames[i], parseInt(cell)]));
  settleMales(path, offspring, x, { sexes, isTwoWay: true }, warn);
  checkFemales(path, offspring, x, { sexes, grandmothers }, warn);
  const counts = countGenotypes(table.rows, autosomal);
  return {
    ...sourceOfCalls(path, markers, { offspring, founders, sexes, xContigs }, options),
    files: [path, map, founderGenotypes].filter((file) => file !== undefined),
    format: 'R/qtl CSV',
    cross: { ...guessDesign(counts), parents: codedParents(letters, counts) },
  };
}
