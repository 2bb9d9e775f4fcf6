import { counted, countOf, WeftError } from '@weft/core';
import { readCodeTable, recode, type CodeTable } from '../cross-csv/code-table.ts';
import { bySample } from '../cross-csv/qtl2.ts';
import { BOTH, FIRST, NOT_FIRST, NOT_SECOND, SECOND, UNCALLED } from '../cross-csv/qtl2-codes.ts';
import { checkMatrixSize } from '../genotypes/matrix.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { listNames, quote } from '../text/errors.ts';
import { readTextLines } from '../text/lines.ts';
import type { Section } from './control.ts';
import type { Reading } from './sheets.ts';

/** By R/qtl2's number for a genotype. */
const CALLS = [undefined, FIRST, BOTH, SECOND, NOT_SECOND, NOT_FIRST];
/** A few codes that the control file lacks are slips. More mean that it describes another file. */
const MOST_UNKNOWN = 0.1;

/** A comment such as `# nrow 284` is the only way to see that whole rows were lost. */
async function checkRowCount(path: string, rows: number, { warn }: Reading): Promise<void> {
  const lines = await readTextLines(path, 20);
  const stated = lines.map(({ text }) => /^\W\s*nrow\s+(\d+)/.exec(text)?.[1]).find(Boolean);
  if (stated !== undefined && Number(stated) !== rows)
    warn(`${path} says that it has ${stated} rows, but has ${rows}. Check that it was not cut short.`);
}

async function readFile(path: string, reading: Reading): Promise<CodeTable> {
  const { control, warn } = reading;
  const table = await readCodeTable(path, control.dialect, warn);
  await checkRowCount(path, table.rows.length, reading);
  const calls = table.codes.map((code) => {
    const number = control.genotypes.get(code);
    if (number === undefined || control.missing.includes(code)) return undefined;
    if (CALLS[number] !== undefined) return CALLS[number];
    throw new WeftError(
      `${control.path} gives the genotype ${quote(code)} a number that is not 1 to 5. Correct it.`,
    );
  });
  // R/qtl2 takes a code that it was not told of as missing.
  const isUnknown = table.codes.map(
    (code, i) => calls[i] === undefined && !control.missing.includes(code) && code !== '-',
  );
  if (isUnknown.includes(true)) {
    let [unknown, known] = [0, 0];
    for (const row of table.rows) {
      for (const code of row) {
        if (isUnknown[code]) unknown++;
        else if (calls[code] !== undefined) known++;
      }
    }
    const codes = listNames(table.codes.filter((_, i) => isUnknown[i]));
    const seen = `${path} has ${counted(unknown, 'cell')} with codes that ${control.path} does not list (${codes})`;
    const remedy = 'Add them to its genotypes or its na.strings.';
    if (unknown > MOST_UNKNOWN * (unknown + known))
      throw new WeftError(`${seen}, beside ${countOf(known)} calls. ${remedy}`);
    warn(`${seen}, which are taken as missing. ${remedy}`);
  }
  recode(
    table.rows,
    calls.map((call) => call ?? UNCALLED),
  );
  return table;
}

/** Joins tables by the names of their samples and markers. */
function joinTables(path: string, tables: readonly CodeTable[]): CodeTable {
  const indexOf = (names: readonly string[]) => new Map([...new Set(names)].map((name, i) => [name, i]));
  const samples = indexOf(tables.flatMap(({ rowNames }) => rowNames));
  const markers = indexOf(tables.flatMap(({ columnNames }) => columnNames));
  checkMatrixSize(path, samples.size * markers.size);
  const rows = Array.from(samples, () => new Uint8Array(markers.size).fill(UNCALLED));
  for (const { rowNames, columnNames, rows: own } of tables) {
    const columns = columnNames.map((name) => markers.get(name) ?? 0);
    own.forEach((calls, r) => {
      const row = rows[samples.get(rowNames[r]) ?? 0];
      calls.forEach((call, c) => {
        if (call === UNCALLED) return;
        if (row[columns[c]] !== UNCALLED && row[columns[c]] !== call) {
          throw new WeftError(
            `The files of ${path} give ${quote(rowNames[r])} two genotypes at ${quote(columnNames[c])}. Remove one.`,
          );
        }
        row[columns[c]] = call;
      });
    });
  }
  return { rowNames: [...samples.keys()], columnNames: [...markers.keys()], rows };
}

/** The calls in the files of `geno` or `founder_geno`, with a row for each sample. */
export async function readSection(
  reading: Reading,
  { files, transposed }: Section,
  isMarker: (name: string) => boolean,
): Promise<CodeTable> {
  const tables: CodeTable[] = [];
  let cells = 0;
  for (const file of files) {
    const path = await reading.folder.pathOf(file);
    const table = bySample(await readFile(path, reading), isMarker, transposed);
    checkSampleNames(path, table.rowNames);
    checkMatrixSize(reading.control.path, (cells += table.rows.length * table.columnNames.length));
    tables.push(table);
  }
  return tables.length === 1 ? tables[0] : joinTables(reading.control.path, tables);
}
