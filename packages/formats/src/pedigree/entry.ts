import type { Individual } from '@weft/core';

/** One row of a pedigree file, with relatives still by name. */
export interface Entry extends Pick<
  Individual,
  'name' | 'family' | 'sex' | 'member' | 'homozygous' | 'exchangeableFounders'
> {
  readonly line: number;
  readonly father?: string;
  readonly mother?: string;
  /** Its sample, where a column gives that another name. */
  readonly sampleName?: string;
  readonly design?: { readonly code: string; readonly founders: readonly string[] };
}

/** A parent's name, or undefined for the usual ways to say that it is not known. */
export const parentName = (cell = '') =>
  /^(0|0\.0|-9|NA|N\/A|unknown|[-.*?]|)$/i.test(cell) ? undefined : cell;

/** Reads PLINK's 1 and 2, and the words; undefined for anything that is not a way to write a sex. */
export function parseSex(cell = ''): Individual['sex'] | undefined {
  if (/^(1|1\.0|m|male)$/i.test(cell)) return 'male';
  if (/^(2|2\.0|f|female)$/i.test(cell)) return 'female';
  return parentName(cell) === undefined || /^(u|other)$/i.test(cell) ? 'unknown' : undefined;
}
