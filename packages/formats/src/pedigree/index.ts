import { WeftError, type Individual, type Pedigree, type Warn } from '@weft/core';
import { counted, listNames } from '../text/errors.ts';
import { linkEntries } from './link.ts';
import { parentsFirst } from './order.ts';
import { isRabbitPedigree, rabbitEntries } from './rabbit.ts';
import { readPedigreeRows, tableEntries } from './table.ts';

/** A slip in a name makes a new, ungenotyped individual, and so cuts a family in two. */
function warnOfLikeNames(path: string, pedigree: Pedigree, warn: Warn): void {
  const byLooks = new Map<string, Individual>();
  const slips = pedigree.flatMap((individual) => {
    const looks = individual.name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\.0$|\p{P}+$/u, '');
    const other = byLooks.get(looks);
    byLooks.set(looks, individual);
    return other && Math.min(other.sample, individual.sample) < 0 ? [[other.name, individual.name]] : [];
  });
  if (slips.length === 0) return;
  const others = slips.length > 1 ? `, and ${counted(slips.length - 1, 'more such pair')}` : '';
  warn(
    `${path} has names that look alike but are taken for two individuals: ${listNames(slips[0])}${others}.`,
  );
}

/** Reads a .fam, a .ped, a table of individuals and parents, or RABBIT's pedigree, and ties it to the samples. */
export async function readPedigree(path: string, samples: readonly string[], warn: Warn): Promise<Pedigree> {
  const rows = await readPedigreeRows(path);
  const entries = isRabbitPedigree(rows)
    ? rabbitEntries(path, rows, samples)
    : tableEntries(path, rows, samples, warn);
  const pedigree = parentsFirst(path, linkEntries(path, entries, samples, warn));
  warnOfLikeNames(path, pedigree, warn);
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
