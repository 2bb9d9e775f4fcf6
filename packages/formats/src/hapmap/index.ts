// The HapMap table of TASSEL and GAPIT: eleven columns on each site, then a column for each sample.
import { counted, range, WeftError } from '@weft/core';
import type { AllelePair, Cells } from '../genotypes/cells.ts';
import type { GenotypeRecord, GenotypeSource } from '../genotypes/source.ts';
import { checkSampleNames } from '../lists/sample-names.ts';
import { withinRegion, type ReadOptions } from '../sites/region.ts';
import { CONTIG_HEADING } from '../sites/site-layout.ts';
import { decodeText } from '../text/encoding.ts';
import { lineError, quote } from '../text/errors.ts';
import { NOT_A_POSITION, parseContig, parsePosition } from '../text/numbers.ts';
import { findColumn } from '../text/table.ts';
import {
  cellEnd,
  leadingCells,
  openWideTable,
  wideRows,
  type WideRow,
  type WideTable,
} from '../text/wide-table.ts';
import { ALLELES, BASES, cellCode, GAP, INVALID, NONE, UNGAPPED } from './codes.ts';

const SITE_HEADINGS = [
  /^(x?rs(id)?|snp(id|name)?|marker)$/,
  /^(snp)?alleles?$/,
  CONTIG_HEADING,
  /^pos(ition)?$/,
];
const OTHER_HEADING = /^(strand|assembly|genomebuild|center|centre|(prot|assay|panel)(lsid)?|qccode)$/;
const USUAL_COLUMNS = 11;

const isHeader = (headings: readonly string[]) =>
  SITE_HEADINGS.every((name, i) => findColumn([headings[i] ?? ''], name) === 0);

/** The number of columns before the samples. Scripts leave out some of the seven that nothing reads. */
function fixedColumns(headings: readonly string[]): number {
  const known = headings
    .slice(0, USUAL_COLUMNS)
    .findLastIndex((heading) => findColumn([heading], OTHER_HEADING) === 0);
  return Math.max(SITE_HEADINGS.length, known + 1);
}

/** The site's alleles, as indices into `ALLELES`: those listed, in order, then the others by frequency. */
function allelesOf(listing: string, counts: Uint32Array): number[] {
  const names = listing.toUpperCase().split(/[/,|]/);
  const listed = [
    ...new Set(names.filter((name) => name.length === 1).map((name) => ALLELES.indexOf(name))),
  ].filter((allele) => allele >= 0);
  const unlisted = range(0, ALLELES.length).filter(
    (allele) => counts[allele] > 0 && !listed.includes(allele),
  );
  // Other programs write - for a missing call.
  const all = [
    ...listed,
    ...unlisted.filter((allele) => allele !== GAP).sort((a, b) => counts[b] - counts[a]),
  ];
  const seen = all.filter((allele) => counts[allele] > 0);
  const bases = seen.filter((allele) => allele < BASES);
  if (all.length <= 2) return all;
  if (bases.length >= 2) return bases;
  // The column may be that of a larger set of samples.
  const spare = all.filter((allele) => !seen.includes(allele)).slice(0, Math.max(0, 2 - seen.length));
  return all.filter((allele) => seen.includes(allele) || spare.includes(allele));
}

/** A VCF has no + or -, so an indel's alleles follow an N. */
function spell(alleles: readonly number[]): string[] {
  if (alleles.length === 0) return ['N'];
  if (alleles.every((allele) => allele < BASES)) return alleles.map((allele) => ALLELES[allele]);
  return alleles.map((allele) => `N${allele === GAP ? '' : allele < BASES ? ALLELES[allele] : 'N'}`);
}

/** Parses the rows of one pass over a file. */
class HapMapParser {
  /** The calls with a + or a - that is not among their site's alleles. */
  gaps = 0;
  readonly #path: string;
  readonly #fixed: number;
  readonly #samples: readonly string[];

  constructor(path: string, fixed: number, samples: readonly string[]) {
    this.#path = path;
    this.#fixed = fixed;
    this.#samples = samples;
  }

  parse(row: WideRow): GenotypeRecord | undefined {
    const { cells: fixed, rest } = leadingCells(row, this.#fixed);
    const [name, listing, contig, place] = fixed;
    const position = place === 'NA' || contig === 'NA' ? 0 : parsePosition(place);
    // Files that were joined repeat their header.
    if (Number.isNaN(position) && isHeader(fixed)) return undefined;
    if (Number.isNaN(position)) throw lineError(this.#path, row.line, `${quote(place)} ${NOT_A_POSITION}`);
    if (!/^\S+$/.test(contig))
      throw lineError(
        this.#path,
        row.line,
        `the chromosome ${quote(contig)} is empty or holds a space. Correct it.`,
      );
    const { codes, counts } = this.#readCells(row, rest);
    const own = allelesOf(listing, counts);
    const indices = range(0, NONE + 1).map((allele) => own.indexOf(allele));
    if (own.length === 2 && own.includes(GAP)) indices[UNGAPPED] = 1 - own.indexOf(GAP);
    const isLost = (allele: number) => allele !== NONE && indices[allele] < 0;
    if (range(BASES, NONE).some((allele) => counts[allele] > 0 && isLost(allele)))
      for (const code of codes) this.gaps += Number(isLost(code >> 3) || isLost(code & 7));
    const alleles = spell(own);
    const decode = (cells: Cells, pair: AllelePair) => {
      cells.reset(alleles.length, pair);
      for (let sample = 0; sample < codes.length; sample++)
        cells.setCall(sample, indices[codes[sample] >> 3], indices[codes[sample] & 7], 2, false);
    };
    return { contig: parseContig(contig), position, id: name.replace(/[\s;]/g, '_') || '.', alleles, decode };
  }

  #readCells(row: WideRow, start: number) {
    const codes = new Uint8Array(this.#samples.length);
    const counts = new Uint32Array(NONE + 1);
    for (let sample = 0, from = start; sample < codes.length; sample++) {
      const to = cellEnd(row, from);
      const code = (codes[sample] = cellCode(row.bytes, from, to));
      if (code === INVALID) {
        const cell = `${quote(decodeText(row.bytes, from, to))} of sample ${quote(this.#samples[sample])}`;
        throw lineError(
          this.#path,
          row.line,
          `${cell} is not a genotype. Write one IUPAC letter, two bases, or N.`,
        );
      }
      counts[code >> 3]++;
      counts[code & 7]++;
      from = to + 1;
    }
    return { codes, counts };
  }
}

/** Opens a HapMap table of genotypes; gives undefined for other text. */
export async function openHapMap(
  path: string,
  { region, warn }: ReadOptions,
): Promise<GenotypeSource | undefined> {
  const table = await openWideTable(path, { minColumns: 5, header: /^#rs\W+allele/i }, isHeader);
  if (!table) return undefined;
  const fixed = fixedColumns(table.headings);
  const samples = table.headings.slice(fixed);
  if (samples.length === 0) throw new WeftError(`${path} has no samples. Copy or make it again.`);
  checkSampleNames(path, samples);
  async function* records(own: WideTable) {
    const parser = new HapMapParser(path, fixed, samples);
    for await (const rows of wideRows(own, warn)) yield rows.flatMap((row) => parser.parse(row) ?? []);
    if (parser.gaps > 0)
      warn(
        `${path} has ${counted(parser.gaps, 'call')} with +, - or 0 at SNPs. Those alleles are taken as missing.`,
      );
  }
  return {
    path,
    files: [path],
    format: 'HapMap',
    samples,
    contigs: [],
    records: () => withinRegion(records(table), region),
  };
}
