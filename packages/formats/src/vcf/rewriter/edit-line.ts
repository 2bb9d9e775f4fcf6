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
  /** The FORMAT key that marks a changed cell. */
  readonly flag: string;
}

/** The GT to write in place of `old`; undefined if it says the same, or needs an allele that the record lacks. */
function newCall(
  old: string,
  sample: number,
  { genotypes, ploidy, pair, onlyMissing }: LineEdit,
): string | undefined {
  const count = genotypes[sample];
  const before = old.trim().replace(/^[/|]/, '').split(/[/|]/);
  if (before.length > 2 || ploidy?.[sample] === 0 || (onlyMissing && !before.includes('.'))) return undefined;
  const alleles = [count === 2 ? pair.alt : pair.ref, count === 0 ? pair.ref : pair.alt].sort(
    (a, b) => a - b,
  );
  const isSame = String([before[0], before.at(-1)].map(Number).sort((a, b) => a - b)) === String(alleles);
  if (alleles[0] < 0 || isSame) return undefined;
  // A lone dot is also what many programs write for a missing diploid.
  const isHaploid = before.length === 1 && (before[0] !== '.' || ploidy?.[sample] === 1);
  if (isHaploid && count !== 1) return String(alleles[0]);
  // The phase of a new heterozygote is not known.
  return alleles.join(count !== 1 && old.includes('|') ? '|' : '/');
}

/** A VCF line with some cells' GT replaced and marked, and all else as it was; the line itself if none changes. */
export function editLine(line: Buffer, edit: LineEdit): Buffer {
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
  let changed = false;
  for (let sample = 0, i = FORMAT_COLUMN + 1; i < columns.length; sample++, i++) {
    if (!(edit.genotypes[sample] >= 0) || (edit.onlyMissing && callAt === 0 && !columns[i].includes('.')))
      continue;
    const fields = columns[i].split(':');
    const call = newCall(fields[callAt] ?? '.', sample, edit);
    if (call === undefined) continue;
    fields[callAt] = call;
    fields[flagAt] = '1';
    columns[i] = Array.from(fields, (field?: string) => field ?? '.').join(':');
    changed = true;
  }
  columns[FORMAT_COLUMN] = keys.join(':');
  return changed ? Buffer.from(`${columns.join('\t')}\n`, 'latin1') : line;
}
