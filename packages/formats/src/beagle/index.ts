// The genotype likelihoods that ANGSD writes with -doGlf 2, in the layout of Beagle 3.
import { WeftError } from '@weft/core';
import type { AllelePair, Cells } from '../genotypes/cells.ts';
import type { GenotypeRecord, GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import { decodeText } from '../text/encoding.ts';
import { lineError, listNames, quote } from '../text/errors.ts';
import { MAX_POSITION, parseDecimal } from '../text/numbers.ts';
import { findColumn } from '../text/table.ts';
import {
  cellEnd,
  leadingCells,
  openWideTable,
  wideRows,
  type WideRow,
  type WideTable,
} from '../text/wide-table.ts';

const FIXED_COLUMNS = 3;
/** A contig may hold underscores and digits, so the position is the last number. Other programs write a colon. */
const MARKER = /^(\S+)[_:](\d+)(?:[_:][ACGT][_:/][ACGT])?$/;
/** ANGSD writes six decimals, so 0 stands for anything below this share. */
const LEAST_SHARE = 5e-7;
/** Thirds that were rounded to add up to 1 differ by less. */
const FLAT = 0.004;
/** A genotype with this share of the likelihood is also a call, for the uses that need one. */
const CALLED_SHARE = 0.99;
const GL_LINE = '##FORMAT=<ID=GL,Number=G,Type=Float,Description="Genotype likelihoods, as log10">';

function isHeader([marker = '', first = '', second = '']: readonly string[]): boolean {
  const is = (heading: string, name: RegExp) => findColumn([heading], name) === 0;
  return (
    is(marker, /^marker(id|name)?$/) &&
    is(first, /^(allele[1a]|major)$/) &&
    is(second, /^(allele(1?2|b)|minor)$/)
  );
}

/** A sample's name stands thrice. R and pandas number the repeats, and some scripts add the genotype. */
function samplesOf({ dialect: { path }, headings, headerLine }: WideTable): string[] {
  const samples: string[] = [];
  for (let at = FIXED_COLUMNS; at < headings.length; at += 3) {
    const three = headings.slice(at, at + 3);
    const stems = three.map((name) => name.replace(/[._](\d|[AaBb]{2}|[012]{2})$/, ''));
    const name = [three[0], stems[0]].find((own) =>
      three.every((each, i) => each === own || stems[i] === own),
    );
    if (three.length < 3 || name === undefined)
      throw lineError(
        path,
        headerLine,
        `the columns ${listNames(three)} are not one sample's three likelihoods. Name each sample three times.`,
      );
    samples.push(name);
  }
  if (samples.length === 0) throw new WeftError(`${path} has no samples. Copy or make it again.`);
  checkSampleNames(path, samples);
  return samples;
}

/** The number that some bytes spell, with a fast way for plain decimals. */
function numberAt(bytes: Buffer, from: number, to: number): number {
  let digits = 0;
  let scale = 0;
  for (let i = from; i < to; i++) {
    const digit = bytes[i] - 0x30;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      scale *= 10;
    } else if (bytes[i] === 0x2e && scale === 0) scale = 1;
    else return parseDecimal(decodeText(bytes, from, to));
  }
  return to - from > Number(scale > 0) ? digits / (scale || 1) : NaN;
}

const likelihoods = new Float64Array(3);

/** Gives `visit` the log10 likelihoods and the call (or -1) of each sample that has data. */
function visitSamples(
  path: string,
  row: WideRow,
  start: number,
  visit: (sample: number, logs: Float64Array, call: number) => void,
): void {
  for (let sample = 0, from = start; from <= row.bytes.length; sample++) {
    for (let genotype = 0; genotype < 3; genotype++) {
      const to = cellEnd(row, from);
      const value = (likelihoods[genotype] = numberAt(row.bytes, from, to));
      if (!(value >= 0 && value < Infinity)) {
        const text = decodeText(row.bytes, from, to);
        if (!/^(-?nan|NA|\.|)$/i.test(text))
          throw lineError(
            path,
            row.line,
            `${quote(text)} is not a likelihood. Write numbers from 0 to 1, and not their logarithms.`,
          );
      }
      from = to + 1;
    }
    const most = Math.max(likelihoods[0], likelihoods[1], likelihoods[2]);
    if (!(most - Math.min(likelihoods[0], likelihoods[1], likelihoods[2]) > FLAT * most)) continue;
    const total = likelihoods[0] + likelihoods[1] + likelihoods[2];
    const call = most >= CALLED_SHARE * total ? likelihoods.indexOf(most) : -1;
    for (let genotype = 0; genotype < 3; genotype++)
      likelihoods[genotype] = Math.log10((likelihoods[genotype] || LEAST_SHARE * total) / most);
    visit(sample, likelihoods, call);
  }
}

function recordOf(path: string, row: WideRow, samples: number): GenotypeRecord | undefined {
  const { cells: fixed, rest } = leadingCells(row, FIXED_COLUMNS);
  const [, contig, digits] = MARKER.exec(fixed[0]) ?? [];
  // Files that were joined repeat their header.
  if (!contig && isHeader(fixed)) return undefined;
  const position = Number(digits);
  if (!(position <= MAX_POSITION))
    throw lineError(
      path,
      row.line,
      `the marker ${quote(fixed[0])} gives no position. Write CONTIG_POSITION, up to ${MAX_POSITION}.`,
    );
  const alleles = fixed.slice(1).map((text) => {
    if (/^[0-4](\.0)?$/.test(text)) return 'ACGTN'[Number(text)];
    if (/^[ACGTN]+$/i.test(text)) return text.toUpperCase();
    throw lineError(
      path,
      row.line,
      `${quote(text)} is not an allele. Write A, C, G or T, or 0 to 3 for them.`,
    );
  });
  const decode = (cells: Cells, pair: AllelePair) => {
    const wantsLikelihoods = cells.fields.includes('GL');
    cells.reset(2, pair);
    visitSamples(path, row, rest, (sample, logs, call) => {
      if (call >= 0) cells.setCall(sample, call >> 1, Math.min(1, call), 2, false);
      if (wantsLikelihoods) cells.setNumbers(sample, 'GL', logs, 3);
    });
  };
  const vcfLine = () => {
    const columns = Array<string>(samples).fill('./.:.');
    visitSamples(path, row, rest, (sample, logs, call) => {
      columns[sample] =
        `${['0/0', '0/1', '1/1'][call] ?? './.'}:${Array.from(logs, (log) => Number(log.toFixed(3))).join()}`;
    });
    return Buffer.from(
      `${[contig, position, '.', ...alleles, '.', '.', '.', 'GT:GL', ...columns].join('\t')}\n`,
    );
  };
  return { contig, position, id: '.', alleles, decode, vcfLine };
}

/** Opens a beagle file of likelihoods; gives undefined for other text. */
export async function openBeagle(
  path: string,
  { region, warn }: ReadOptions,
): Promise<GenotypeSource | undefined> {
  const table = await openWideTable(
    path,
    { minColumns: FIXED_COLUMNS + 3, header: /^#marker\W+allele/i },
    isHeader,
  );
  if (!table) return undefined;
  const samples = samplesOf(table);
  async function* records(own: WideTable) {
    for await (const rows of wideRows(own, warn))
      yield rows.flatMap((row) => recordOf(path, row, samples.length) ?? []);
  }
  return {
    path,
    files: [path],
    format: 'beagle',
    samples,
    contigs: [],
    metaLines: [GL_LINE],
    records: () => withinRegion(records(table), region),
  };
}
