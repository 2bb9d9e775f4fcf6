import { WeftError, type Pedigree, type Warn } from '@weft/core';
import { counted, listNames } from '../text/errors.ts';
import { linkEntries } from './link.ts';
import { parentsFirst } from './order.ts';
import { isRabbitPedigree, rabbitEntries } from './rabbit.ts';
import { readPedigreeRows, tableEntries } from './table.ts';

/** Reads a .fam, a .ped, a table of individuals and parents, or RABBIT's pedigree, and ties it to the samples. */
export async function readPedigree(path: string, samples: readonly string[], warn: Warn): Promise<Pedigree> {
  const rows = await readPedigreeRows(path);
  const entries = isRabbitPedigree(rows)
    ? rabbitEntries(path, rows, samples)
    : tableEntries(path, rows, warn);
  const pedigree = parentsFirst(path, linkEntries(path, entries, samples, warn));
  const linked = new Set(pedigree.flatMap(({ sample, replicates = [] }) => [sample, ...replicates]));
  const unlisted = samples.filter((_, i) => !linked.has(i));
  if (unlisted.length > 0 && unlisted.length === samples.length) {
    throw new WeftError(
      `${path} names none of the samples: it has ${listNames(pedigree.map(({ name }) => name))}, and they are ${listNames(samples)}. Name them alike.`,
    );
  }
  if (unlisted.length > 0)
    warn(`${path} leaves out ${counted(unlisted.length, 'sample')}: ${listNames(unlisted)}.`);
  return pedigree;
}
