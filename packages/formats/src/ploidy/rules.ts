import { UsageError, WeftError, type Warn } from '@weft/core';
import { parseSex } from '../pedigree/entry.ts';
import { CONTIG_HEADING } from '../sites/site-layout.ts';
import { fileExists } from '../text/bytes.ts';
import { lineError, quote } from '../text/errors.ts';
import {
  alignHeader,
  countsRows,
  isMadeUpHeader,
  reportUnknownHeader,
  withoutRowName,
} from '../text/headers.ts';
import { NOT_A_POSITION, parsePosition } from '../text/numbers.ts';
import { findColumn, readTable, type Row } from '../text/table.ts';

/** Matches every contig or every sex. */
export const ANY = '*';

export interface PloidyRule {
  readonly contig: string;
  readonly start: number;
  readonly end: number;
  /** `male`, `female`, a label of the user's own, or {@link ANY}. */
  readonly sex: string;
  readonly ploidy: number;
}

/** One spelling for each sex; other labels stay as they are. */
export const sexLabel = (cell: string) => parseSex(cell) ?? cell;

const rule = (contig: string, sex: string, ploidy: number, start = 1, end = Infinity): PloidyRule => ({
  contig,
  start,
  end,
  sex,
  ploidy,
});

/** The sex that has two different sex chromosomes is haploid on both; the other lacks the second. */
function sexChromosomes(
  shared: string,
  limited: string,
  organelle: string,
  sex: 'male' | 'female',
): PloidyRule[] {
  const other = sex === 'male' ? 'female' : 'male';
  return [rule(shared, sex, 1), rule(limited, ANY, 1), rule(limited, other, 0), rule(organelle, ANY, 1)];
}

const XY = sexChromosomes('X', 'Y', 'MT', 'male');
const PLINK = sexChromosomes('23', '24', '26', 'male');

/** `regions` are the pseudo-autosomal ones of X, as the Genome Reference Consortium gives them. */
function human(...regions: [start: number, end: number][]): PloidyRule[] {
  return [
    ...XY,
    ...PLINK,
    ...['X', '23'].flatMap((x) => regions.map(([start, end]) => rule(x, 'male', 2, start, end))),
  ];
}

const PRESETS: Readonly<Record<string, readonly PloidyRule[]>> = {
  GRCh37: human([60_001, 2_699_520], [154_931_044, 155_260_560]),
  GRCh38: human([10_001, 2_781_479], [155_701_383, 156_030_895]),
  XY,
  ZW: sexChromosomes('Z', 'W', 'MT', 'female'),
  PLINK: [...XY, ...PLINK],
  haploid: [rule(ANY, ANY, 1)],
};
const ALIASES: Readonly<Record<string, string>> = {
  hg19: 'grch37',
  b37: 'grch37',
  hg38: 'grch38',
  b38: 'grch38',
  x: 'xy',
  1: 'haploid',
};

/** The rules for a file that names its X chromosomes. */
export const rulesForX = (contigs: readonly string[]): PloidyRule[] => [
  ...XY,
  ...contigs.map((contig) => rule(contig, 'male', 1)),
];

const COLUMNS = [
  { name: 'chrom', heading: CONTIG_HEADING },
  { name: 'from', heading: /^(from|start|begin|beg)$/ },
  { name: 'to', heading: /^(to|end|stop)$/ },
  { name: 'sex', heading: /^(sex|gender)$/ },
  { name: 'ploidy', heading: /^ploidy$/ },
];

/** The rows of rules, each with its cells in the order of {@link COLUMNS}. */
function ruleRows(path: string, rows: readonly Row[], warn: Warn): readonly Row[] {
  const isHeader = (row: Row) =>
    row.cells.length >= COLUMNS.length &&
    (isMadeUpHeader(row) || row.cells.every((cell) => !/^[\d*]/.test(cell)));
  const at = rows.slice(0, 10).findIndex(isHeader);
  const data = rows.slice(at + 1);
  if (at < 0) return countsRows(data) && data[0].cells.length === 6 ? data.map(withoutRowName) : data;
  const header = alignHeader(rows[at], data);
  const named = COLUMNS.map(({ heading }) => findColumn(header.cells, heading));
  if (!named.includes(-1))
    return data.map((row) => ({ ...row, cells: named.flatMap((index) => row.cells[index] ?? []) }));
  const from = Number(header.cells[0] === '');
  reportUnknownHeader(
    path,
    header,
    COLUMNS.map((each, i) => ({ ...each, index: from + i })),
    warn,
  );
  return from ? data.map(withoutRowName) : data;
}

async function readRuleFile(path: string, warn: Warn): Promise<PloidyRule[]> {
  const rows = ruleRows(path, await readTable(path, { minColumns: 5 }), warn);
  if (rows.length === 0)
    throw new WeftError(`${path} holds no ploidy rules. Give lines of contig, from, to, sex and ploidy.`);
  return rows.map(({ line, cells }) => {
    if (cells.length !== 5)
      throw lineError(path, line, 'a rule has five columns: contig, from, to, sex and ploidy.');
    const [contig, from, to, sex, ploidy] = cells;
    const [start, end] = [from === ANY ? 1 : parsePosition(from), to === ANY ? Infinity : parsePosition(to)];
    if (Number.isNaN(start + end))
      throw lineError(path, line, `${quote(Number.isNaN(start) ? from : to)} ${NOT_A_POSITION}`);
    if (start > end) throw lineError(path, line, 'the range ends before it starts. Swap its bounds.');
    if (!/^[012](\.0)?$/.test(ploidy))
      throw lineError(path, line, `the ploidy must be 0, 1 or 2, not ${quote(ploidy)}.`);
    return rule(contig, sex === ANY ? ANY : sexLabel(sex), Number(ploidy), Math.max(1, start), end);
  });
}

/** The rules of a preset, or of a file like those of `bcftools call --ploidy-file`. A later rule overrides. */
export async function readPloidyRules(
  given: string,
  warn: Warn,
): Promise<{ rules: readonly PloidyRule[]; isPreset: boolean }> {
  if (given === '-' || fileExists(given)) {
    const rules = await readRuleFile(given, warn);
    // Rules for every contig are defaults, wherever they stand.
    return {
      rules: rules.sort((a, b) => Number(b.contig === ANY) - Number(a.contig === ANY)),
      isPreset: false,
    };
  }
  const wanted = given.toLowerCase();
  const name = Object.keys(PRESETS).find((preset) =>
    [wanted, ALIASES[wanted]].includes(preset.toLowerCase()),
  );
  if (name) return { rules: PRESETS[name], isPreset: true };
  throw new UsageError(
    `${given} is neither a file nor a ploidy preset. The presets are ${Object.keys(PRESETS).join(', ')}.`,
  );
}
