import { jointCall, type SiteEdit } from './joint-call.ts';

export const FORMAT_COLUMN = 8;

/** Latin-1 keeps every byte, whatever the encoding. */
export const columnsOf = (line: Buffer) =>
  line
    .toString('latin1', 0, line.length - 1)
    .replace(/\t+$/, '')
    .split('\t');

/** New genotypes for one record. */
export interface LineEdit {
  /** A cell that has no new count at any of them is left alone. */
  readonly sites: readonly SiteEdit[];
  /** By sample. Without it, a cell keeps the ploidy that it has. */
  readonly ploidy?: ArrayLike<number>;
  readonly onlyMissing: boolean;
  /** By sample: whether its call rests on no data. It is then a gap, and with `onlyMissing` is never left to stand. */
  readonly voided?: readonly boolean[];
  /** The FORMAT key that marks a changed cell. */
  readonly flag: string;
}

/** A line, and what became of its cells. */
export interface EditedLine {
  readonly text: Buffer;
  /** The cells that got a new call, and those of them that had none, or half of one. */
  readonly marked: number;
  readonly filled: number;
  /** The gaps that stay because their counts at the record's sites fit no one call. */
  readonly unsettled: number;
}

/** The alleles of a new call at a record's only site. The model knows two, and has nothing to say against a third. */
function plainCall({ pair, genotypes }: SiteEdit, sample: number, before: readonly number[]) {
  if (before.some((allele) => allele >= 0 && allele !== pair.ref && allele !== pair.alt)) return undefined;
  const count = genotypes[sample];
  return [count === 2 ? pair.alt : pair.ref, count === 0 ? pair.ref : pair.alt].sort((a, b) => a - b);
}

/** The GT to write in place of `old`; undefined if it says the same, needs an allele that the record lacks, or is no filling in. */
function newCall(old: string, sample: number, { sites, ploidy, onlyMissing }: LineEdit): string | undefined {
  const before = old.trim().replace(/^[/|]/, '').split(/[/|]/).map(Number);
  if (before.length > 2 || ploidy?.[sample] === 0 || (onlyMissing && !before.some(Number.isNaN)))
    return undefined;
  // A lone dot is also what many programs write for a missing diploid.
  const isHaploid = before.length === 1 && (before[0] >= 0 || ploidy?.[sample] === 1);
  const alleles =
    sites.length === 1 ? plainCall(sites[0], sample, before) : jointCall(sites, sample, before, isHaploid);
  if (!alleles) return undefined;
  const isSame = String([before[0], before[before.length - 1]].sort((a, b) => a - b)) === String(alleles);
  const dropsKnown = onlyMissing && before.some((allele) => allele >= 0 && !alleles.includes(allele));
  if (alleles[0] < 0 || isSame || dropsKnown) return undefined;
  const isHomozygous = alleles[0] === alleles[1];
  if (isHaploid && isHomozygous) return String(alleles[0]);
  // The phase of a new heterozygote is not known.
  return alleles.join(isHomozygous && old.includes('|') ? '|' : '/');
}

/** A VCF line with some cells' GT replaced and marked, and all else as it was. */
export function editLine(line: Buffer, edit: LineEdit): EditedLine {
  const columns = columnsOf(line);
  const keys = columns[FORMAT_COLUMN] === '.' ? [] : columns[FORMAT_COLUMN].split(':');
  if (!keys.includes('GT')) {
    for (let i = FORMAT_COLUMN + 1; i < columns.length; i++)
      columns[i] = keys.length > 0 ? `.:${columns[i]}` : '.';
    keys.unshift('GT');
  }
  if (!keys.includes(edit.flag)) keys.push(edit.flag);
  const [callAt, flagAt] = [keys.indexOf('GT'), keys.indexOf(edit.flag)];
  let [changed, marked, filled, unsettled] = [false, 0, 0, 0];
  for (let sample = 0, i = FORMAT_COLUMN + 1; i < columns.length; sample++, i++) {
    const isVoid = edit.voided?.[sample] ?? false;
    const isGiven = edit.sites.some(({ genotypes }) => genotypes[sample] >= 0);
    if (!isVoid && (!isGiven || (edit.onlyMissing && callAt === 0 && !columns[i].includes('.')))) continue;
    const fields = columns[i].split(':');
    const old = fields[callAt] ?? '.';
    const open = isVoid ? old.replace(/\d+/g, '.').replaceAll('|', '/') : old;
    const call = isGiven ? newCall(open, sample, edit) : undefined;
    const isGap = open.includes('.');
    if (isGap && call !== undefined) filled++;
    else if (isGap && edit.sites.length > 1 && edit.sites.every(({ genotypes }) => genotypes[sample] >= 0))
      unsettled++;
    if (call === undefined && (open === old || !edit.onlyMissing)) continue;
    fields[callAt] = call ?? open;
    if (call !== undefined) [fields[flagAt], marked] = ['1', marked + 1];
    columns[i] = Array.from(fields, (field?: string) => field ?? '.').join(':');
    changed = true;
  }
  columns[FORMAT_COLUMN] = keys.join(':');
  return {
    text: changed ? Buffer.from(`${columns.join('\t')}\n`, 'latin1') : line,
    marked,
    filled,
    unsettled,
  };
}
