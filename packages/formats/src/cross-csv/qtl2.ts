import { UsageError, type Warn } from '@weft/core';
import type { GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { alignRows, readCodeTable, recode, transpose, type CodeTable } from './code-table.ts';
import { givenMaps, isMapped, placeByName } from './marker-maps.ts';
import { crossSource, type CrossMarkers, type CrossOptions } from './markers.ts';
import { interpretCodes } from './qtl2-codes.ts';

type IsMarker = (name: string) => boolean;

/** The table with a row for each sample. Its markers are on the side that names more of them, or as `stated`. */
export function bySample(table: CodeTable, isMarker: IsMarker, stated = false): CodeTable {
  const share = (names: readonly string[]) => names.filter(isMarker).length / names.length;
  const [inRows, inColumns] = [share(table.rowNames), share(table.columnNames)];
  return (inRows === inColumns ? stated : inRows > inColumns) ? transpose(table) : table;
}

/** Reads one file whose codes nothing explains, with a row for each sample and its cells as packed calls. */
export async function readCalls(path: string, isMarker: IsMarker, warn: Warn): Promise<CodeTable> {
  const table = await readCodeTable(path, {}, warn);
  recode(table.rows, interpretCodes(path, table.codes).calls);
  return bySample(table, isMarker);
}

interface CrossTables extends Pick<GenotypeSource, 'sexes' | 'xContigs'> {
  readonly offspring: CodeTable;
  readonly founders?: CodeTable;
}

/** The source of some offspring's calls, with their founders as the first samples. */
export function sourceOfCalls(
  path: string,
  markers: CrossMarkers,
  { offspring, founders, sexes, xContigs }: CrossTables,
  options: CrossOptions,
): Omit<GenotypeSource, 'files' | 'format'> {
  const samples = [...(founders?.rowNames ?? []), ...offspring.rowNames];
  checkSampleNames(path, samples);
  const rows = [...(founders ? alignRows(founders, markers.names) : []), ...offspring.rows];
  return {
    ...crossSource(
      path,
      markers,
      rows.map((calls) => ({ calls, isDominant: true })),
      options,
    ),
    samples,
    ...(founders && { founders: founders.rowNames }),
    // A founder stands for a line, which has two X chromosomes.
    ...(sexes?.size && {
      sexes: new Map([...(founders?.rowNames ?? []).map((name) => [name, 'female'] as const), ...sexes]),
    }),
    xContigs,
  };
}

/** Opens R/qtl2's genotype CSV, with samples in rows or in columns. */
export async function openQtl2(path: string, options: CrossOptions): Promise<GenotypeSource> {
  const { map, founderGenotypes, warn } = options;
  const maps = await givenMaps(options);
  if (!maps.genetic && !maps.physical) {
    throw new UsageError(
      `${path} looks like R/qtl2's genotypes, which need their genetic map. Give --map a CSV with the columns marker, chr and pos (in cM, or in the unit of --map-unit), or give their control file in their place.`,
    );
  }
  const isMarker = (name: string) => isMapped(maps, name);
  const offspring = await readCalls(path, isMarker, warn);
  const markers = placeByName(path, offspring.columnNames, maps, options);
  const founders =
    founderGenotypes === undefined ? undefined : await readCalls(founderGenotypes, isMarker, warn);
  return {
    ...sourceOfCalls(path, markers, { offspring, founders }, options),
    files: [path, map, founderGenotypes].filter((file) => file !== undefined),
    format: 'R/qtl2 CSV',
  };
}
