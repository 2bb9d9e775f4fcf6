import { UsageError, WeftError, type Warn } from '@weft/core';
import { packCall } from '../genotypes/matrix.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import type { MapMarker } from '../map/genetic-map.ts';
import { readGeneticMap } from '../map/reader.ts';
import type { ReadOptions } from '../sites/region.ts';
import { counted, lineError, listNames } from '../text/errors.ts';
import { detectDialect, rowBatches } from '../text/table.ts';
import { crossSource } from './markers.ts';
import { interpretCodes, MISSING_CODES } from './qtl2-codes.ts';

const MAX_CODES = 64;
const KNOWN_CODES =
  'Use A, H and B; 1, 2 and 3; 0, 1 and 2; or pairs of two letters; and - or NA for missing.';
const UNCALLED = packCall(-1, -1);

export interface Qtl2Options extends ReadOptions {
  /** R/qtl2's genetic map, which says where the markers of its genotypes are. Other formats ignore it. */
  readonly map?: string;
  /** The unit of that map's positions. */
  readonly mapUnit?: 'cM' | 'M' | 'Mb' | 'bp';
  /** R/qtl2's `founder_geno` file; its rows become the first samples. */
  readonly founderGenotypes?: string;
}

interface Table {
  readonly rowNames: readonly string[];
  readonly columnNames: readonly string[];
  readonly rows: readonly Uint8Array[];
}

/** Each cell becomes its number in `codes`, which grows with the codes that occur. */
async function readCodes(path: string, codes: Map<string, number>, warn: Warn): Promise<Table> {
  let columnNames: readonly string[] | undefined;
  const rowNames: string[] = [];
  const rows: Uint8Array[] = [];
  for await (const batch of rowBatches(await detectDialect(path, { minColumns: 2 }), warn)) {
    for (const { line, cells, width } of batch) {
      if (!columnNames) {
        // A row of one cell is a title.
        if (cells.length > 1) columnNames = cells.slice(1);
        continue;
      }
      if (cells.length > columnNames.length + 1 || width <= columnNames.length) {
        throw lineError(
          path,
          line,
          `there are ${counted(width, 'cell')}, but the header has ${columnNames.length + 1}. The file may be cut short.`,
        );
      }
      const row = new Uint8Array(columnNames.length);
      for (let i = 1; i < cells.length; i++) {
        const code = codes.get(cells[i]) ?? codes.size;
        if (code === codes.size) codes.set(cells[i], code);
        if (code > MAX_CODES)
          throw lineError(path, line, `there are too many kinds of genotype. ${KNOWN_CODES}`);
        row[i - 1] = code;
      }
      rowNames.push(cells[0]);
      rows.push(row);
    }
  }
  if (!columnNames || rows.length === 0)
    throw new WeftError(`${path} holds no genotypes. Copy or make it again.`);
  return { rowNames, columnNames, rows };
}

function transpose({ rowNames, columnNames, rows }: Table): Table {
  const columns = columnNames.map((_, i) => Uint8Array.from(rows, (row) => row[i]));
  return { rowNames: columnNames, columnNames: rowNames, rows: columns };
}

/** Reads one file, with a row for each sample and its cells as packed calls. */
async function readCalls(path: string, markers: ReadonlyMap<string, MapMarker>, warn: Warn): Promise<Table> {
  const codes = new Map([['', 0]]);
  const read = await readCodes(path, codes, warn);
  const mapped = (names: readonly string[]) =>
    names.filter((name) => markers.has(name)).length / names.length;
  const table = mapped(read.rowNames) > mapped(read.columnNames) ? transpose(read) : read;
  const names = [...codes.keys()].map((code) => code.toUpperCase());
  const used = names.filter((code) => !MISSING_CODES.includes(code));
  const meanings = interpretCodes(used);
  if (!meanings)
    throw new WeftError(
      `${path} has the genotype codes ${listNames(used, 12)}, which fit no known scheme. ${KNOWN_CODES}`,
    );
  const calls = names.map((code) => (used.includes(code) ? meanings[code] : UNCALLED));
  return { ...table, rows: table.rows.map((row) => row.map((code) => calls[code])) };
}

/** The rows of a table, with the given markers as columns. */
function alignRows({ columnNames, rows }: Table, names: readonly string[]): Uint8Array[] {
  const columns = new Map(columnNames.map((name, i) => [name, i]));
  return rows.map((row) => Uint8Array.from(names, (name) => row[columns.get(name) ?? -1] ?? UNCALLED));
}

/** Opens R/qtl2's genotype CSV, with samples in rows or in columns. */
export async function openQtl2(path: string, options: Qtl2Options): Promise<GenotypeSource> {
  const map = options.map === undefined ? undefined : await readGeneticMap(options.map);
  if (map?.by !== 'marker') {
    throw new UsageError(
      `${path} looks like R/qtl2's genotypes, which need their genetic map. Give --map a CSV with the columns marker, chr and pos (in cM).`,
    );
  }
  const offspring = await readCalls(path, map.markers, options.warn);
  const names = offspring.columnNames;
  const places = names.map((name) => map.markers.get(name));
  if (!places.some(Boolean)) {
    throw new WeftError(
      `${map.path} has none of the markers of ${path} (${listNames(names)}). Give the map of this cross.`,
    );
  }
  const { founderGenotypes } = options;
  const founders =
    founderGenotypes === undefined ? undefined : await readCalls(founderGenotypes, map.markers, options.warn);
  const samples = [...(founders?.rowNames ?? []), ...offspring.rowNames];
  checkSampleNames(path, samples);
  const rows = [...(founders ? alignRows(founders, names) : []), ...offspring.rows].map((calls) => ({
    calls,
  }));
  return {
    ...crossSource(path, { names, places }, rows, options),
    files: [path, map.path, ...(founderGenotypes === undefined ? [] : [founderGenotypes])],
    format: 'R/qtl2 CSV',
    samples,
    ...(founders && { founders: founders.rowNames }),
  };
}
