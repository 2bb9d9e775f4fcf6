import { WeftError } from '@weft/core';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space, or write elsewhere',
  EDQUOT: 'the disk quota is used up. Free some space, or write elsewhere',
  EFBIG: 'the file would pass the limit on file size. Raise it (ulimit -f), or write elsewhere',
  ENOENT: 'its folder does not exist. Make the folder first',
  ENOTDIR: 'part of its path is a file, not a folder. Check the path',
  EISDIR: 'it is a folder. Give the name of a file',
  EACCES: 'permission is denied. Choose a folder that you may write in',
  EPERM: 'permission is denied. Choose a folder that you may write in',
  EROFS: 'the file system is read-only. Write elsewhere',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  EPIPE: 'the program that was reading it has stopped',
  ESPIPE: 'this format cannot be written to a stream. Give the name of a file',
};

/** The system's code for a failure, such as `ENOSPC`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Words a failure of the system to write `path` for the user. */
export function writeFailure(path: string, error: unknown): WeftError {
  if (error instanceof WeftError) return error;
  const cause = CAUSES[codeOf(error) ?? ''] ?? (error as Error).message;
  return new WeftError(`Cannot write ${path}: ${cause}.`, { cause: error });
}
