import { WeftError, type Warn } from '@weft/core';
import { decodeText, spells } from '../text/encoding.ts';
import { lineError, quote } from '../text/errors.ts';
import { lineBlocks, NEWLINE, SPACE } from '../text/lines.ts';
import { digitsAt, NOT_A_POSITION, parseContig, parsePosition } from '../text/numbers.ts';
import { detectDialect, parseRow, readTable, type Dialect, type Row } from '../text/table.ts';
import {
  afterRowName,
  BIM,
  findSiteLayout,
  isComment,
  layoutOfHeader,
  type SiteLayout,
  type SiteTableStart,
} from './site-layout.ts';
import type { Variant } from './site-log.ts';

/** A header may start with `#`, as a .pvar's does. */
const HEADER = /^(?!\W*contig=)\W*(chr|contig)[^"]*$/i;
const ROWS_FOR_LAYOUT = 100;
const EXPECTED = 'Give four columns (contig, position, REF, ALT), or a VCF, BCF or .bim file.';

/** Parses the lines of one table of sites, with a fast way for the plain line of a SNP. */
class SiteTableParser {
  #layout: SiteLayout;
  #line = 0;
  readonly #dialect: Dialect;
  readonly #start: SiteTableStart;
  /** Where each of the line's first cells starts. */
  readonly #starts = new Int32Array(16);
  /** The last contig, as the file spells it and as it is named. */
  #spelling = '';
  #contig = '';

  constructor(dialect: Dialect, start: SiteTableStart) {
    this.#dialect = dialect;
    this.#start = start;
    this.#layout = start.layout;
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
      if (++this.#line <= this.#start.after) continue;
      const variant = (plain && this.#plainSnp(block, cells)) || this.#anyLine(decodeText(block, from, to));
      if (variant) variants.push(variant);
    }
    return variants;
  }

  #plainSnp(block: Buffer, cells: number): Variant | undefined {
    if (block[this.#starts[0]] === 0x23) return undefined;
    const { contig, position, id, ref, alt } = this.#layout;
    const starts = this.#starts;
    if (Math.max(contig, position, id, ref, alt) >= cells || ref === alt) return undefined;
    if (!this.#layout.isPlink && this.#dialect.delimiter === ',' && cells > alt + 1) return undefined;
    const place = digitsAt(block, starts[position], starts[position + 1] - 1);
    const refBase = this.#base(block, ref);
    const altBase = this.#base(block, alt);
    if (place < 0 || !refBase || !altBase) return undefined;
    if (!spells(block, starts[contig], starts[contig + 1] - 1, this.#spelling)) return undefined;
    const name = id < 0 ? '.' : decodeText(block, starts[id], starts[id + 1] - 1) || '.';
    return { contig: this.#contig, position: place, id: name, alleles: [refBase, altBase] };
  }

  #base(block: Buffer, cell: number): string | undefined {
    const letter = block[this.#starts[cell]] & ~0x20;
    const isLetter = this.#starts[cell + 1] - this.#starts[cell] === 2 && letter >= 0x41 && letter <= 0x5a;
    return isLetter ? String.fromCharCode(letter) : undefined;
  }

  #anyLine(text: string): Variant | undefined {
    const row = parseRow({ number: this.#line, text }, this.#dialect);
    if (!row) return undefined;
    const header = Number.isNaN(parsePosition(row.cells[this.#layout.position] ?? '')) && layoutOfHeader(row);
    // Files that were joined repeat their header.
    if (header) this.#layout = this.#start.isShort ? afterRowName(header) : header;
    return header || isComment(row) ? undefined : this.#variant(row, this.#layout);
  }

  #variant({ line, cells }: Row, layout: SiteLayout): Variant {
    const fail = (problem: string) => lineError(this.#dialect.path, line, problem);
    const { contig, id, ref, alt } = layout;
    if (![contig, layout.position, ref, alt].every((column) => cells[column])) {
      throw fail(`a column is missing from ${quote(cells.join(' '))}. ${EXPECTED}`);
    }
    if (/\s/.test(cells[contig])) throw fail(`the contig ${quote(cells[contig])} holds a space. Remove it.`);
    const { isPlink } = layout;
    // PLINK excludes a marker by a negative position.
    const isUnplaced = isPlink && (cells[contig] === '0' || /^-\d+$/.test(cells[layout.position]));
    const position = isUnplaced ? 0 : parsePosition(cells[layout.position]);
    if (Number.isNaN(position)) throw fail(`${quote(cells[layout.position])} ${NOT_A_POSITION}`);

    // In a CSV without quotation marks, further ALT alleles spill into the next cells.
    const spills = !isPlink && this.#dialect.delimiter === ',' && alt > ref && alt > Math.max(id, contig);
    const more = spills ? cells.slice(alt + 1).filter((cell) => /^[ACGT]+$/i.test(cell)) : [];
    const listed = (ref === alt ? cells[ref] : [cells[ref], cells[alt], ...more].join()).toUpperCase();
    const alleles = listed.split(/[,/]/).filter((allele) => allele !== '.' && !(isPlink && allele === '0'));
    this.#spelling = isUnplaced ? '' : cells[contig];
    this.#contig = parseContig(cells[contig]);
    const name = cells[id]?.replace(/\s/g, '_') || '.';
    return { contig: this.#contig, position, id: name, alleles: alleles.length > 0 ? alleles : ['N'] };
  }
}

async function findStart(dialect: Dialect, warn: Warn): Promise<SiteTableStart> {
  const { path } = dialect;
  const rows = await readTable(path, dialect, ROWS_FOR_LAYOUT);
  const start = findSiteLayout(path, rows, warn);
  if (start) return start;
  const first = rows.find((row) => !isComment(row));
  if (!first) throw new WeftError(`${path} holds no sites. ${EXPECTED}`);
  throw lineError(path, first.line, `${quote(first.cells.join(' '))} is not a site. ${EXPECTED}`);
}

/**
 * The variants of a table, in batches: STITCH's posfile, a .bim or .pvar, or any whose header names the contig,
 * the position and the alleles.
 */
export async function* readSiteTable(path: string, warn: Warn, known?: 'bim'): AsyncGenerator<Variant[]> {
  const dialect = await detectDialect(path, { minColumns: known ? 6 : 3, header: HEADER });
  const start = known ? { layout: BIM, after: 0, isShort: false } : await findStart(dialect, warn);
  const parser = new SiteTableParser(dialect, start);
  for await (const block of lineBlocks(path)) yield parser.parse(block);
}
