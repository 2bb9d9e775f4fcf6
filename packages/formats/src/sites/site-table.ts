import { WeftError, type Warn } from '@weft/core';
import { decodeText, spells } from '../text/encoding.ts';
import { lineError, quote } from '../text/errors.ts';
import { lineBlocks, NEWLINE, SPACE } from '../text/lines.ts';
import { digitsAt, NOT_A_POSITION, parseDecimal, parsePosition } from '../text/numbers.ts';
import { detectDialect, findColumn, parseRow, type Dialect, type Row } from '../text/table.ts';
import type { Variant } from './site-log.ts';

/** The column of each field; -1 for an ID that is not there. If `alt` is `ref`, that cell holds both. */
interface Layout {
  readonly contig: number;
  readonly position: number;
  readonly id: number;
  readonly ref: number;
  readonly alt: number;
}

const POSFILE: Layout = { contig: 0, position: 1, id: -1, ref: 2, alt: 3 };
const LIKE_VCF: Layout = { contig: 0, position: 1, id: 2, ref: 3, alt: 4 };
const JOINED_ALLELES: Layout = { contig: 0, position: 1, id: -1, ref: 2, alt: 2 };
/** PLINK's second allele is its REF. */
const BIM: Layout = { contig: 0, position: 3, id: 1, ref: 5, alt: 4 };

/** Headings, as `findColumn` sees them, that tables of sites and of maps share. */
export const CONTIG_HEADING = /^(chr|chrom|chromosome|contig|seqnames?|scaffold|lg|linkagegroup)$/;
export const MARKER_HEADING = /^(id|rsid|snp|marker|name)(id|name)?$/;

const MAX_TITLE_LINES = 10;
const EXPECTED = 'Give four columns (contig, position, REF, ALT), or a VCF, BCF or .bim file.';

const isAllele = (cell = '') => /^([ACGTN]+|[-*.]|<.+>)(,([ACGTN]+|[-*.]|<.+>))*$/i.test(cell);

function layoutOfHeader({ cells }: Row): Layout | undefined {
  const pairs = [
    [/^ref(erence)?(allele|base)?$/, /^alt(ernate|ernative)?(allele|base)?$/],
    [/^(a|allele)0$/, /^(a|allele)1$/],
    [/^(a|allele)2$/, /^(a|allele)1$/],
    [/^alleles$/, /^alleles$/],
  ].map((pair) => pair.map((name) => findColumn(cells, name)));
  const [ref, alt] = pairs.find((pair) => !pair.includes(-1)) ?? [-1, -1];
  const contig = findColumn(cells, CONTIG_HEADING);
  const position = findColumn(cells, /^(pos|position|bp)(bp)?$/);
  const id = findColumn(cells, MARKER_HEADING);
  return Math.min(contig, position, ref) < 0 ? undefined : { contig, position, id, ref, alt };
}

/** The layout that a row of data suggests, even a damaged row: that must not pass for a title. */
function layoutOfData({ cells }: Row): Layout | undefined {
  const isNumber = (at: number) => !Number.isNaN(parsePosition(cells[at] ?? ''));
  if (cells.length === 6 && isNumber(3) && !Number.isNaN(parseDecimal(cells[2]))) return BIM;
  if (isAllele(cells[3]) && isAllele(cells[4]) && (cells[2] === '.' || !isAllele(cells[2]))) return LIKE_VCF;
  if (isAllele(cells[2]) && isAllele(cells[3])) return POSFILE;
  if (cells.length === 3 && isNumber(1) && /^\w+[,/]\w/.test(cells[2])) return JOINED_ALLELES;
  return isNumber(1) && (cells.length <= 4 || isAllele(cells[2])) ? POSFILE : undefined;
}

/** Parses the lines of one table of sites, with a fast way for the plain line of a SNP. */
class SiteTableParser {
  layout: Layout | undefined;
  line = 0;
  readonly #dialect: Dialect;
  readonly #warn: Warn;
  readonly #titles: Row[] = [];
  /** Where each of the line's first cells starts. */
  readonly #starts = new Int32Array(16);
  #contig = '';

  constructor(dialect: Dialect, warn: Warn, layout?: Layout) {
    this.#dialect = dialect;
    this.#warn = warn;
    this.layout = layout;
  }

  parse(block: Buffer): Variant[] {
    const variants: Variant[] = [];
    const delimiter = this.#dialect.delimiter.charCodeAt(0);
    const starts = this.#starts;
    for (let from = 0, to = 0; from < block.length; from = ++to) {
      let cells = 1;
      let plain = true;
      starts[0] = from;
      for (let byte = block[to]; byte !== NEWLINE; byte = block[++to]) {
        if (byte === delimiter) {
          plain &&= cells < starts.length - 1 && to > starts[cells - 1];
          if (plain) starts[cells++] = to + 1;
        } else if (byte <= SPACE || byte === 0x22) plain = false;
      }
      starts[cells] = to + 1;
      this.line++;
      const variant = (plain && this.#plainSnp(block, cells)) || this.#anyLine(decodeText(block, from, to));
      if (variant) variants.push(variant);
    }
    return variants;
  }

  #plainSnp(block: Buffer, cells: number): Variant | undefined {
    if (!this.layout || block[this.#starts[0]] === 0x23) return undefined;
    const { contig, position, id, ref, alt } = this.layout;
    const starts = this.#starts;
    if (Math.max(contig, position, id, ref, alt) >= cells || ref === alt) return undefined;
    if (this.layout !== BIM && this.#dialect.delimiter === ',' && cells > alt + 1) return undefined;
    const place = digitsAt(block, starts[position], starts[position + 1] - 1);
    const refBase = this.#base(block, ref);
    const altBase = this.#base(block, alt);
    if (place < 0 || !refBase || !altBase) return undefined;
    if (!spells(block, starts[contig], starts[contig + 1] - 1, this.#contig)) return undefined;
    const name = id < 0 ? '.' : decodeText(block, starts[id], starts[id + 1] - 1) || '.';
    return { contig: this.#contig, position: place, id: name, alleles: [refBase, altBase] };
  }

  #base(block: Buffer, cell: number): string | undefined {
    const letter = block[this.#starts[cell]] & ~0x20;
    const isLetter = this.#starts[cell + 1] - this.#starts[cell] === 2 && letter >= 0x41 && letter <= 0x5a;
    return isLetter ? String.fromCharCode(letter) : undefined;
  }

  #anyLine(text: string): Variant | undefined {
    const row = parseRow({ number: this.line, text }, this.#dialect);
    if (!row) return undefined;
    const header =
      Number.isNaN(parsePosition(row.cells[this.layout?.position ?? 1] ?? '')) && layoutOfHeader(row);
    // Files that were joined repeat their header.
    if (header) this.#setLayout(header);
    if (header || row.cells[0].startsWith('#')) return undefined;
    const layout = this.layout ?? layoutOfData(row);
    if (layout) return this.#variant(row, this.#setLayout(layout));
    if (this.#titles.push(row) > MAX_TITLE_LINES) throw this.noSites();
    return undefined;
  }

  #setLayout(layout: Layout): Layout {
    for (const { line, cells } of this.#titles.splice(0)) {
      this.#warn(`Line ${line} of ${this.#dialect.path} is taken for a title: ${quote(cells.join(' '))}.`);
    }
    return (this.layout = layout);
  }

  #variant({ line, cells }: Row, layout: Layout): Variant {
    const fail = (problem: string) => lineError(this.#dialect.path, line, problem);
    const { contig, id, ref, alt } = layout;
    if (![contig, layout.position, ref, alt].every((column) => cells[column])) {
      throw fail(`a column is missing from ${quote(cells.join(' '))}. ${EXPECTED}`);
    }
    if (/\s/.test(cells[contig])) throw fail(`the contig ${quote(cells[contig])} holds a space. Remove it.`);
    const isPlink = layout === BIM;
    // PLINK excludes a marker by a negative position.
    const isUnplaced = isPlink && (cells[contig] === '0' || /^-\d+$/.test(cells[layout.position]));
    const position = isUnplaced ? 0 : parsePosition(cells[layout.position]);
    if (Number.isNaN(position)) throw fail(`${quote(cells[layout.position])} ${NOT_A_POSITION}`);

    // In a CSV without quotation marks, further ALT alleles spill into the next cells.
    const spills = !isPlink && this.#dialect.delimiter === ',' && alt > ref && alt > Math.max(id, contig);
    const more = spills ? cells.slice(alt + 1).filter((cell) => /^[ACGT]+$/i.test(cell)) : [];
    const listed = (ref === alt ? cells[ref] : [cells[ref], cells[alt], ...more].join()).toUpperCase();
    const alleles = listed.split(/[,/]/).filter((allele) => allele !== '.' && !(isPlink && allele === '0'));
    this.#contig = isUnplaced ? '' : cells[contig];
    const name = cells[id]?.replace(/\s/g, '_') || '.';
    return { contig: cells[contig], position, id: name, alleles: alleles.length > 0 ? alleles : ['N'] };
  }

  noSites(): WeftError {
    const { path } = this.#dialect;
    const [first] = this.#titles;
    if (!first) return new WeftError(`${path} holds no sites. ${EXPECTED}`);
    return lineError(path, first.line, `${quote(first.cells.join(' '))} is not a site. ${EXPECTED}`);
  }
}

/**
 * The variants of a table, in batches: STITCH's posfile, a .bim or .pvar, or any whose header names the contig,
 * the position and the alleles.
 */
export async function* readSiteTable(path: string, warn: Warn, known?: 'bim'): AsyncGenerator<Variant[]> {
  const dialect = await detectDialect(path, { minColumns: known ? 6 : 3, header: /^\W*(chr|contig)[^"]*$/i });
  const parser = new SiteTableParser(dialect, warn, known && BIM);
  for await (const block of lineBlocks(path)) yield parser.parse(block);
  if (!parser.layout) throw parser.noSites();
}
