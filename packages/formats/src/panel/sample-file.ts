import { UsageError, WeftError } from '@weft/core';
import { checkSampleNames } from '../lists/sample-names.ts';
import { listNames } from '../text/errors.ts';
import { findColumn, readTable } from '../text/table.ts';

/** IMPUTE's sample file. */
export interface SampleFile {
  readonly path: string;
  readonly samples: readonly string[];
  /** For each sample, its population and its group of populations, as far as the file has them. */
  readonly populations: readonly (readonly string[])[];
}

export async function readSampleFile(path: string): Promise<SampleFile> {
  const [header, ...all] = (await readTable(path, { minColumns: 2 })).map(({ cells }) => cells);
  // SHAPEIT gives the columns' types on a second line.
  const rows = all[0]?.[0] === '0' && all[0].every((cell) => /^[0DCPB]$/.test(cell)) ? all.slice(1) : all;
  if (rows.length === 0) throw new WeftError(`${path} holds no samples. Give a header, then a row for each.`);
  const name = Math.max(0, findColumn(header, /^(id2|iid|sample(id)?)$/));
  const samples = rows.map((cells) => cells[name] ?? '');
  checkSampleNames(path, samples);
  const columns = [/^pop(ulation)?$/, /^(group|superpop(ulation)?)$/].map((heading) =>
    findColumn(header, heading),
  );
  return { path, samples, populations: rows.map((cells) => columns.map((i) => cells[i]).filter(Boolean)) };
}

/** The names of the samples in any of the wanted populations. */
export function choosePopulations(
  { path, samples, populations }: SampleFile,
  wanted: readonly string[],
): Set<string> {
  const known = [...new Set(populations.flat())];
  if (known.length === 0)
    throw new WeftError(`${path} has no column POP, so populations cannot be chosen. Add it.`);
  const unknown = wanted.filter((name) => !known.includes(name));
  if (unknown.length > 0) {
    throw new UsageError(`${path} has no population ${listNames(unknown)}. It has ${listNames(known, 40)}.`);
  }
  return new Set(samples.filter((_, i) => populations[i].some((name) => wanted.includes(name))));
}
