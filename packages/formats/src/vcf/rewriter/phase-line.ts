import type { SiteAlleles } from '../../genotypes/site-decoder.ts';
import { columnsOf, FORMAT_COLUMN } from './edit-line.ts';

export const CONFIDENCE_FIELD = {
  id: 'PHC',
  type: 'Float',
  description: "Probability that this heterozygote is phased right against the sample's one before it",
} as const;

/** A heterozygote's phase in a byte: its confidence in hundredths, from 1, and negative if ALT is second. 0 is no phase. */
export const packPhase = (isAltFirst: boolean, confidence: number) =>
  (isAltFirst ? 1 : -1) * Math.max(1, Math.min(100, Math.round(100 * confidence))) || 0;

/** One of the sites that a record holds, with each sample's packed phase. */
export interface PhasedSite {
  readonly pair: SiteAlleles;
  readonly phases: ArrayLike<number>;
}

const DIPLOID = /^[/|]?(\d+)[/|](\d+) *$/;

/** Of the sites that tell two alleles apart, what the surest says: its confidence, negative if `second` goes first. */
function orderOf(sites: readonly PhasedSite[], sample: number, first: number, second: number): number {
  let best = 0;
  for (const { pair, phases } of sites) {
    const [a, b] = [first, second].map((allele) =>
      Number(allele === pair.alt || !!pair.asAlt?.includes(allele)),
    );
    const order = (a - b) * phases[sample];
    if (Math.abs(order) > Math.abs(best)) best = order;
  }
  return best;
}

/**
 * A VCF line with the whole diploid calls of the `chosen` samples phased, and all else as it was. Their PS and PQ, which
 * spoke of the old phase, are emptied. `unsettled` counts the heterozygotes that got no phase; those are written with a slash.
 */
export function phaseLine(
  line: Buffer,
  sites: readonly PhasedSite[],
  chosen: readonly boolean[],
): { text: Buffer; unsettled: number } {
  const columns = columnsOf(line);
  const keys = columns.at(FORMAT_COLUMN)?.split(':') ?? [];
  const callAt = keys.indexOf('GT');
  if (callAt < 0) return { text: line, unsettled: 0 };
  if (!keys.includes(CONFIDENCE_FIELD.id)) keys.push(CONFIDENCE_FIELD.id);
  const confidenceAt = keys.indexOf(CONFIDENCE_FIELD.id);
  const outdated = [keys.indexOf('PS'), keys.indexOf('PQ'), confidenceAt].filter((at) => at >= 0);
  let unsettled = 0;
  for (let sample = 0, i = FORMAT_COLUMN + 1; i < columns.length; sample++, i++) {
    if (!chosen[sample]) continue;
    if (columns[i] === '0/0') {
      columns[i] = '0|0';
      continue;
    }
    const fields = columns[i].split(':');
    const [, first, second] = DIPLOID.exec(fields[callAt] ?? '') ?? [];
    // The order of half a call would be read as part of the new phase.
    if (first === undefined && fields[callAt]?.includes('|'))
      fields[callAt] = fields[callAt].replaceAll('|', '/');
    for (const at of outdated) if (at < fields.length) fields[at] = '.';
    if (first !== undefined) {
      const order = first === second ? 0 : orderOf(sites, sample, Number(first), Number(second));
      const isOpen = first !== second && order === 0;
      fields[callAt] = (order < 0 ? [second, first] : [first, second]).join(isOpen ? '/' : '|');
      if (order !== 0) fields[confidenceAt] = String(Math.abs(order) / 100);
      unsettled += Number(isOpen);
    }
    columns[i] = Array.from(fields, (field?: string) => field ?? '.').join(':');
  }
  columns[FORMAT_COLUMN] = keys.join(':');
  return { text: Buffer.from(`${columns.join('\t')}\n`, 'latin1'), unsettled };
}
