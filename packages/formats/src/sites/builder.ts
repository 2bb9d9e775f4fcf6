import { lowerBound } from '@weft/core';
import { isBase, isSymbolic, splitOff } from './alleles.ts';
import { chooseAlts, keepsIndels, reasonToSkip, type Kept, type RealAlts } from './choose-alts.ts';
import { ContigSites, type SiteList } from './contig-sites.ts';
import { symbolicLength, type MaybeRecord } from './info.ts';
import { SiteLog } from './site-log.ts';

/** A position at which rows give one REF and different ALTs, as `bcftools norm -m-` writes a multi-allelic site. */
export interface SplitSite {
  readonly ref: string;
  readonly rows: number;
  /** Each once. Whoever can tell the stray ones takes them out. */
  alts: readonly string[];
}

/** By contig and position. */
export type SplitSites = Map<string, Map<number, SplitSite>>;

/** A site list, with what is known of the rows behind it. */
export interface GatheredSites {
  readonly sites: SiteList;
  /** `[contig][site]`: the number of rows that gave it. */
  readonly counts: readonly Uint8Array[];
  /** Whether a row that was skipped as multi-allelic stands at a site, and so may have more to say of it. */
  readonly overlaps: boolean;
}

/** Rows of one site beyond this many are not used. */
export const MOST_ROWS = 255;

function isAscending(positions: Uint32Array): boolean {
  for (let i = 1; i < positions.length; i++) if (positions[i] <= positions[i - 1]) return false;
  return true;
}

/** The rows of each position in turn. */
function* byPosition({ positions }: ContigSites): Generator<Uint32Array> {
  const order = positions.map((_, i) => i);
  if (positions.some((position, i) => position < positions[i - 1])) {
    order.sort((a, b) => positions[a] - positions[b] || a - b);
  }
  for (let from = 0, to = 1; from < order.length; from = to++) {
    while (to < order.length && positions[order[to]] === positions[order[from]]) to++;
    yield order.subarray(from, to);
  }
}

/** Gathers variants in any order into a site list, and logs those that it leaves out. */
export class SiteListBuilder<V extends MaybeRecord> {
  readonly #kept: Kept;
  readonly #realAlts?: RealAlts<V>;
  readonly #contigs = new Map<string, ContigSites>();
  readonly #skipped = new SiteLog();
  /** By contig: the positions of the rows that were skipped as multi-allelic. */
  readonly #multiAllelic = new Map<string, number[]>();
  #current: ContigSites | undefined;
  #position = 0;
  #isSorted = true;

  constructor(kept: Kept, realAlts?: RealAlts<V>) {
    this.#kept = kept;
    this.#realAlts = realAlts;
  }

  add(variant: V): void {
    const { position, alleles } = variant;
    const [ref, alt] = alleles;
    if (alleles.length === 2 && isBase(ref) && isBase(alt) && ref !== alt && position > 0) {
      return this.#rowsFor(variant).push(position, ref, alt, variant.id);
    }
    const alts = chooseAlts(variant, this.#kept, this.#realAlts);
    if (typeof alts === 'string') return this.#skip(alts, variant);
    for (const index of alts) {
      const row = splitOff(variant, index);
      const reason = reasonToSkip(row.alleles, this.#kept);
      const length = isSymbolic(alleles[index]) ? symbolicLength(variant, index) : 0;
      if (reason) this.#skipped.add(reason, row);
      else this.#rowsFor(variant).push(row.position, row.alleles[0], row.alleles[1], row.id, length);
    }
  }

  /** The positions that will be skipped as multi-allelic, unless all their ALTs but one prove stray. */
  splitSites(): SplitSites {
    const found: SplitSites = new Map();
    if (this.#keepsSeveral) return found;
    for (const [contig, rows] of this.#contigs) {
      if (isAscending(rows.positions)) continue;
      const own = new Map<number, SplitSite>();
      for (const group of byPosition(rows)) {
        if (group.length === 1) continue;
        const [refs, alts] = [0, 1].map((which) => [
          ...new Set(Array.from(group, (row) => rows.allele(row, which))),
        ]);
        if (refs.length > 1 || alts.length === 1) continue;
        own.set(rows.positions[group[0]], { ref: refs[0], rows: group.length, alts });
      }
      if (own.size > 0) found.set(contig, own);
    }
    return found;
  }

  /**
   * Contigs keep the file's order, unless the file is unsorted: then they go by name, with 2 before 10. Rows that
   * repeat a site are logged as skipped unless they are `merged`.
   */
  finish(path: string, split: SplitSites, merged: boolean): GatheredSites {
    const gathered = [...this.#contigs.values()];
    if (!this.#isSorted) {
      const { compare } = new Intl.Collator('en', { numeric: true });
      gathered.sort((a, b) => compare(a.contig, b.contig));
    }
    const distinct = gathered
      .map((rows) => this.#distinct(rows, split.get(rows.contig), merged))
      .filter(({ counts }) => counts.length > 0);
    const contigs = distinct.map(({ sites }) => sites);
    const count = contigs.reduce((total, { positions }) => total + positions.length, 0);
    return {
      sites: { path, contigs, count, skipped: this.#skipped },
      counts: distinct.map(({ counts }) => counts),
      overlaps: contigs.some(({ contig, positions }) =>
        this.#multiAllelic.get(contig)?.some((at) => positions[lowerBound(positions, at)] === at),
      ),
    };
  }

  get #keepsSeveral(): boolean {
    return keepsIndels(this.#kept);
  }

  #rowsFor({ contig, position }: V): ContigSites {
    if (this.#current?.contig !== contig) {
      if (this.#contigs.has(contig)) this.#isSorted = false;
      this.#current = this.#contigs.get(contig) ?? new ContigSites(contig);
      this.#contigs.set(contig, this.#current);
    } else if (position < this.#position) this.#isSorted = false;
    this.#position = position;
    return this.#current;
  }

  #skip(reason: string, variant: V): void {
    this.#skipped.add(reason, variant);
    if (reason !== 'multi-allelic') return;
    const positions = this.#multiAllelic.get(variant.contig) ?? [];
    if (positions.length === 0) this.#multiAllelic.set(variant.contig, positions);
    for (let alt = 1; alt < variant.alleles.length; alt++) {
      const { position, alleles } = splitOff(variant, alt);
      if (position !== positions.at(-1) && !reasonToSkip(alleles, this.#kept)) positions.push(position);
    }
  }

  /** The sites by position, each from the first of its rows. */
  #distinct(rows: ContigSites, split: Map<number, SplitSite> | undefined, merged: boolean) {
    const counts = new Uint8Array(rows.positions.length).fill(1);
    if (isAscending(rows.positions)) return { sites: rows.trim(), counts };
    const firsts = new Uint32Array(counts.length);
    let length = 0;
    for (const group of byPosition(rows)) {
      if (group.length === 1) firsts[length++] = group[0];
      else {
        for (const repeats of this.#atOnePosition(rows, group, split?.get(rows.positions[group[0]]))) {
          if (!merged) for (const row of repeats.slice(1)) this.#skipped.add('repeated', rows.variant(row));
          counts[length] = Math.min(MOST_ROWS, repeats.length);
          firsts[length++] = repeats[0];
        }
      }
    }
    return { sites: rows.select(firsts.subarray(0, length)), counts: counts.slice(0, length) };
  }

  /** The rows of each site. Different SNPs at one position are one multi-allelic site. */
  #atOnePosition(rows: ContigSites, group: Uint32Array, split: SplitSite | undefined): number[][] {
    const sites = new Map<string, number[]>();
    for (const row of group) {
      const variant = rows.variant(row);
      const [ref, alt] = variant.alleles;
      if (split?.alts.length === 1 && split.alts[0] !== alt) {
        this.#skipped.add('stray ALT', variant);
        continue;
      }
      // AT>A and A>AT are different variants.
      const key = String(ref.length + alt.length === 2 ? [ref, alt].sort() : [ref, alt, rows.lengthOf(row)]);
      sites.set(key, [...(sites.get(key) ?? []), row]);
    }
    if (sites.size === 1 || this.#keepsSeveral) return [...sites.values()];
    for (const row of [...sites.values()].flat()) this.#skipped.add('multi-allelic', rows.variant(row));
    return [];
  }
}
