import { countOf } from '@weft/core';

/** A variant as a file gives it. */
export interface Variant {
  readonly contig: string;
  readonly position: number;
  /** `.` if it has none. */
  readonly id: string;
  /** REF, then each ALT, in upper case. */
  readonly alleles: readonly string[];
}

const LINES_PER_BLOCK = 4096;

function tsvLine({ contig, position, id, alleles: [ref, ...alts] }: Variant, reason: string): string {
  return `${[contig, position, id, ref, alts.join(',') || '.', reason].join('\t')}\n`;
}

/** Sites that were skipped or changed, each with its reason: counted, and listed on request. */
export class SiteLog {
  /** By reason, in the order in which each first arose. */
  readonly counts: Record<string, number> = {};
  total = 0;
  readonly #blocks: Buffer[] = [];
  readonly #later: (() => Iterable<string>)[] = [];
  #lines: string[] = [];

  add(reason: string, variant: Variant): void {
    this.#count(reason, 1);
    if (this.#lines.push(tsvLine(variant, reason)) < LINES_PER_BLOCK) return;
    this.#blocks.push(Buffer.from(this.#lines.join('')));
    this.#lines = [];
  }

  /** Adds sites that can be found again, and so take no memory until they are listed. */
  addMany(reason: string, count: number, variants: () => Iterable<Variant>): void {
    if (count === 0) return;
    this.#count(reason, count);
    this.#later.push(function* () {
      for (const variant of variants()) yield tsvLine(variant, reason);
    });
  }

  /** The counts in words, such as `12 indel, 3 repeated`, perhaps but for one reason. */
  describe(except?: string): string {
    return Object.entries(this.counts)
      .filter(([reason]) => reason !== except)
      .map(([reason, count]) => `${countOf(count)} ${reason}`)
      .join(', ');
  }

  /** The text of a table of the sites, with its header, in pieces that end in a newline. */
  *tsv(): Generator<string> {
    yield 'CHROM\tPOS\tID\tREF\tALT\tREASON\n';
    for (const block of this.#blocks) yield block.toString();
    yield* this.#lines;
    for (const lines of this.#later) yield* lines();
  }

  #count(reason: string, count: number): void {
    this.counts[reason] = (this.counts[reason] ?? 0) + count;
    this.total += count;
  }
}
