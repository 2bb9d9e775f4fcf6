import { sum, WeftError } from '@weft/core';
import { recode, type CodeTable } from '../cross-csv/code-table.ts';
import {
  checkFemales,
  codedParents,
  countGenotypes,
  settleMales,
  splitColumns,
} from '../cross-csv/inheritance.ts';
import { givenMaps, isMapped, placeByName, type MarkerMaps } from '../cross-csv/marker-maps.ts';
import type { CrossOptions } from '../cross-csv/markers.ts';
import { BOTH, SECOND } from '../cross-csv/qtl2-codes.ts';
import { readCalls, sourceOfCalls } from '../cross-csv/qtl2.ts';
import { rqtlSex } from '../cross-csv/rqtl.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { isPhysical } from '../map/units.ts';
import { listNames } from '../text/errors.ts';
import { isZip } from '../zip/index.ts';
import { readSection } from './calls.ts';
import { isControlFile, readControl } from './control.ts';
import { diskFolder, zipFolder, type Folder } from './folder.ts';
import { readCovariate, readMarkerMap, type Reading } from './sheets.ts';

/** The cross types whose codes stand for two founders, and so need no founders' genotypes. */
const TWO_WAY = /^(bc|f2|ail|riself|risib|dh|haploid)$/;
/** Those that have two genotypes, which R/qtl2 numbers 1 and 2. */
const TWO_HOMOZYGOTES = /^(riself|risib|dh|haploid)$/;
/** Those whose `cross_info` starts with the number of generations. */
const BY_GENERATION = /^(do|hs|ail3?|dh6|gen[ar]il\d+)$/;
/** Those that have no sexes. */
const SELFED = /^(riself\d*|dh6?|haploid|magic19)$/;

/** The control file's maps; one that the user gave replaces that of its kind. */
async function mapsOf(reading: Reading, options: CrossOptions): Promise<MarkerMaps> {
  const { gmap, pmap } = reading.control.tables;
  const given = await givenMaps(options);
  const unit = options.map === undefined ? options.mapUnit : undefined;
  const isPmapUnit = unit !== undefined && isPhysical(unit) && pmap.files.length > 0;
  const first = await readMarkerMap(reading, gmap, isPmapUnit ? 'cM' : (unit ?? 'cM'));
  const second = await readMarkerMap(reading, pmap, isPmapUnit ? unit : 'Mb');
  const own =
    unit && isPhysical(unit) && !isPmapUnit ? { physical: first } : { genetic: first, physical: second };
  const maps = { ...own, ...given };
  if (maps.genetic ?? maps.physical) return maps;
  throw new WeftError(`${reading.control.path} names no map. Give it a gmap or a pmap, or give --map.`);
}

async function sexesOf(reading: Reading): Promise<Map<string, string>> {
  const values = await readCovariate(reading, reading.control.sex);
  const odd = [...new Set(values.values())].filter((value) => !rqtlSex(value));
  if (odd.length > 0) {
    throw new WeftError(
      `${reading.control.path} does not say which sex ${listNames(odd)} is. List each code under sex, as female or male.`,
    );
  }
  return new Map([...values].map(([name, value]) => [name, rqtlSex(value) ?? '']));
}

/** The cross type as a design, with the offspring's mean generation if it depends on that. */
async function designOf(reading: Reading, { rowNames }: CodeTable): Promise<string | undefined> {
  const { crossType, crossInfo, path } = reading.control;
  if (!BY_GENERATION.test(crossType ?? '')) return crossType;
  const values = await readCovariate(reading, crossInfo);
  const generations = rowNames.flatMap((name) => values.get(name) ?? []);
  const odd = generations.find((text) => !(Number(text) >= 1));
  if (odd !== undefined)
    throw new WeftError(
      `The cross_info of ${path} has ${listNames([odd])} for a number of generations. Correct it.`,
    );
  if (generations.length === 0) return crossType;
  return `${crossType}-gen${Math.round(sum(generations.map(Number)) / generations.length)}`;
}

async function readCross(path: string, folder: Folder, options: CrossOptions): Promise<GenotypeSource> {
  const { map, founderGenotypes, warn } = options;
  const control = await readControl(folder.control, warn);
  const reading = { control, folder, warn };
  const { crossType = '', tables } = control;
  const maps = await mapsOf(reading, options);
  const isMarker = (name: string) => isMapped(maps, name);
  const offspring = await readSection(reading, tables.geno, isMarker);
  const markers = placeByName(path, offspring.columnNames, maps, options);
  let founders: CodeTable | undefined;
  if (founderGenotypes !== undefined) founders = await readCalls(founderGenotypes, isMarker, warn);
  else if (tables.founder_geno.files.length > 0)
    founders = await readSection(reading, tables.founder_geno, isMarker);

  if (TWO_HOMOZYGOTES.test(crossType) && !offspring.rows.some((row) => row.includes(SECOND))) {
    const asInbred = Array.from({ length: 256 }, (_, call) => (call === BOTH ? SECOND : call));
    recode([...offspring.rows, ...(founders?.rows ?? [])], asInbred);
  }
  const isTwoWay = TWO_WAY.test(crossType);
  const xContigs = SELFED.test(crossType) ? [] : control.xContigs;
  const { x, autosomal } = splitColumns(markers, xContigs);
  const sexes = SELFED.test(crossType) ? new Map<string, string>() : await sexesOf(reading);
  settleMales(path, offspring, x, { sexes, isTwoWay }, warn);
  if (crossType === 'f2' && x.length > 0) {
    const directions = await readCovariate(reading, control.crossInfo);
    const grandmothers = new Map([...directions].map(([name, value]) => [name, Number(value)]));
    checkFemales(path, offspring, x, { sexes, grandmothers }, warn);
  }
  const letters = control.alleles.length === 2 ? control.alleles : ['A', 'B'];
  const design = await designOf(reading, offspring);
  return {
    ...sourceOfCalls(path, markers, { offspring, founders, sexes, xContigs }, options),
    files: [...folder.files, map, founderGenotypes].filter((file) => file !== undefined),
    format: 'R/qtl2 control file',
    cross: {
      design,
      ...(isTwoWay && { parents: codedParents(letters, countGenotypes(offspring.rows, autosomal)) }),
    },
  };
}

/** Opens an R/qtl2 cross by its control file or its zip; gives undefined for any other file. */
export async function openQtl2Control(
  path: string,
  options: CrossOptions,
): Promise<GenotypeSource | undefined> {
  const isPacked = await isZip(path);
  if (!isPacked && !(await isControlFile(path))) return undefined;
  const folder = isPacked ? await zipFolder(path) : diskFolder(path);
  try {
    return await readCross(path, folder, options);
  } finally {
    folder.close();
  }
}
