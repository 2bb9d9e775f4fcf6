import { UsageError, WeftError } from '@weft/core';
import type { Contig } from '../genotypes/source.ts';
import { parseSex } from '../pedigree/entry.ts';
import { canonicalContig } from '../sites/contig-names.ts';
import { fileExists } from '../text/bytes.ts';
import { lineError, quote } from '../text/errors.ts';
import { NOT_A_POSITION, parsePosition } from '../text/numbers.ts';
import { readTable } from '../text/table.ts';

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

const X_LENGTHS: Readonly<Record<number, string>> = { 155_270_560: 'GRCh37', 156_040_895: 'GRCh38' };

/**
 * The preset that an input's contigs suggest, for runs that know sexes but were given no rules. `fromPlink` says
 * that 23 may be PLINK's number for X.
 */
export function suggestPloidyPreset(contigs: readonly Contig[], fromPlink: boolean): string | undefined {
  const byName = new Map(contigs.map((contig) => [canonicalContig(contig.name), contig]));
  if (byName.has('X') || byName.has('Y')) return X_LENGTHS[byName.get('X')?.length ?? 0] ?? 'XY';
  if (byName.has('Z') && byName.has('W')) return 'ZW';
  const hasManyAutosomes = [...byName.keys()].some((name) => Number(name) > 26);
  return fromPlink && byName.has('23') && !hasManyAutosomes ? 'PLINK' : undefined;
}

async function readRuleFile(path: string): Promise<PloidyRule[]> {
  const rows = await readTable(path, { minColumns: 5 });
  const afterHeader = rows.findIndex(({ cells }) => /^ploidy$/i.test(cells[4] ?? '')) + 1;
  if (rows.length === afterHeader)
    throw new WeftError(`${path} holds no ploidy rules. Give lines of contig, from, to, sex and ploidy.`);
  return rows.slice(afterHeader).map(({ line, cells }) => {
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
): Promise<{ rules: readonly PloidyRule[]; isPreset: boolean }> {
  if (given === '-' || fileExists(given)) {
    const rules = await readRuleFile(given);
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
