import { JOB, readRecords, writeRecords } from '@weft/store';

/** What stands for the checkout and for the output's folder in the committed files. */
export const PLACES = { checkout: '/checkout/', folder: '/folder/' };

/** A copy of plain data with parts of its text replaced, as `[from, to]` pairs say. */
export function relocate(value, moves) {
  if (typeof value === 'string') return moves.reduce((text, [from, to]) => text.replace(from, to), value);
  if (Array.isArray(value)) return value.map((part) => relocate(part, moves));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, relocate(part, moves)]));
}

/** Rewrites a job or an extraction, whose one record names files by their absolute paths. */
export async function relocateFile(path, moves, { kind = JOB, record = 'job', changes = {} } = {}) {
  const { key, value } = readRecords(kind, { path }, (file) => ({
    key: file.key,
    value: file.value(record),
  }));
  await writeRecords(kind, { path, key }, (file) =>
    file.add(record, { ...relocate(value, moves), ...changes }),
  );
}
