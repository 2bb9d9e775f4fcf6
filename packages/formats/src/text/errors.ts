import { WeftError } from '@weft/core';

/** An error at one line of a file. `problem` gives the cause and the remedy. */
export function lineError(path: string, line: number, problem: string): WeftError {
  return new WeftError(`${path}, line ${line}: ${problem}`);
}

/** Text from a user's file, made short and printable for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** The first few names, and how many more there are. */
export function listNames(names: readonly string[], limit = 5): string {
  const shown = names.slice(0, limit).map(quote).join(', ');
  return names.length > limit ? `${shown} and ${names.length - limit} more` : shown;
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist. Check the path.',
  ENOTDIR: 'does not exist. Check the path.',
  EACCES: 'cannot be read: permission denied.',
  EISDIR: 'is a folder. Give a file.',
};

/** Puts a failure of the file system or of zlib in the user's terms; any other error stays as it is. */
export function explainReadError(path: string, error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === 'Z_BUF_ERROR') return new WeftError(`${path} is cut short. Copy or make it again.`);
  if (code?.startsWith('Z_')) return new WeftError(`${path} is damaged gzip. Copy or make it again.`);
  if (code && syscall) return new WeftError(`${path} ${SYSTEM_CAUSES[code] ?? `cannot be read (${code}).`}`);
  return error;
}
