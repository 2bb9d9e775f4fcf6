import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** What an output's name stands for. Only a `file` can be replaced by renaming. */
export type Destination =
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  | { readonly kind: 'device' }
  | { readonly kind: 'file'; readonly target: string; readonly mode?: number };

const STANDARD = new Map([
  ['-', 1],
  ['/dev/stdout', 1],
  ['/dev/stderr', 2],
]);

/** Finds out what `path` is, following links so that they stay links. */
export function destinationOf(path: string): Destination {
  const descriptor = STANDARD.get(path) ?? /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (descriptor !== undefined) return { kind: 'descriptor', descriptor: Number(descriptor) };
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || path.endsWith('/')) throw Object.assign(new Error(path), { code: 'EISDIR' });
  if (found && !found.isFile()) return { kind: 'device' };
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    return destinationOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
  }
  return { kind: 'file', target: resolve(path), mode: found?.mode };
}
