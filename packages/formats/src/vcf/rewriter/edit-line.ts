import type { AllelePair } from '../../genotypes/cells.ts';

const FORMAT_COLUMN = 8;

/** New genotypes for one record. */
export interface LineEdit {
  /** By sample: the ALT count, or a negative number to leave the cell alone. */
  readonly genotypes: ArrayLike<number>;
  /** By sample. Without it, a cell keeps the ploidy that it has. */
  readonly ploidy?: ArrayLike<number>;
  readonly pair: AllelePair;
  readonly onlyMissing: boolean;
  /** By sample: whether its call rests on no data. It is then replaced, by a missing one if there is no other. */
  readonly voided?: readonly boolean[];
  /** The FORMAT key that marks a changed cell. */
  readonly flag: string;
}

/** The GT to write in place of `old`; undefined if it says the same, needs an allele that the record lacks, or is no filling in. */
function newCall(
  old: string,
  sample: number,
  { genotypes, ploidy, pair, onlyMissing }: LineEdit,
): string | undefined {
  const count = genotypes[sample];
  const before = old.trim().replace(/^[/|]/, '').split(/[/|]/);
  if (before.length > 2 || ploidy?.[sample] === 0 || (onlyMissing && !before.includes('.'))) return undefined;
  // The model knows two alleles, and has nothing to say against a third.
  if (before.some((allele) => allele !== '.' && ![pair.ref, pair.alt].includes(Number(allele))))
    return undefined;
  const alleles = [count === 2 ? pair.alt : pair.ref, count === 0 ? pair.ref : pair.alt].sort(
    (a, b) => a - b,
  );
  const isSame = String([before[0], before.at(-1)].map(Number).sort((a, b) => a - b)) === String(alleles);
  const dropsKnown =
    onlyMissing && before.some((allele) => allele !== '.' && !alleles.includes(Number(allele)));
  if (alleles[0] < 0 || isSame || dropsKnown) return undefined;
  // A lone dot is also what many programs write for a missing diploid.
  const isHaploid = before.length === 1 && (before[0] !== '.' || ploidy?.[sample] === 1);
  if (isHaploid && count !== 1) return String(alleles[0]);
  // The phase of a new heterozygote is not known.
  return alleles.join(count !== 1 && old.includes('|') ? '|' : '/');
}

/** A VCF line with some cells' GT replaced and marked, and all else as it was; and how many were marked. */
export function editLine(line: Buffer, edit: LineEdit): { text: Buffer; marked: number } {
  // Latin-1 keeps every byte, whatever the encoding.
  const columns = line
    .toString('latin1', 0, line.length - 1)
    .replace(/\t+$/, '')
    .split('\t');
  const keys = columns[FORMAT_COLUMN] === '.' ? [] : columns[FORMAT_COLUMN].split(':');
  if (!keys.includes('GT')) {
    for (let i = FORMAT_COLUMN + 1; i < columns.length; i++)
      columns[i] = keys.length > 0 ? `.:${columns[i]}` : '.';
    keys.unshift('GT');
  }
  if (!keys.includes(edit.flag)) keys.push(edit.flag);
  const [callAt, flagAt] = [keys.indexOf('GT'), keys.indexOf(edit.flag)];
  let [changed, marked] = [false, 0];
  for (let sample = 0, i = FORMAT_COLUMN + 1; i < columns.length; sample++, i++) {
    const isVoid = edit.voided?.[sample] ?? false;
    const isGiven = edit.genotypes[sample] >= 0;
    if (!isVoid && (!isGiven || (edit.onlyMissing && callAt === 0 && !columns[i].includes('.')))) continue;
    const fields = columns[i].split(':');
    const old = fields[callAt] ?? '.';
    const open = isVoid ? old.replace(/\d+/g, '.').replaceAll('|', '/') : old;
    const call = isGiven ? newCall(open, sample, edit) : undefined;
    if (call === undefined && open === old) continue;
    fields[callAt] = call ?? open;
    if (call !== undefined) [fields[flagAt], marked] = ['1', marked + 1];
    columns[i] = Array.from(fields, (field?: string) => field ?? '.').join(':');
    changed = true;
  }
  columns[FORMAT_COLUMN] = keys.join(':');
  return { text: changed ? Buffer.from(`${columns.join('\t')}\n`, 'latin1') : line, marked };
}
