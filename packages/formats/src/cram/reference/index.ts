import { WeftError } from '@weft/core';
import type { Contig } from '../../bam/reader/index.ts';
import type { Fasta } from '../../fasta/index.ts';
import type { Slice } from '../reader/decode.ts';

/** Gives the reference's letter at a 0-based position of one contig. */
export type BaseAt = (position: number) => number;

const PAGE_BITS = 16;
const PAGE_BASES = 2 ** PAGE_BITS;
/** 32 MB, so that the next file finds the bases of a window still there. */
const MOST_PAGES = 512;
const UNKNOWN = 'N'.charCodeAt(0);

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
  basesFor(path: string, contig: Contig, contigMd5: string | undefined, slice: Slice): BaseAt {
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
    let number = NaN;
    let page: Uint8Array;
    return (position) => {
      if (position >> PAGE_BITS !== number) page = this.#page(name, (number = position >> PAGE_BITS));
      return page[position & (PAGE_BASES - 1)];
    };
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
    // A read may hang over the end of its contig.
    page = new Uint8Array(PAGE_BASES).fill(UNKNOWN);
    if (number >= 0) page.set(this.fasta.read(contig, number * PAGE_BASES, (number + 1) * PAGE_BASES));
    const [oldest] = this.#pages.keys();
    if (this.#pages.size === MOST_PAGES) this.#pages.delete(oldest);
    this.#pages.set(key, page);
    return page;
  }
}

/** The bases that a slice carries itself. */
export function embeddedBases(bases: Uint8Array, start: number): BaseAt {
  return (position) => bases[position - start] ?? UNKNOWN;
}
