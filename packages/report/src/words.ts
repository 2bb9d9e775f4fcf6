import { countOf, flagOf, type RunSummary } from '@weft/core';

/** What users call an option: its letter, or else its flag. */
export function optionLabel(name: string, { shortFlags }: Pick<RunSummary, 'shortFlags'>): string {
  return shortFlags?.[name] ?? flagOf(name);
}

/** A number to three significant digits, or in whole if it is large. */
export function rounded(value: number): string {
  return Math.abs(value) >= 1000 ? countOf(value) : String(Number(value.toPrecision(3)));
}

export function percent(share: number): string {
  // What is short of the whole must not round up to it.
  return `${rounded(share < 1 ? Math.min(99.9, 100 * share) : 100 * share)}%`;
}

/** `mappingQuality` or `MAPPING_QUALITY` as `mapping quality`. */
export function spaced(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();
}

/** `mappingQuality` as `MAPPING_QUALITY`. */
export function columnName(name: string): string {
  return spaced(name).replaceAll(' ', '_').toUpperCase();
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `text` cut to fit an axis. */
export function shortened(text: string, most = 18): string {
  const letters = [...text];
  return letters.length > most
    ? `${letters.slice(0, most / 2).join('')}…${letters.slice(1 - most / 2).join('')}`
    : text;
}

/** A path as one argument of a shell command. */
export function shellWord(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path;
  return /^[\w./+=:,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The minor allele frequencies from `from` up to `to`, in percent. */
export function frequencyRange({ from, to }: { from: number; to: number }): string {
  return `${rounded(100 * from)}–${rounded(100 * Math.min(0.5, to))}`;
}
