import { WeftError } from '@weft/core';
import type { GenotypeSource } from '../genotypes/source.ts';
import type { ReadOptions } from '../sites/region.ts';
import { fileExists, peekBytes } from '../text/bytes.ts';
import { openBed } from './bed.ts';
import { openPed } from './ped.ts';

const prefixOf = (path: string) => path.replace(/\.(bed|bim|fam|ped|map)(\.gz)?$/i, '');

function sibling(prefix: string, extension: string): string | undefined {
  return [extension, `${extension}.gz`, extension.toUpperCase()]
    .map((end) => `${prefix}.${end}`)
    .find(fileExists);
}

function companion(path: string, extension: string): string {
  const found = sibling(prefixOf(path), extension) ?? sibling(path.replace(/\.\w+$/, ''), extension);
  if (found) return found;
  throw new WeftError(`${path} needs ${prefixOf(path)}.${extension}, which is not there. Put it beside it.`);
}

/** The .bed or .ped that is meant by a set's prefix or by another of its files; any other path as it is. */
export function plinkMainFile(path: string): string {
  if (!fileExists(path)) return sibling(path, 'bed') ?? sibling(path, 'ped') ?? path;
  if (/\.(bim|fam)(\.gz)?$/i.test(path)) return sibling(prefixOf(path), 'bed') ?? path;
  return /\.map(\.gz)?$/i.test(path) ? (sibling(prefixOf(path), 'ped') ?? path) : path;
}

/** Opens a .bed with its .bim and .fam; gives undefined for a file that is not PLINK's binary. */
export async function openPlinkBinary(
  path: string,
  options: ReadOptions,
): Promise<GenotypeSource | undefined> {
  const magic = (await peekBytes(path, 3)).toString('hex');
  if (!magic.startsWith('6c1b')) return undefined;
  if (magic !== '6c1b01') {
    throw new WeftError(`${path} is a .pgen or an old .bed, by sample. Convert it with plink2 --make-bed.`);
  }
  return openBed({ bed: path, bim: companion(path, 'bim'), fam: companion(path, 'fam') }, options);
}

/** Four names, a sex, a phenotype and at least one allele. */
export const isPedLine = (line: string) => /^\s*([^\s,;]+\s+){4}(-?\d|NA|[MF])\s+\S+\s+\S/i.test(line);

/** Opens a .ped with its .map. */
export function openPlinkText(path: string, options: ReadOptions): Promise<GenotypeSource> {
  return openPed(path, companion(path, 'map'), options);
}
