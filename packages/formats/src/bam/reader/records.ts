import { WeftError } from '@weft/core';
import { BgzfReader, damagedFile, MAX_BLOCK_BYTES, type VirtualOffset } from '../../bgzf/reader/index.ts';
import { Alignment, CIGAR, FLAG, tagCode } from './alignment.ts';
import { parseBamHeader, type AlignmentHeader } from './header.ts';

/** The limit on a record and on a header: a hundred times the longest read yet sequenced. */
const MAX_RECORD_BYTES = 2 ** 29;
const MAGIC = 0x014d4142;
/** A record as far as its name, with the length that precedes it. */
const FIXED_BYTES = 36;
const LONG_CIGAR = tagCode('CG');

/** The buffer of the last stream that was closed. Fresh memory is a large part of what a small file costs. */
let spare: Buffer | undefined;

/** The total length of those CIGAR operations from `from` up to `to` that are in `set`. */
function consumed(view: DataView, from: number, to: number, set: number): number {
  let total = 0;
  for (let at = from; at < to; at += 4) {
    const operation = view.getInt32(at, true);
    if ((set >> (operation & 15)) & 1) total += operation >>> 4;
  }
  return total;
}

/** The header and then the records of a BAM, checked and laid over one {@link Alignment}. */
export class RecordStream {
  readonly alignment: Alignment;
  readonly blocks: BgzfReader;
  #contigCount = 0;
  /** The bytes of the alignment's buffer that are not yet taken. */
  #at = 0;
  #filled = 0;
  /** Where the record starts that was last taken. */
  #recordAt = 0;
  /** Where in that buffer the newest block starts. */
  #blockAt = 0;

  constructor(path: string) {
    this.blocks = new BgzfReader(path);
    this.alignment = new Alignment(spare ?? Buffer.allocUnsafeSlow(2 * MAX_BLOCK_BYTES));
    spare = undefined;
  }

  readHeader(): AlignmentHeader {
    let length = 0;
    const take = (bytes: number) => {
      length += bytes;
      if (bytes < 0 || !this.#fill(length)) throw this.#damaged('its header is incomplete');
    };
    const takeNumber = () => {
      take(4);
      return this.alignment.view.getInt32(length - 4, true);
    };
    if (!this.#fill(4) || takeNumber() !== MAGIC) {
      throw new WeftError(
        `${this.blocks.path} is compressed like a BAM, but is not one. Give a BAM or CRAM file.`,
      );
    }
    take(takeNumber());
    this.#contigCount = takeNumber();
    if (this.#contigCount < 0) throw this.#damaged('its header is incomplete');
    for (let i = 0; i < this.#contigCount; i++) {
      take(takeNumber());
      take(4);
    }
    this.#at = length;
    return parseBamHeader(this.blocks.path, this.alignment.bytes.subarray(0, length));
  }

  /** Where the next record starts. It holds after {@link readHeader} and after {@link next}. */
  tell(): VirtualOffset {
    if (this.#at === this.#filled) return { blockPosition: this.blocks.nextPosition, dataPosition: 0 };
    const { blockPosition, dataPosition } = this.blocks.offset;
    return { blockPosition, dataPosition: dataPosition + this.#at - this.#blockAt };
  }

  seek(offset: VirtualOffset): void {
    this.blocks.seek(offset);
    this.#at = this.#filled = 0;
  }

  /** Moves to the next record and sets the alignment's contig, start and end; false at the end of the file. */
  next(): boolean {
    const { alignment } = this;
    if (this.#filled - this.#at < 4 && !this.#fill(4)) {
      if (this.#at === this.#filled) return false;
      throw this.#damaged('its last record is incomplete');
    }
    const size = alignment.view.getInt32(this.#at, true) + 4;
    if (size < FIXED_BYTES) throw this.#damaged('a record is too short');
    if (this.#filled - this.#at < size && !this.#fill(size))
      throw this.#damaged('its last record is incomplete');
    const { bytes, view } = alignment;
    const at = (this.#recordAt = this.#at);
    this.#at = at + size;

    const contig = view.getInt32(at + 4, true);
    const start = view.getInt32(at + 8, true);
    if (contig < -1 || contig >= this.#contigCount)
      throw this.#damaged('a record lies on no contig of the header');
    const cigarAt = at + FIXED_BYTES + bytes[at + 12];
    const cigarEnd = cigarAt + 4 * view.getUint16(at + 16, true);
    if (cigarEnd > at + size) throw this.#damaged('a record is shorter than its fields');
    const span =
      bytes[at + 18] & FLAG.unmapped ? 0 : consumed(view, cigarAt, cigarEnd, CIGAR.consumesReference);
    alignment.contig = contig;
    alignment.start = start;
    alignment.end = start + (span || 1);
    return true;
  }

  /** Sets the rest of the alignment. */
  load(): Alignment {
    const { alignment } = this;
    const { bytes, view } = alignment;
    const at = this.#recordAt;
    const length = view.getInt32(at + 20, true);
    alignment.length = length;
    alignment.mappingQuality = bytes[at + 13];
    alignment.flags = view.getUint16(at + 18, true);
    alignment.mateStart =
      view.getInt32(at + 24, true) === alignment.contig ? view.getInt32(at + 28, true) : -1;
    alignment.templateLength = view.getInt32(at + 32, true);
    alignment.nameAt = at + FIXED_BYTES;
    alignment.nameLength = bytes[at + 12] - 1;
    alignment.cigarAt = alignment.nameAt + bytes[at + 12];
    alignment.cigarCount = view.getUint16(at + 16, true);
    alignment.basesAt = alignment.cigarAt + 4 * alignment.cigarCount;
    alignment.qualitiesAt = alignment.basesAt + ((length + 1) >>> 1);
    alignment.tagsAt = alignment.qualitiesAt + length;
    alignment.tagsEnd = this.#at;
    if (length < 0 || alignment.tagsAt > this.#at) throw this.#damaged('a record is shorter than its fields');
    if (alignment.cigarCount === 2 && alignment.operation(0) === 16 * length + CIGAR.softClip)
      this.#findLongCigar();
    const { cigarAt, cigarCount, flags } = alignment;
    const isAligned = length > 0 && cigarCount > 0 && !(flags & FLAG.unmapped);
    if (isAligned && consumed(view, cigarAt, cigarAt + 4 * cigarCount, CIGAR.consumesRead) !== length) {
      throw this.#damaged(`the CIGAR of read ${alignment.name()} does not fit its ${length} bases`);
    }
    return alignment;
  }

  /** Makes {@link next} give the same record again. */
  stepBack(): void {
    this.#at = this.#recordAt;
  }

  close(): void {
    this.blocks.close();
    if (this.alignment.bytes.length === 2 * MAX_BLOCK_BYTES) spare = this.alignment.bytes;
  }

  /** A CIGAR of over 65,535 operations is kept in a tag, and a clip of the whole read stands in for it. */
  #findLongCigar(): void {
    const { alignment } = this;
    const at = alignment.findTag(LONG_CIGAR);
    if (at < 0) return;
    const count = at + 5 <= alignment.tagsEnd ? alignment.view.getUint32(at + 1, true) : Infinity;
    if (at + 5 + 4 * count > alignment.tagsEnd)
      throw this.#damaged(`read ${alignment.name()} has a broken CG tag`);
    alignment.cigarAt = at + 5;
    alignment.cigarCount = count;
  }

  /** Reads blocks until `length` bytes are at hand; false if the file ends first. */
  #fill(length: number): boolean {
    if (length > MAX_RECORD_BYTES) {
      throw new WeftError(
        `${this.blocks.path} has a record or header of over 512 MiB, which is weft's limit, near byte ` +
          `${this.blocks.offset.blockPosition}. If the file is not damaged, remove that record.`,
      );
    }
    const { alignment } = this;
    while (this.#filled - this.#at < length) {
      if (this.#at > 0) alignment.bytes.copyWithin(0, this.#at, this.#filled);
      this.#blockAt = this.#filled -= this.#at;
      this.#at = 0;
      alignment.reserve(this.#filled + MAX_BLOCK_BYTES);
      const added = this.blocks.readBlockInto(alignment.bytes, this.#filled);
      if (added === 0) return false;
      this.#filled += added;
    }
    return true;
  }

  #damaged(cause: string): WeftError {
    return damagedFile(this.blocks.path, this.blocks.offset.blockPosition, cause);
  }
}
