import { statSync } from 'node:fs';
import { WeftError } from '@weft/core';

/** What tells whether an input has changed, without reading it. */
export interface Fingerprint {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

export function fingerprintOf(path: string): Fingerprint {
  try {
    const { size, mtimeMs } = statSync(path);
    return { path, size, modified: mtimeMs };
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' ? 'there is no such file' : message;
    throw new WeftError(`Cannot read ${path}: ${reason}. Check the path.`, { cause });
  }
}

/** Throws unless a file is as it was when the run was planned. */
export function checkUnchanged(planned: Fingerprint): void {
  const { size, modified } = fingerprintOf(planned.path);
  if (size === planned.size && modified === planned.modified) return;
  throw new WeftError(`${planned.path} has changed since the run was planned. Plan or start the run again.`);
}
