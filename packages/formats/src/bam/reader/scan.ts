import { WeftError } from '@weft/core';
import type { Alignment } from './alignment.ts';
import type { AlignmentHeader } from './header.ts';

/** A stretch of the contig with this index in the header, 0-based and half-open. */
export interface ContigRange {
  readonly contig: number;
  readonly start: number;
  readonly end: number;
  /** Narrows it to these ascending positions (1-based), each widened by `margin` on both sides. */
  readonly positions?: Uint32Array;
  readonly margin?: number;
}

/** Is shown a record, and the index of the first of the range's positions that it reaches. */
export type Visit = (alignment: Alignment, firstPosition: number) => void;

/** An open BAM or CRAM. */
export interface AlignmentReader {
  readonly header: AlignmentHeader;
  /** The index, which was found to fit the file; stale if it is the older of the two. */
  readonly index?: { readonly path: string; readonly stale: boolean };
  /** Visits the records that overlap a range. Ranges of ascending contigs cost one pass over the file. */
  scan(range: ContigRange, visit: Visit): Promise<void>;
  /** Call it after the last scan. Without an index, only the rest of the file shows that no read was missed. */
  finish(): Promise<void>;
  close(): void;
}

/** Picks the records that overlap a range by their place alone. At low depth, most cover no site. */
export class Sieve {
  readonly contig: number;
  readonly start: number;
  readonly end: number;
  /** No later record can reach a position before this one. */
  firstPosition = 0;
  readonly #positions: Uint32Array | undefined;
  readonly #margin: number;

  constructor({ contig, start, end, positions, margin = 0 }: ContigRange) {
    this.contig = contig;
    this.start = start;
    this.end = end;
    this.#positions = positions;
    this.#margin = margin;
  }

  /** Records must come by ascending start, and not beyond the range. */
  keeps(contig: number, start: number, end: number): boolean {
    if (contig !== this.contig || end <= this.start) return false;
    const positions = this.#positions;
    if (!positions) return true;
    let first = this.firstPosition;
    while (first < positions.length && positions[first] <= start - this.#margin) first++;
    this.firstPosition = first;
    return first < positions.length && positions[first] <= end + this.#margin;
  }
}

/** Refuses records that do not ascend by contig and position. */
export class SortOrder {
  readonly #path: string;
  readonly #header: AlignmentHeader;
  #contig = 0;
  #start = -1;

  constructor(path: string, header: AlignmentHeader) {
    this.#path = path;
    this.#header = header;
  }

  /** Forgets the last record, after a jump. */
  reset(): void {
    this.#contig = 0;
    this.#start = -1;
  }

  /** Takes the next record's place, and says whether that is beyond `range`. Reads without a place come last. */
  isBeyond(contig: number, start: number, range: ContigRange): boolean {
    const rank = contig < 0 ? this.#header.contigs.length : contig;
    if (rank < this.#contig || (contig === this.#contig && start < this.#start)) {
      throw new WeftError(
        `${this.#path} is not sorted by position: a read at ${this.#header.contigs[contig].name}:${start + 1} ` +
          'follows a later one. Sort it with `samtools sort`.',
      );
    }
    this.#contig = rank;
    this.#start = start;
    return rank > range.contig || (rank === range.contig && start >= range.end);
  }
}
