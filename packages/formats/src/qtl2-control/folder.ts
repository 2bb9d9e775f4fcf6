import { dirname, isAbsolute, join, posix } from 'node:path';
import { WeftError } from '@weft/core';
import { fileExists, holdBytes } from '../text/bytes.ts';
import { listNames, quote } from '../text/errors.ts';
import { openZip } from '../zip/index.ts';

/** Where a control file and the files that it names are. */
export interface Folder {
  readonly control: string;
  /** The files on disk that have been used. */
  readonly files: readonly string[];
  /** The path by which to read a file that the control file names. */
  pathOf(name: string): Promise<string>;
  close(): void;
}

export function diskFolder(control: string): Folder {
  const files = [control];
  function pathOf(name: string): Promise<string> {
    const path = [name, name.replaceAll('\\', '/'), `${name}.gz`]
      .map((each) => (isAbsolute(each) ? each : join(dirname(control), each)))
      .find(fileExists);
    if (path === undefined)
      return Promise.reject(
        new WeftError(
          `${control} names ${quote(name)}, which is not in its folder. Put it there, or correct the name.`,
        ),
      );
    if (!files.includes(path)) files.push(path);
    return Promise.resolve(path);
  }
  return { control, files, pathOf, close: () => undefined };
}

/** The one control file of a zip. As in R/qtl2, YAML goes before JSON. */
function controlOf(path: string, names: readonly string[]): string {
  const own = names.filter((name) => !/(^|\/)(__MACOSX\/|\._)/.test(name));
  const found = [/\.ya?ml$/i, /\.json$/i]
    .map((end) => own.filter((name) => end.test(name)))
    .find((some) => some.length > 0);
  if (found?.length === 1) return found[0];
  if (found)
    throw new WeftError(`${path} holds several control files: ${listNames(found)}. Unpack it, and give one.`);
  if (own.some((name) => name.startsWith('xl/')))
    throw new WeftError(`${path} is an Excel workbook. Save it as CSV.`);
  throw new WeftError(
    `${path} is a zip archive without an R/qtl2 control file (.yaml or .json). Unpack it, and give the genotypes.`,
  );
}

/** A zip's files are read from memory, under paths such as `cross.zip/geno.csv`. */
export async function zipFolder(path: string): Promise<Folder> {
  const zip = await openZip(path);
  const name = controlOf(path, zip.names);
  const held = new Map<string, () => void>();
  async function hold(member: string): Promise<string> {
    const inner = `${path}/${member}`;
    if (!held.has(inner)) held.set(inner, holdBytes(inner, await zip.unpack(member)));
    return inner;
  }
  return {
    control: await hold(name),
    files: [path],
    pathOf: (other) => hold(posix.join(posix.dirname(name), other.replaceAll('\\', '/'))),
    close: () => held.forEach((release) => release()),
  };
}
