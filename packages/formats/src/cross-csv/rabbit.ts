import { counted, WeftError } from '@weft/core';
import { checkMatrixSize, emptyCalls, packCall, type SampleRow } from '../genotypes/matrix.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { lineError, quote } from '../text/errors.ts';
import { parseContig, parseDecimal } from '../text/numbers.ts';
import { detectDialect, rowBatches, type Row } from '../text/table.ts';
import { crossSource, placeAt, type CrossMarkers, type CrossOptions } from './markers.ts';

/** The founder count, the markers, their chromosomes and their centimorgans. */
const HEADER_ROWS = 4;

const ALLELES = Object.entries({ 1: 0, 2: 1, N: -1 });
/** One character is an inbred founder or a male on X, and reads as a homozygote. */
const CALLS = new Map(
  ALLELES.flatMap(([a, first]) => [
    [a, packCall(first, first)] as const,
    ...ALLELES.map(([b, last]) => [a + b, packCall(first, last)] as const),
  ]),
);
const MISSING = new Set(['', 'NA', '-']);

/** Whether a line is the first of RABBIT's genotypes. */
export const isRabbitStart = (line: string) => /^\W*(n|#)founders?"?[\s,;|]+"?\d+\W*$/i.test(line);

function parseMarkers(
  path: string,
  [, ids, contigs, positions]: readonly Row[],
  { map, mapUnit }: CrossOptions,
): CrossMarkers {
  const names = ids.cells.slice(1);
  const short = [contigs, positions].find(({ cells }) => cells.length !== ids.cells.length);
  if (short)
    throw lineError(path, short.line, `give a cell for each of the ${counted(names.length, 'marker')}.`);
  const places = names.map((name, i) => {
    const [contig, text] = [contigs.cells[i + 1], positions.cells[i + 1]];
    if (contig === 'NA' || text === 'NA') return undefined;
    const centimorgans = parseDecimal(text);
    if (contig === '')
      throw lineError(path, contigs.line, `marker ${quote(name)} has no chromosome. Give one, or NA.`);
    if (Number.isNaN(centimorgans)) {
      throw lineError(
        path,
        positions.line,
        `${quote(text)} of marker ${quote(name)} is not a number of cM. Correct it.`,
      );
    }
    return placeAt(parseContig(contig), centimorgans, map === undefined ? mapUnit : undefined);
  });
  return { names, places };
}

function parseSample(
  path: string,
  { line, cells, width }: Row,
  names: readonly string[],
  isFounder: boolean,
): SampleRow {
  const neverGenotyped = isFounder && cells.length === 1;
  if (cells.length > names.length + 1 || (width <= names.length && !neverGenotyped)) {
    throw lineError(
      path,
      line,
      `there are ${counted(cells.length - 1, 'cell')} for ${counted(names.length, 'marker')}. The file may be cut short.`,
    );
  }
  const calls = emptyCalls(names.length);
  let depths: Uint16Array | undefined;
  for (let marker = 0; marker < cells.length - 1; marker++) {
    const cell = cells[marker + 1];
    const call = CALLS.get(cell) ?? CALLS.get(cell.toUpperCase());
    if (call !== undefined) calls[marker] = call;
    else if (/^\d+\|\d+$/.test(cell)) {
      depths ??= new Uint16Array(2 * names.length);
      depths[2 * marker] = Math.min(0xffff, parseInt(cell));
      depths[2 * marker + 1] = Math.min(0xffff, Number(cell.slice(cell.indexOf('|') + 1)));
    } else if (!MISSING.has(cell)) {
      throw lineError(
        path,
        line,
        `${quote(cell)} at marker ${quote(names[marker])} is not a genotype. Write two of 1, 2 and N, or depths such as 3|0.`,
      );
    }
  }
  return { calls, depths };
}

/** Opens RABBIT's genotype CSV: markers in columns, founders before offspring, cells as calls or depths. */
export async function openRabbit(path: string, options: CrossOptions): Promise<GenotypeSource> {
  const header: Row[] = [];
  const samples: string[] = [];
  const rows: SampleRow[] = [];
  let markers: CrossMarkers | undefined;
  let founders = NaN;
  const dialect = await detectDialect(path, { minColumns: 2, header: /^\W*founder/i });
  for await (const batch of rowBatches(dialect, options.warn)) {
    for (const row of batch) {
      if (markers) {
        checkMatrixSize(path, (rows.length + 1) * markers.names.length);
        rows.push(parseSample(path, row, markers.names, samples.length < founders));
        samples.push(row.cells[0]);
      } else if (header.length > 0 || isRabbitStart(row.cells.join())) {
        if (header.push(row) === HEADER_ROWS) markers = parseMarkers(path, header, options);
        founders = Number(header[0].cells[1]);
      }
    }
  }
  if (!markers || !(samples.length > founders)) {
    throw new WeftError(
      `${path} ends before its offspring. After four rows of header it needs the founders, then the offspring.`,
    );
  }
  checkSampleNames(path, samples);
  return {
    ...crossSource(path, markers, rows, options),
    files: [path],
    format: 'RABBIT CSV',
    samples,
    founders: samples.slice(0, founders),
  };
}
