import { WeftError, type Warn } from '@weft/core';
import { listNames, quote } from '../text/errors.ts';

/** The contig of a file that does not name one, such as STITCH's map or IMPUTE's legend. */
export const UNNAMED_CONTIG = '';

/** PLINK's numbers for the human contigs that have letters. In other species they are autosomes. */
const PLINK_CODES: Readonly<Record<string, string>> = { 23: 'X', 24: 'Y', 25: 'XY', 26: 'MT' };
const [FIRST_PLINK_CODE, LAST_PLINK_CODE] = [23, 26];
/** What PLINK calls the pseudo-autosomal regions when it splits them off. They keep the coordinates of X. */
const PSEUDO_AUTOSOMAL = ['25', 'XY', 'PAR1', 'PAR2'];

/** What the spellings of one contig share: `chr1`, `Chr01` and `1` all give `1`. */
export function canonicalContig(name: string): string {
  const bare = name
    .normalize('NFKC')
    .toUpperCase()
    .replace(/^CHR(?:OMOSOME)?_?(?=.)/, '');
  return bare === 'M' ? 'MT' : bare.replace(/^0+(?=\d)/, '').replace(/^(\d+)\.0$/, '$1');
}

/** The names that mean `name`: itself if it is there, or else its other spellings. */
export function spellingsOf(name: string, names: readonly string[]): string[] {
  const canonical = canonicalContig(name);
  return names.includes(name) ? [name] : names.filter((other) => canonicalContig(other) === canonical);
}

/** Whether the names show that 23 to 26 are autosomes, as in cattle and sheep: by a higher number, or beside an X. */
export function hasMoreAutosomes(names: readonly string[]): boolean {
  const keys = names.map(canonicalContig);
  // Scaffolds may have numbers too, but far higher ones.
  const highest = keys.reduce((most, key) => (/^\d\d$/.test(key) ? Math.max(most, Number(key)) : most), 0);
  return (
    highest > LAST_PLINK_CODE || (highest >= FIRST_PLINK_CODE && keys.some((key) => /^[XYZW]$/.test(key)))
  );
}

/** The contig that one of PLINK's stands for, or is a part of. Its numbers count only if the file `hasCodes`. */
export function plinkMeaning(name: string, hasCodes: boolean): string | undefined {
  const key = canonicalContig(name);
  if (Object.hasOwn(PLINK_CODES, key) && !hasCodes) return undefined;
  return PSEUDO_AUTOSOMAL.includes(key) ? 'X' : PLINK_CODES[key];
}

export interface ContigMatchOptions {
  /** The file or option that the wanted names come from. */
  readonly wantedIn: string;
  readonly availableIn: string;
  readonly warn: Warn;
  /** Allows that no name matches. */
  readonly optional?: boolean;
  /** Further contigs that the available ones' file names, though it has nothing on them. */
  readonly declared?: readonly string[];
}

function groupBySpelling(names: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of new Set(names)) {
    const key = canonicalContig(name);
    groups.set(key, [...(groups.get(key) ?? []), name]);
  }
  return groups;
}

/**
 * For each wanted contig, its name among the available ones; one that is absent is left out. Other spellings
 * (`chr1` for `1`) are matched with a notice, unless there is doubt about which is meant.
 */
export function matchContigs(
  wanted: readonly string[],
  available: readonly string[],
  { wantedIn, availableIn, warn, optional, declared = [] }: ContigMatchOptions,
): Map<string, string> {
  const ours = groupBySpelling(wanted);
  const theirs = groupBySpelling(available);
  const hasCodes = !hasMoreAutosomes(wanted) && !hasMoreAutosomes([...available, ...declared]);
  const byPlinkCode = (key: string) => {
    if (!hasCodes) return undefined;
    const pair = Object.entries(PLINK_CODES).find((codeAndName) => codeAndName.includes(key));
    const other = pair?.find((name) => name !== key);
    return other === undefined || ours.has(other) ? undefined : theirs.get(other);
  };

  const matches = new Map<string, string>();
  for (const name of wanted) {
    const key = canonicalContig(name);
    const candidates = theirs.get(key) ?? byPlinkCode(key) ?? [];
    const rivals = ours.get(key) ?? [];
    if (candidates.includes(name)) matches.set(name, name);
    else if (candidates.length === 1 && rivals.length === 1) matches.set(name, candidates[0]);
    else if (candidates.length > 0) {
      throw new WeftError(
        `${wantedIn} has ${listNames(rivals)} and ${availableIn} has ${listNames(candidates)}, so it is unclear which contigs are the same. Name them alike in both.`,
      );
    }
  }
  if (matches.size === 0 && wanted.length > 0 && !optional) {
    throw new WeftError(
      `${wantedIn} and ${availableIn} share no contig: the first has ${listNames(wanted)} and the second ${listNames(available) || 'none'}. Check that they are of one assembly, and name the contigs alike.`,
    );
  }
  const renamed = [...matches].filter(([name, match]) => name !== match);
  if (renamed.length > 0) {
    const others = renamed.length > 1 ? `, and likewise for ${renamed.length - 1} more` : '';
    warn(
      `Contig ${quote(renamed[0][0])} of ${wantedIn} is taken to be ${quote(renamed[0][1])} of ${availableIn}${others}.`,
    );
  }
  return matches;
}

/** Pairs the wanted X with each available contig that is a pseudo-autosomal part of it, and is not wanted as such. */
export function matchPseudoAutosomal(
  wanted: readonly string[],
  available: readonly string[],
  { wantedIn, availableIn, warn, declared = [] }: ContigMatchOptions,
): [wanted: string, available: string][] {
  const keys = wanted.map(canonicalContig);
  const hasCodes = !hasMoreAutosomes(wanted) && !hasMoreAutosomes([...available, ...declared]);
  const x = wanted[keys.indexOf(keys.includes('X') || !hasCodes ? 'X' : '23')] as string | undefined;
  const isWanted = (key: string) =>
    keys.includes(key) ||
    (hasCodes && ['25', 'XY'].includes(key) && keys.some((k) => k === '25' || k === 'XY'));
  const parts = available.filter((name) => {
    const key = canonicalContig(name);
    // Beside a list that goes on to 23, 25 may as well be the next autosome but one.
    if (key === '25' && !(hasCodes && keys.includes('X'))) return false;
    return PSEUDO_AUTOSOMAL.includes(key) && !isWanted(key);
  });
  if (x === undefined || parts.length === 0) return [];
  warn(
    `Contig ${listNames(parts)} of ${availableIn} is taken to be the pseudo-autosomal part of ${quote(x)} of ${wantedIn}. If the run knows sexes, give --ploidy GRCh37, GRCh38 or a file of rules, so that males are diploid there.`,
  );
  return parts.map((name) => [x, name]);
}
