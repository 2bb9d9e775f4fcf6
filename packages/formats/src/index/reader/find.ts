import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { WeftError } from '@weft/core';

/** An index beside its file. */
export interface IndexFile {
  readonly path: string;
  /** Whether it is older than the file. */
  readonly stale: boolean;
}

/** An index that is written along with its file can be closed a moment before it. */
const SLACK_MS = 2000;

/** The newest of `a.bam.bai`, `a.bai` and the like. */
export function findIndex(path: string, extensions: readonly string[]): IndexFile | undefined {
  const stem = path.slice(0, path.length - extname(path).length);
  const found = extensions
    .flatMap((extension) => [`${path}.${extension}`, `${stem}.${extension}`])
    .flatMap((name) => {
      const status = statSync(name, { throwIfNoEntry: false });
      return status ? [{ name, modified: status.mtimeMs }] : [];
    })
    .sort((a, b) => b.modified - a.modified);
  if (found.length === 0) return undefined;
  return { path: found[0].name, stale: found[0].modified + SLACK_MS < statSync(path).mtimeMs };
}

const REMEDY = 'Make it again with `samtools index`, or remove it.';

/** The error for an index that does not fit its file. */
export function foreignIndex(indexPath: string, path: string): WeftError {
  return new WeftError(
    `${indexPath} is not the index of ${path}: it is another file's, or out of date. ${REMEDY}`,
  );
}

/** The error for an index that cannot be parsed. */
export function damagedIndex(indexPath: string, cause?: unknown): WeftError {
  return new WeftError(`The index ${indexPath} is damaged or cut short. ${REMEDY}`, { cause });
}
