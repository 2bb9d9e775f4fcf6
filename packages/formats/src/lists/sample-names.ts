import { WeftError } from '@weft/core';
import { lineError, quote } from '../text/errors.ts';
import { readTable } from '../text/table.ts';

/** The first column of a table without a header, as in STITCH's sampleNames file. Names stay text. */
export async function readSampleNames(path: string): Promise<string[]> {
  const lines = new Map<string, number>();
  for (const { line, cells } of await readTable(path, { minColumns: 1 })) {
    const [name] = cells;
    if (name === '') throw lineError(path, line, 'the first column is empty. Give the sample a name.');
    if (lines.has(name)) {
      throw lineError(path, line, `${quote(name)} is also on line ${lines.get(name)}. Give each name once.`);
    }
    lines.set(name, line);
  }
  if (lines.size === 0) throw new WeftError(`${path} holds no sample names. Give one on each line.`);
  return [...lines.keys()];
}

/** Throws unless every sample of a file has a name of its own. */
export function checkSampleNames(path: string, samples: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of samples) {
    if (name === '') throw new WeftError(`Sample ${seen.size + 1} of ${path} has no name. Give it one.`);
    if (seen.has(name)) throw new WeftError(`${path} has two samples named ${quote(name)}. Rename one.`);
    seen.add(name);
  }
}
