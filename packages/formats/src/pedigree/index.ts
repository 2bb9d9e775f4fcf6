import { counted, WeftError, type Individual, type Pedigree, type Warn } from '@weft/core';
import { listNames } from '../text/errors.ts';
import { linkEntries } from './link.ts';
import { checkDepth, parentsFirst } from './order.ts';
import { isRabbitPedigree, rabbitEntries } from './rabbit.ts';
import { readPedigreeRows, tableEntries } from './table.ts';

export { withoutBystanders } from './order.ts';

/** A slip in a name makes a new, ungenotyped individual, and so cuts a family in two. */
function warnOfLikeNames(path: string, pedigree: Pedigree, warn: Warn): void {
  const byLooks = new Map<string, Individual>();
  const slips = pedigree.flatMap((individual) => {
    const { name } = individual;
    // Most names are plain, and a herd book has a million.
    const looks = /^\w*[a-z\d]$/i.test(name)
      ? name.toLowerCase()
      : name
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

/**
 * Reads a .fam, a .ped, a table of individuals and parents, or RABBIT's pedigree, and ties it to the samples.
 * Only the first `withData` of those are the input's; the caller checks the rest.
 */
export async function readPedigree(
  path: string,
  samples: readonly string[],
  warn: Warn,
  withData = samples.length,
): Promise<Pedigree> {
  const rows = await readPedigreeRows(path);
  const entries = isRabbitPedigree(rows)
    ? rabbitEntries(path, rows, samples)
    : tableEntries(path, rows, samples, warn);
  const pedigree = parentsFirst(path, linkEntries(path, entries, samples, warn));
  checkDepth(path, pedigree);
  warnOfLikeNames(path, pedigree, warn);
  const linked = new Set(
    pedigree
      .filter(({ sample }) => sample >= 0)
      .flatMap(({ sample, replicates = [] }) => [sample, ...replicates]),
  );
  const unlisted = samples.filter((_, i) => i < withData && !linked.has(i));
  if (unlisted.length > 0 && unlisted.length === withData) {
    throw new WeftError(
      `${path} names none of the samples: it has ${listNames(pedigree.map(({ name }) => name))}, and they are ${listNames(unlisted)}. Name them alike.`,
    );
  }
  if (unlisted.length > 0)
    warn(`${path} leaves out ${counted(unlisted.length, 'sample')}: ${listNames(unlisted)}.`);
  return pedigree;
}
