import { UsageError, type Region, type Warn } from '@weft/core';
import { listNames, quote } from '../text/errors.ts';
import { parsePosition } from '../text/numbers.ts';
import { liesWithin } from './alleles.ts';
import { canonicalContig, plinkMeaning, spellingsOf } from './contig-names.ts';
import type { Variant } from './site-log.ts';

const whole = (contig: string): Region => ({ contig, start: 1, end: Infinity });

function parseBound(text: string): number {
  const [, digits, unit] = /^([\d.]+)([km])b?$/i.exec(text) ?? [];
  return unit ? Math.round(Number(digits) * (unit.toLowerCase() === 'k' ? 1e3 : 1e6)) : parsePosition(text);
}

function withRange(contig: string, range: string): Region | undefined {
  const [from, to = '', ...more] = range.split('-').map((bound) => bound.trim());
  const start = from === '' && to !== '' ? 1 : parseBound(from);
  const end = to === '' ? Infinity : parseBound(to);
  return more.length > 0 || Number.isNaN(start + end)
    ? undefined
    : { contig, start: Math.max(1, start), end };
}

/** What the text can mean. A contig's name may hold a colon, so there may be two answers. */
function readings(text: string): Region[] {
  const [, braced, range] = /^\{(.+)\}(?::(.*))?$/.exec(text) ?? [];
  if (braced) return [range === undefined ? whole(braced) : withRange(braced, range)].filter((r) => !!r);
  const colon = text.lastIndexOf(':');
  const ranged = colon > 0 ? withRange(text.slice(0, colon), text.slice(colon + 1)) : undefined;
  return ranged ? [ranged, whole(text)] : [whole(text)];
}

/**
 * Reads `CONTIG`, `CONTIG:FROM` (to the end) or `CONTIG:FROM-TO`, as samtools does. The contig is spelled as in
 * `contigs` if it is among them; one that is not is no error, as it may only lack sites.
 */
export function parseRegion(text: string, contigs: readonly string[] = []): Region {
  const candidates = readings(text.trim());
  const known = candidates.flatMap((region) =>
    spellingsOf(region.contig, contigs).map((contig) => ({ ...region, contig })),
  );
  if (known.length > 1) {
    throw new UsageError(
      `The region ${quote(text)} fits the contigs ${listNames(known.map(({ contig }) => contig))}. Put the exact name in braces, as in {${known[0].contig}}:100-200.`,
    );
  }
  const region = known.at(0) ?? candidates.at(0);
  const badRange = known.length === 0 && candidates.length === 1 && /^[^{].*:/.test(text);
  if (!region || region.contig === '' || badRange) {
    throw new UsageError(
      `${quote(text)} is not a region. Write CONTIG or CONTIG:FROM-TO, as in chr2:1000-5000.`,
    );
  }
  if (region.start > region.end) {
    throw new UsageError(`The region ${quote(text)} ends before it starts. Write CONTIG:FROM-TO.`);
  }
  return region;
}

/** Tells which records lie in a region while a file streams by, before its contigs are known. */
export class RegionFilter {
  readonly #region: string | Region;
  readonly #candidates: readonly Region[];
  readonly #hasCodes: boolean;
  readonly #seen = new Set<string>();
  #contig: string | undefined;
  #range: Region | undefined;

  constructor(region: string | Region, hasCodes = false) {
    this.#hasCodes = hasCodes;
    this.#region = region;
    this.#candidates = typeof region === 'string' ? readings(region.trim()) : [region];
  }

  /** The part of `contig` that the region covers, if it names that contig. */
  rangeOf(contig: string): Region | undefined {
    if (contig !== this.#contig) {
      this.#seen.add((this.#contig = contig));
      const names = [canonicalContig(contig), plinkMeaning(contig, this.#hasCodes)];
      this.#range = this.#candidates.find((each) => names.includes(canonicalContig(each.contig)));
    }
    return this.#range;
  }

  includes(variant: Variant): boolean {
    const range = this.rangeOf(variant.contig);
    return range !== undefined && liesWithin(variant, range.start, range.end);
  }

  /** Call it after the last record: it throws if the region proved malformed or ambiguous. */
  check(): void {
    if (typeof this.#region === 'string') parseRegion(this.#region, [...this.#seen]);
  }
}

/** What every reader of variants takes. */
export interface ReadOptions {
  /** Only the variants that start in it, or pad a SNP in it, are read. Its contig may be spelled in another way than the file's. */
  readonly region?: string | Region;
  readonly warn: Warn;
}

/** Batches of a file's variants, without those outside the region. `hasCodes` says that its 23 to 26 are PLINK's X to MT. */
export async function* withinRegion<T extends Variant>(
  batches: AsyncIterable<T[]> | Iterable<T[]>,
  region: string | Region | undefined,
  hasCodes = false,
): AsyncGenerator<T[]> {
  if (region === undefined) {
    yield* batches;
    return;
  }
  const filter = new RegionFilter(region, hasCodes);
  for await (const batch of batches) yield batch.filter((variant) => filter.includes(variant));
  filter.check();
}
