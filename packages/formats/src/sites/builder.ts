import { ContigSites, type SiteList } from './contig-sites.ts';
import { SiteLog, type Variant } from './site-log.ts';

/**
 * Which biallelic variants become sites: `snps` alone; `markers`, whose alleles may also be labels such as A and
 * B; or `indels` as well as SNPs, and then several at one position.
 */
export type Kept = 'snps' | 'markers' | 'indels';

/** What bcftools and GATK add to stand for any allele that was not seen. */
export const isUnseenAllele = (allele: string) =>
  allele === '<*>' || allele === '<NON_REF>' || allele === '<X>';

const isBase = (allele: string) => allele === 'A' || allele === 'C' || allele === 'G' || allele === 'T';

/** The number of alleles, REF included, that are more than a stand-in. */
export function seenAlleles(alleles: readonly string[]): number {
  return alleles.length - (isUnseenAllele(alleles[alleles.length - 1]) ? 1 : 0);
}

function reasonToSkip({ position, alleles }: Variant, kept: Kept): string | undefined {
  const ref = alleles[0];
  const alt = alleles[1];
  const count = seenAlleles(alleles);
  if (position === 0) return 'unplaced';
  if (count > 2) return 'multi-allelic';
  if (count < 2 || ref === alt) return 'without ALT';
  if (isBase(ref) && isBase(alt)) return undefined;
  if (kept === 'markers' && /^\w\w$/.test(ref + alt)) return undefined;
  const isSequence = /^[ACGTN]{3,}$/.test(ref + alt);
  if (isSequence && kept === 'indels') return undefined;
  return (isSequence && ref.length !== alt.length) || ref === '-' || alt === '-' ? 'indel' : 'not a SNP';
}

function isAscending(positions: Uint32Array, step: number): boolean {
  for (let i = 1; i < positions.length; i++) if (positions[i] < positions[i - 1] + step) return false;
  return true;
}

/** Gathers variants in any order into a site list, and logs those that it leaves out. */
export class SiteListBuilder {
  readonly #kept: Kept;
  readonly #contigs = new Map<string, ContigSites>();
  readonly #skipped = new SiteLog();
  #current: ContigSites | undefined;
  #interleaved = false;

  constructor(kept: Kept) {
    this.#kept = kept;
  }

  add(variant: Variant): void {
    const reason = reasonToSkip(variant, this.#kept);
    if (reason) return this.#skipped.add(reason, variant);
    const { contig, position, alleles, id } = variant;
    if (this.#current?.contig !== contig) {
      this.#interleaved ||= this.#contigs.has(contig);
      this.#current = this.#contigs.get(contig) ?? new ContigSites(contig);
      this.#contigs.set(contig, this.#current);
    }
    this.#current.push(position, alleles[0], alleles[1], id);
  }

  /** Contigs keep the file's order, unless the file is unsorted: then they go by name, with 2 before 10. */
  finish(path: string): SiteList {
    const gathered = [...this.#contigs.values()];
    if (this.#interleaved || !gathered.every(({ positions }) => isAscending(positions, 0))) {
      const { compare } = new Intl.Collator('en', { numeric: true });
      gathered.sort((a, b) => compare(a.contig, b.contig));
    }
    const contigs = gathered
      .map((sites) => (isAscending(sites.positions, 1) ? sites.trim() : sites.select(this.#distinct(sites))))
      .filter(({ positions }) => positions.length > 0);
    const count = contigs.reduce((total, { positions }) => total + positions.length, 0);
    return { path, contigs, count, skipped: this.#skipped };
  }

  /** The sites by position. Of repeats the first stays; different SNPs at one position are one multi-allelic site. */
  *#distinct(sites: ContigSites): Generator<number> {
    const { positions } = sites;
    const order = positions.map((_, i) => i);
    if (!isAscending(positions, 0)) order.sort((a, b) => positions[a] - positions[b] || a - b);
    for (let from = 0, to = 1; from < order.length; from = to++) {
      while (to < order.length && positions[order[to]] === positions[order[from]]) to++;
      if (to === from + 1) yield order[from];
      else yield* this.#atOnePosition(sites, order.subarray(from, to));
    }
  }

  #atOnePosition(sites: ContigSites, group: Uint32Array): number[] {
    const firsts = new Map<string, number>();
    for (const site of group) {
      const variant = sites.variant(site);
      const key = String(this.#kept === 'indels' ? variant.alleles : variant.alleles.toSorted());
      if (firsts.has(key)) this.#skipped.add('repeated', variant);
      else firsts.set(key, site);
    }
    if (firsts.size === 1 || this.#kept === 'indels') return [...firsts.values()];
    for (const site of firsts.values()) this.#skipped.add('multi-allelic', sites.variant(site));
    return [];
  }
}
