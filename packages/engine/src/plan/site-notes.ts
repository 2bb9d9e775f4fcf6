import { counted, countOf, type Warn } from '@weft/core';
import { REPEATED, type RecordMatch } from '@weft/formats/genotypes';
import type { SiteLog } from '@weft/formats/sites';

/** The sites that planning has something to say of. */
export interface SiteNotes {
  /** Those that the run's list of sites leaves out. */
  readonly skipped: SiteLog;
  /** Those that a genotype file has in another way than the list, or that the list lacks. */
  readonly compared?: SiteLog;
}

/** Tells how a genotype file or a panel stands to the run's sites, unless it has them all just as they are. */
export function warnOfMatch({ source, sites, matched, log }: RecordMatch, warn: Warn): void {
  const repeated = log.counts[REPEATED] ?? 0;
  if (repeated > 0) {
    warn(
      `${source.path} has ${counted(repeated, 'repeated site')}, each in several records. Each sample's better cell is used.`,
    );
  }
  if (matched === sites.count && log.total === repeated) return;
  const noted =
    log.total > repeated
      ? ` Of its records, these are not as in ${sites.path}: ${log.describe(REPEATED)}.`
      : '';
  warn(`${source.path} has ${countOf(matched)} of the ${countOf(sites.count)} sites of the run.${noted}`);
}

const PART_CHARACTERS = 2 ** 20;

/** One table of all the notes, in parts of a size that is good to store; none if there are no notes. */
export function* notesTable({ skipped, compared }: SiteNotes): Generator<string> {
  let text = '';
  for (const [index, log] of [skipped, compared].filter((each) => each?.total).entries()) {
    let isHeader = true;
    for (const lines of log?.tsv() ?? []) {
      if (!isHeader || index === 0) text += lines;
      isHeader = false;
      if (text.length < PART_CHARACTERS) continue;
      yield text;
      text = '';
    }
  }
  if (text) yield text;
}
