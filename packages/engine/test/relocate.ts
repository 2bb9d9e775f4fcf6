import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { EVIDENCE, JOB, readRecords, writeRecords } from '@weft/store';

/** What stands for the checkout and for the output's folder in the committed files. */
export const PLACES = { checkout: '/checkout/', folder: '/folder/' };

/** A copy of plain data with parts of its text replaced, as `[from, to]` pairs say. */
export function relocate(value, moves) {
  if (typeof value === 'string') return moves.reduce((text, [from, to]) => text.replace(from, to), value);
  if (Array.isArray(value)) return value.map((part) => relocate(part, moves));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, relocate(part, moves)]));
}

/** Rewrites the record of a stored file that names files by their absolute paths, if it has that record. */
export async function relocateFile(path, moves, { kind = JOB, record = 'job', changes = {} } = {}) {
  const { key, value, others } = readRecords(kind, { path }, (file) => ({
    key: file.key,
    value: file.has(record) && file.value(record),
    others: file.names.filter((name) => name !== record).map((name) => [name, file.bytes(name)]),
  }));
  if (!value) return;
  await writeRecords(kind, { path, key }, (file) => {
    for (const [name, bytes] of others) file.addBytes(name, bytes);
    file.add(record, { ...relocate(value, moves), ...changes });
  });
}

/** The same of a whole work folder. */
export async function relocateWork(work, moves) {
  for (const path of readdirSync(work, { recursive: true }).map((name) => join(work, name))) {
    if (path.endsWith('job.weft')) await relocateFile(path, moves);
    if (path.endsWith('.evidence')) await relocateFile(path, moves, { kind: EVIDENCE, record: 'imputation' });
  }
}
