import { inspect } from 'node:util';
import { printNote } from './lines.ts';

/** What the system's error codes mean to a user. */
const SYSTEM_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist. Check the path',
  EACCES: 'may not be used by you. Check its permissions',
  EISDIR: 'is a folder, where a file is needed',
  ENOTDIR: 'has a file where a folder is needed',
  EEXIST: 'exists already. Choose another path',
  EROFS: 'is on a disk that is read-only. Choose another place',
  ENOSPC: 'is on a disk that is full. Make room, and run the command again',
};

/** Prints an error as one sentence, or whole with `debug`, and gives the exit code. */
export function printFailure(error: unknown, debug: boolean): number {
  printNote(`error: ${describe(error)}`);
  if (debug) printNote(inspect(error, { depth: 5 }));
  return error instanceof Error && error.name === 'UsageError' ? 2 : 1;
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.name === 'WeftError' || error.name === 'UsageError') return error.message;
  const { code = '', path } = error as NodeJS.ErrnoException;
  if (path && Object.hasOwn(SYSTEM_FAULTS, code)) return `${path} ${SYSTEM_FAULTS[code]}.`;
  return `${error.message.replace(/\.$/, '')}. weft did not expect this: please report it, with the output of --debug.`;
}
