import { CIGAR, FLAG, type Alignment } from '@weft/formats/bam/reader';
import { observationQualities } from '../alignments/quality.ts';
import type { Support } from './polymorphism.ts';

/** By BAM's code, a base's index in `ACGT`, or -1. */
const BASE_INDEX = Int8Array.of(-1, 0, 1, -1, 2, -1, -1, -1, 3, -1, -1, -1, -1, -1, -1, -1);
const AS_REFERENCE = 0;
/** Damage and PCR errors, which base qualities do not know of, come at about one in a thousand. */
const MOST_TRUSTED_QUALITY = 30;

/** The bases of all samples together over a stretch of a contig. Its size does not depend on the depth. */
export class PooledBases {
  /**
   * `[base ^ reference][position][2]`: how many reads show the base, and the sum of their qualities. Nearly all
   * show the reference's, so nearly all the work is in the first quarter.
   */
  readonly #cells: Uint32Array;
  /** For each position the reference's index in `ACGT`, or -1. */
  readonly reference: Int8Array;
  readonly #start: number;
  readonly #minBaseQuality: number;

  /** `reference` holds the letters from `start` (0-based) on. */
  constructor(reference: Uint8Array, start: number, minBaseQuality: number) {
    this.#cells = new Uint32Array(8 * reference.length);
    this.reference = new Int8Array(reference.length).fill(-1);
    Buffer.from('ACGT').forEach((letter, index) => {
      for (let i = 0; i < reference.length; i++) if (reference[i] === letter) this.reference[i] = index;
    });
    this.#start = start;
    this.#minBaseQuality = minBaseQuality;
  }

  /** The reads that show a base at the `position`th place of the stretch. */
  support(position: number, base: number): Support {
    const at = 2 * ((base ^ this.reference[position]) * this.reference.length + position);
    return { reads: this.#cells[at], quality: this.#cells[at + 1] };
  }

  /** How many reads show another base than the reference's. */
  mismatches(position: number): number {
    const plane = 2 * this.reference.length;
    return (
      this.#cells[plane + 2 * position] +
      this.#cells[2 * plane + 2 * position] +
      this.#cells[3 * plane + 2 * position]
    );
  }

  add(read: Alignment): void {
    if (read.length === 0) return;
    const end = Math.min(this.reference.length, ownEnd(read) - this.#start);
    let position = read.start - this.#start;
    let onRead = 0;
    for (let i = 0; i < read.cigarCount; i++) {
      const code = read.operation(i) & 15;
      const length = read.operation(i) >>> 4;
      if ((CIGAR.aligned >> code) & 1) {
        this.#addStretch(read, onRead - position, Math.max(0, position), Math.min(end, position + length));
      }
      if ((CIGAR.consumesRead >> code) & 1) onRead += length;
      if ((CIGAR.consumesReference >> code) & 1) position += length;
    }
  }

  #addStretch(read: Alignment, shift: number, from: number, to: number): void {
    const cells = this.#cells;
    const { reference } = this;
    const qualities = observationQualities(read.mappingQuality, this.#minBaseQuality);
    for (let position = from; position < to; position++) {
      const code = read.base(position + shift);
      const ref = reference[position];
      const base = code === AS_REFERENCE ? ref : BASE_INDEX[code];
      const quality = qualities[read.quality(position + shift)];
      if ((base | ref | quality) < 0) continue;
      const at = 2 * ((base ^ ref) * reference.length + position);
      cells[at]++;
      cells[at + 1] += Math.min(quality, MOST_TRUSTED_QUALITY);
    }
  }
}

/** Where a read ends, or where its mate takes over: an error in a molecule must not count twice. */
function ownEnd({ flags, start, end, mateStart }: Alignment): number {
  if (!(flags & FLAG.paired) || flags & (FLAG.mateUnmapped | FLAG.supplementary)) return end;
  const comesFirst = mateStart > start || (mateStart === start && flags & FLAG.first);
  return comesFirst ? Math.min(end, mateStart) : end;
}
