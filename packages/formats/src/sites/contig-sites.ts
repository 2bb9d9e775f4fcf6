import { range, type Sites, type Span } from '@weft/core';
import { TextColumn, withRoom } from './columns.ts';
import type { SiteLog, Variant } from './site-log.ts';

/** The sites of a whole input. */
export interface SiteList {
  readonly path: string;
  /** Each has at least one site. */
  readonly contigs: readonly ContigSites[];
  readonly count: number;
  readonly skipped: SiteLog;
}

/** Some consecutive sites of a {@link SiteList}: a window, or a block of a cache. */
export interface Piece {
  /** An index into the list's contigs. */
  readonly contig: number;
  readonly span: Span;
  /** Each sample's ploidy there; 2 unless given. */
  readonly ploidy?: Uint8Array;
}

const isOneByte = (allele: string) => allele.length === 1 && allele.charCodeAt(0) < 0x80;

/** One contig's sites at 6 bytes for each unnamed SNP, so that a whole genome's are cheap to hold. */
export class ContigSites {
  readonly contig: string;
  #length = 0;
  #positions = new Uint32Array(4);
  /** REF and ALT of each site; zeros where they are in `#longAlleles`. */
  #bases = new Uint8Array(8);
  readonly #longAlleles = new TextColumn();
  readonly #ids = new TextColumn();
  #lengths?: Map<number, number>;

  constructor(contig: string) {
    this.contig = contig;
  }

  static from({ contig, positions, ref, alt, ids }: Sites): ContigSites {
    const sites = new ContigSites(contig);
    positions.forEach((position, i) => sites.push(position, ref[i], alt[i], ids?.[i] ?? '.'));
    return sites.trim();
  }

  /** Ascending. */
  get positions(): Uint32Array {
    return this.#positions.length === this.#length
      ? this.#positions
      : this.#positions.subarray(0, this.#length);
  }

  /** REF (0) or ALT (1) of a site. */
  allele(site: number, which: number): string {
    const base = this.#bases[2 * site + which];
    return base ? String.fromCharCode(base) : this.#longAlleles.get(site).split('\t')[which];
  }

  id(site: number): string {
    return this.#ids.get(site) || '.';
  }

  /** The length of a symbolic ALT; 0 if it is not known. */
  lengthOf(site: number): number {
    return this.#lengths?.get(site) ?? 0;
  }

  variant(site: number): Variant {
    const alleles = [this.allele(site, 0), this.allele(site, 1)];
    return { contig: this.contig, position: this.#positions[site], id: this.id(site), alleles };
  }

  /** Some of the sites, or all, in the form that models take. */
  slice({ from, to }: Span = { from: 0, to: this.#length }): Sites {
    const sites = range(from, to);
    return {
      contig: this.contig,
      positions: this.#positions.slice(from, to),
      ref: sites.map((site) => this.allele(site, 0)),
      alt: sites.map((site) => this.allele(site, 1)),
      ...(!this.#ids.isEmpty && { ids: sites.map((site) => this.id(site)) }),
    };
  }

  /** The given sites, in the given order. */
  select(sites: Iterable<number>): ContigSites {
    const chosen = new ContigSites(this.contig);
    for (const site of sites) chosen.pushFrom(this, site);
    return chosen.trim();
  }

  /** Adds a site of another list at the end. */
  pushFrom(other: ContigSites, site: number): void {
    const position = other.#positions[site];
    this.push(position, other.allele(site, 0), other.allele(site, 1), other.id(site), other.lengthOf(site));
  }

  /** Adds a site at the end. */
  push(position: number, ref: string, alt: string, id: string, length = 0): void {
    const site = this.#length++;
    if (site === this.#positions.length) {
      this.#positions = withRoom(this.#positions, site + 1);
      this.#bases = withRoom(this.#bases, 2 * this.#positions.length);
    }
    this.#positions[site] = position;
    if (isOneByte(ref) && isOneByte(alt)) {
      this.#bases[2 * site] = ref.charCodeAt(0);
      this.#bases[2 * site + 1] = alt.charCodeAt(0);
    } else this.#longAlleles.set(site, `${ref}\t${alt}`);
    if (id !== '.') this.#ids.set(site, id);
    if (length) (this.#lengths ??= new Map()).set(site, length);
  }

  /** Gives back the room that was kept for more sites. */
  trim(): this {
    this.#positions = this.#positions.slice(0, this.#length);
    this.#bases = this.#bases.slice(0, 2 * this.#length);
    this.#longAlleles.trim();
    this.#ids.trim();
    return this;
  }
}
