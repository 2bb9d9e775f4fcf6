import { CIGAR, FLAG, type Alignment } from '@weft/formats/bam/reader';

/** The distances from a molecule's end at which each band starts. Beyond the last lies the middle. */
export const BAND_STARTS = [0, 1, 2, 4, 7, 12, 20];
/** The bands at each end. A place is a band from the 5′ end, then one from the 3′ end, or the middle. */
export const BANDS = BAND_STARTS.length - 1;
export const MIDDLE = 2 * BANDS;
export const PLACES = MIDDLE + 1;

const REACH = BAND_STARTS[BANDS];
const BAND_AT = Uint8Array.from({ length: REACH }, (_, distance) =>
  BAND_STARTS.findLastIndex((start) => start <= distance),
);

const clipOf = (operation: number) => ((operation & 15) === CIGAR.softClip ? operation >>> 4 : 0);

/** Where the molecule of a read begins and ends, which is where it was damaged, and which strand it is of. */
export class MoleculeEnds {
  /** 1 if the molecule is of the reverse strand, as a pair is whose first read is; else 0. */
  reverse = 0;
  #first = 0;
  #last = 0;

  /** Clipped bases at a read's start are the molecule's. Those at its end may be adapter, so they do not count. */
  moveTo(read: Alignment): void {
    const { flags, start, end } = read;
    const isPaired = (flags & FLAG.paired) !== 0;
    const insert = isPaired ? read.templateLength : 0;
    const isReversed = (flags & FLAG.reverse) !== 0;
    this.reverse = isReversed === (isPaired && (flags & FLAG.last) !== 0) ? 0 : 1;
    if (isReversed) {
      this.#first = 1 + (insert < 0 ? end + insert : start);
      this.#last = end + clipOf(read.operation(read.cigarCount - 1));
    } else {
      this.#first = 1 + start - clipOf(read.operation(0));
      this.#last = insert > 0 ? start + insert : end;
    }
  }

  /** The place of a position in the molecule, by the nearer end. */
  placeOf(position: number): number {
    const fromLeft = position - this.#first;
    const fromRight = this.#last - position;
    if (fromLeft >= REACH && fromRight >= REACH) return MIDDLE;
    const side = fromLeft <= fromRight ? 0 : 1;
    return (side ^ this.reverse) * BANDS + BAND_AT[Math.max(0, Math.min(fromLeft, fromRight))];
  }
}
