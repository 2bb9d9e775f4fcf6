import { dirname, isAbsolute, join } from 'node:path';
import { WeftError } from '@weft/core';
import { fileExists } from '../text/bytes.ts';
import { lineError, quote } from '../text/errors.ts';
import { readTextLines } from '../text/lines.ts';

/** What a line may mean, the most literal first: a path may hold spaces, `#` and backslashes. */
function readings(text: string): string[] {
  const bare = text.replace(/\s#.*$/, '').trim();
  const unquoted = bare.replace(/^(["'])(.*)\1$/, '$2');
  return [text, bare, unquoted, unquoted.replaceAll('\\', '/')];
}

/**
 * The files that a list names, one to a line. Blank lines and `#` comments are passed over. A relative path is
 * looked for from the working directory, then from the list's folder. Every file must exist.
 */
export async function readFileList(path: string): Promise<string[]> {
  const lines = (await readTextLines(path))
    .map(({ number, text }) => ({ number, text: text.trim() }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'));
  if (lines.length === 0) throw new WeftError(`${path} lists no files. Give one path on each line.`);

  return lines.map(({ number, text }) => {
    const found = readings(text)
      .flatMap((name) => (isAbsolute(name) ? [name] : [name, join(dirname(path), name)]))
      .find(fileExists);
    if (found !== undefined) return found;
    if (/^[a-z][a-z0-9]+:\/\//i.test(text)) {
      throw lineError(path, number, `${quote(text)} is an address. Download the file and give its path.`);
    }
    if (text.includes('\t')) {
      throw lineError(
        path,
        number,
        `${quote(text)} is a row of a table. Give a list with one path on each line.`,
      );
    }
    const where = isAbsolute(text) ? '' : " in the working directory or in the list's folder";
    const name = text.length > 1000 ? quote(text) : JSON.stringify(text);
    throw lineError(path, number, `there is no file ${name}${where}. Correct the path.`);
  });
}
