import type { Warn } from '@weft/core';
import { quote } from '../text/errors.ts';
import {
  alignHeader,
  areDistinct,
  column,
  isMadeUpHeader,
  reportUnknownHeader,
  withoutRowName,
} from '../text/headers.ts';
import { parseDecimal, parsePosition } from '../text/numbers.ts';
import { findColumn, type Row } from '../text/table.ts';

/** The column of each field; -1 for an ID that is not there. If `alt` is `ref`, that cell holds both. */
export interface SiteLayout {
  readonly contig: number;
  readonly position: number;
  readonly id: number;
  readonly ref: number;
  readonly alt: number;
  readonly isPlink?: boolean;
}

const POSFILE: SiteLayout = { contig: 0, position: 1, id: -1, ref: 2, alt: 3 };
const LIKE_VCF: SiteLayout = { contig: 0, position: 1, id: 2, ref: 3, alt: 4 };
const JOINED_ALLELES: SiteLayout = { contig: 0, position: 1, id: -1, ref: 2, alt: 2 };
/** PLINK's second allele is its REF. */
export const BIM: SiteLayout = { contig: 0, position: 3, id: 1, ref: 5, alt: 4, isPlink: true };
/** A .pvar without a header may leave out the cM. */
const SHORT_BIM: SiteLayout = { contig: 0, position: 2, id: 1, ref: 4, alt: 3, isPlink: true };

/** Headings, as `findColumn` sees them, that tables of sites and of maps share. */
export const CONTIG_HEADING = /^(chr|chrom|chromosome|contig|seqnames?|scaffold|lg|linkagegroup)$/;
export const MARKER_HEADING = /^(id|rsid|snp|marker|name)(id|name)?$/;
const POSITION_HEADING = /^(pos|position|bp)(bp)?$/;
const REF_HEADING = /^ref(erence)?(allele|base)?$/;
const ALT_HEADING = /^alt(ernate|ernative)?(allele|base)?$/;

const MAX_TITLE_LINES = 10;

const isAllele = (cell = '') => /^([ACGTN]+|[-*.]|<.+>)(,([ACGTN]+|[-*.]|<.+>))*$/i.test(cell);
const isPosition = (cell = '') => !Number.isNaN(parsePosition(cell));
export const isComment = ({ cells }: Row) => cells[0].startsWith('#');

export function layoutOfHeader({ cells }: Row): SiteLayout | undefined {
  const pairs = [
    [REF_HEADING, ALT_HEADING],
    [/^(a|allele)0$/, /^(a|allele)1$/],
    [/^(a|allele)2$/, /^(a|allele)1$/],
    [/^alleles$/, /^alleles$/],
  ].map((pair) => pair.map((name) => findColumn(cells, name)));
  const [ref, alt] = pairs.find((pair) => !pair.includes(-1)) ?? [-1, -1];
  const contig = findColumn(cells, CONTIG_HEADING);
  const position = findColumn(cells, POSITION_HEADING);
  const id = findColumn(cells, MARKER_HEADING);
  return Math.min(contig, position, ref) < 0 ? undefined : { contig, position, id, ref, alt };
}

/** The layout that a row of data suggests, even a damaged row: that must not pass for a title. */
function layoutOfData({ cells }: Row): SiteLayout | undefined {
  const isNumber = (at: number) => isPosition(cells[at]);
  if (cells.length === 6 && isNumber(3) && !Number.isNaN(parseDecimal(cells[2]))) return BIM;
  if (isAllele(cells[3]) && isAllele(cells[4]) && (cells[2] === '.' || !isAllele(cells[2])))
    return cells.length === 5 && isNumber(2) && !/^\d/.test(cells[1]) ? SHORT_BIM : LIKE_VCF;
  if (isAllele(cells[2]) && isAllele(cells[3])) return POSFILE;
  if (cells.length === 3 && isNumber(1) && /^\w+[,/]\w/.test(cells[2])) return JOINED_ALLELES;
  return isNumber(1) && (cells.length <= 4 || isAllele(cells[2])) ? POSFILE : undefined;
}

/** The layout for rows that start with a name. */
export function afterRowName(layout: SiteLayout): SiteLayout {
  const { contig, position, id, ref, alt } = layout;
  const moved = { contig: contig + 1, position: position + 1, ref: ref + 1, alt: alt + 1 };
  return { ...layout, ...moved, id: id < 0 ? id : id + 1 };
}

/** Row numbers differ, and the contigs beside them repeat. */
function startsWithRowNumbers(data: readonly Row[]): boolean {
  const numbers = column(data, 0);
  const rest = withoutRowName(data[0]);
  const layout = layoutOfData(rest);
  return (
    numbers.every((cell) => /^\d+$/.test(cell)) &&
    areDistinct(numbers) &&
    2 * new Set(column(data, 1)).size <= data.length &&
    isPosition(layout && rest.cells[layout.position])
  );
}

/** How a table of sites begins. */
export interface SiteTableStart {
  readonly layout: SiteLayout;
  /** The sites come after this line. */
  readonly after: number;
  /** Whether its header lacks a cell over row names. */
  readonly isShort: boolean;
}

/** Tells the layout from a table's first rows, and says what it had to guess; undefined if they hold no site. */
export function findSiteLayout(path: string, rows: readonly Row[], warn: Warn): SiteTableStart | undefined {
  const isSite = (row: Row) =>
    !isComment(row) && !isMadeUpHeader(row) && (layoutOfData(row) ?? layoutOfData(withoutRowName(row)));
  const at = rows.slice(0, MAX_TITLE_LINES + 1).findIndex((row) => layoutOfHeader(row) ?? isSite(row));
  if (at < 0) return undefined;
  const warnOfTitles = (titles: readonly Row[]) => {
    for (const { line, cells } of titles.filter((row) => !isComment(row)))
      warn(`Line ${line} of ${path} is taken for a title: ${quote(cells.join(' '))}.`);
  };
  const data = rows.slice(at).filter((row) => !isComment(row) && !layoutOfHeader(row));
  const named = layoutOfHeader(rows[at]);
  if (named) {
    warnOfTitles(rows.slice(0, at));
    const fits = () => column(data, named.position + 1).some(isPosition);
    const isShort = alignHeader(rows[at], data, fits) !== rows[at];
    return { layout: isShort ? afterRowName(named) : named, after: rows[at].line, isShort };
  }

  const inRest = layoutOfData(withoutRowName(data[0]));
  const before = rows.slice(0, at).at(-1);
  const aligned = before && alignHeader(before, data, () => inRest !== undefined);
  const header = aligned?.cells.length === data[0].cells.length ? aligned : undefined;
  const hasRowNames = header?.cells[0] === '' || startsWithRowNumbers(data);
  const layout = hasRowNames && inRest ? afterRowName(inRest) : layoutOfData(data[0]);
  if (!layout) return undefined;
  warnOfTitles(rows.slice(0, header ? at - 1 : at));
  if (header) {
    const columns = [
      { name: 'chrom', index: layout.contig, heading: CONTIG_HEADING },
      { name: 'pos', index: layout.position, heading: POSITION_HEADING },
      { name: 'ref', index: layout.ref, heading: REF_HEADING },
      { name: 'alt', index: layout.alt, heading: ALT_HEADING },
    ];
    reportUnknownHeader(path, header, columns, warn);
  } else if (hasRowNames)
    warn(
      `The first column of ${path} is taken for row numbers. Give it a header, or remove them, to be sure.`,
    );
  return { layout, after: data[0].line - 1, isShort: false };
}
