import { WeftError } from '@weft/core';
import { BASE_CODES, type Contig } from '../../bam/reader/index.ts';
import type { Fasta } from '../../fasta/index.ts';

/** The stretch of a contig that a slice was written against, 0-based, and its MD5 if the slice has that. */
export interface ReferenceStretch {
  readonly start: number;
  readonly span: number;
  readonly md5: string | undefined;
}

const PAGE_BITS = 16;
export const PAGE_BASES = 2 ** PAGE_BITS;
/** 32 MB, so that the next file finds the bases of a window still there. */
const MOST_PAGES = 512;
const UNKNOWN = BASE_CODES['N'.charCodeAt(0)];

/** Gives BAM's codes for the bases of one contig, in pages of {@link PAGE_BASES}. */
export type PageLoader = (number: number) => Uint8Array;

/** The reference of one slice. It is opened only if a read needs it. */
export class ReferenceBases {
  readonly #open: () => PageLoader;
  #load?: PageLoader;
  #number = NaN;
  #page: Uint8Array = new Uint8Array(0);

  constructor(open: () => PageLoader) {
    this.#open = open;
  }

  /** The page that holds a 0-based position. */
  pageAt(position: number): Uint8Array {
    if (position >> PAGE_BITS !== this.#number)
      this.#page = (this.#load ??= this.#open())((this.#number = position >> PAGE_BITS));
    return this.#page;
  }
}

/** A page with `letters` from `offset` on. A read may hang over either end of them. */
function pageOf(letters: Uint8Array, offset = 0): Uint8Array {
  const page = new Uint8Array(PAGE_BASES).fill(UNKNOWN);
  const end = Math.min(PAGE_BASES, offset + letters.length);
  for (let at = Math.max(0, offset); at < end; at++) page[at] = BASE_CODES[letters[at - offset]];
  return page;
}

/** A FASTA as CRAMs need it. Share one among files: it keeps each checksum, and the bases last used. */
export class CramReference {
  readonly fasta: Fasta;
  readonly #pages = new Map<string, Uint8Array>();
  readonly #checksums = new Map<string, string>();

  constructor(fasta: Fasta) {
    this.fasta = fasta;
  }

  /**
   * The bases of a contig, once they are known to be those that a slice of the CRAM at `path` was written
   * against. The header's MD5 proves that for every slice at once. Where it differs, as for a masked or partial
   * FASTA, the slice's own decides.
   */
  basesFor(path: string, contig: Contig, contigMd5: string | undefined, slice: ReferenceStretch): PageLoader {
    const wrong = (cause: string) =>
      new WeftError(
        `${this.fasta.path} is not the reference of ${path}: ${cause}. Give the FASTA that the CRAM was written with.`,
      );
    const name = this.fasta.nameOf(contig.name);
    if (name === undefined) throw wrong(`it has no sequence named ${contig.name}`);
    if (contigMd5 === undefined || contigMd5 !== this.#md5(name)) {
      const { start, span, md5 } = slice;
      if (md5 !== undefined) {
        if (md5 !== this.fasta.md5(name, Math.max(0, start), start + span)) {
          throw wrong(`the MD5 of ${contig.name}:${start + 1}-${start + span} differs`);
        }
      } else if (contigMd5 !== undefined) throw wrong(`the MD5 of ${contig.name} differs`);
      else if (this.fasta.lengthOf(name) !== contig.length)
        throw wrong(`the length of ${contig.name} differs`);
    }
    return (number) => this.#page(name, number);
  }

  #md5(contig: string): string {
    const md5 = this.#checksums.get(contig) ?? this.fasta.md5(contig);
    this.#checksums.set(contig, md5);
    return md5;
  }

  #page(contig: string, number: number): Uint8Array {
    const key = `${number} ${contig}`;
    let page = this.#pages.get(key);
    if (page) return page;
    page = pageOf(
      number < 0
        ? new Uint8Array(0)
        : this.fasta.read(contig, number * PAGE_BASES, (number + 1) * PAGE_BASES),
    );
    const [oldest] = this.#pages.keys();
    if (this.#pages.size === MOST_PAGES) this.#pages.delete(oldest);
    this.#pages.set(key, page);
    return page;
  }
}

/** The bases that a slice carries itself. */
export function embeddedBases(bases: Uint8Array, start: number): PageLoader {
  const pages = new Map<number, Uint8Array>();
  return (number) => {
    const page = pages.get(number) ?? pageOf(bases, start - number * PAGE_BASES);
    pages.set(number, page);
    return page;
  };
}
