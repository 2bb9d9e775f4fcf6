import { WeftError, type Warn } from '@weft/core';
import { listNames, quote } from '../text/errors.ts';

/** The contig of a file that does not name one, such as STITCH's map or IMPUTE's legend. */
export const UNNAMED_CONTIG = '';

/** PLINK's numbers for the human contigs that have letters. In other species they are autosomes. */
const PLINK_CODES: Readonly<Record<string, string>> = { 23: 'X', 24: 'Y', 26: 'MT' };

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

export interface ContigMatchOptions {
  /** The file or option that the wanted names come from. */
  readonly wantedIn: string;
  readonly availableIn: string;
  readonly warn: Warn;
  /** Allows that no name matches. */
  readonly optional?: boolean;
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
  { wantedIn, availableIn, warn, optional }: ContigMatchOptions,
): Map<string, string> {
  const ours = groupBySpelling(wanted);
  const theirs = groupBySpelling(available);
  const byPlinkCode = (key: string) => {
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
