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

/** The header and then the records of a BAM, checked and laid over one {@link Alignment}. */
export class RecordStream {
  readonly alignment: Alignment;
  readonly blocks: BgzfReader;
  #contigCount = 0;
  /** The bytes of the alignment's buffer that are not yet taken. */
  #at = 0;
  #filled = 0;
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

  /** Moves the alignment to the next record, or gives false at the end of the file. */
  next(): boolean {
    if (this.#filled - this.#at < 4 && !this.#fill(4)) {
      if (this.#at === this.#filled) return false;
      throw this.#damaged('its last record is incomplete');
    }
    const length = 4 + this.alignment.view.getUint32(this.#at, true);
    if (length < FIXED_BYTES) throw this.#damaged('a record is too short');
    if (this.#filled - this.#at < length && !this.#fill(length))
      throw this.#damaged('its last record is incomplete');
    this.#parse(this.#at, this.#at + length);
    this.#at += length;
    return true;
  }

  /** Makes {@link next} give the same record again. */
  stepBack(): void {
    this.#at = this.alignment.nameAt - FIXED_BYTES;
  }

  close(): void {
    this.blocks.close();
    if (this.alignment.bytes.length === 2 * MAX_BLOCK_BYTES) spare = this.alignment.bytes;
  }

  #parse(at: number, end: number): void {
    const { alignment } = this;
    const { bytes, view } = alignment;
    const contig = view.getInt32(at + 4, true);
    const start = view.getInt32(at + 8, true);
    const cigarCount = view.getUint16(at + 16, true);
    const length = view.getInt32(at + 20, true);
    const cigarAt = at + FIXED_BYTES + bytes[at + 12];
    const basesAt = cigarAt + 4 * cigarCount;
    const qualitiesAt = basesAt + ((length + 1) >>> 1);
    if (length < 0 || qualitiesAt + length > end) throw this.#damaged('a record is shorter than its fields');
    if (contig < -1 || contig >= this.#contigCount || start < -1) {
      throw this.#damaged('a record lies on no contig of the header');
    }
    alignment.contig = contig;
    alignment.start = start;
    alignment.mappingQuality = bytes[at + 13];
    alignment.flags = view.getUint16(at + 18, true);
    alignment.templateLength = view.getInt32(at + 32, true);
    alignment.mateStart = view.getInt32(at + 24, true) === contig ? view.getInt32(at + 28, true) : -1;
    alignment.length = length;
    alignment.nameAt = at + FIXED_BYTES;
    alignment.nameLength = bytes[at + 12] - 1;
    alignment.cigarAt = cigarAt;
    alignment.cigarCount = cigarCount;
    alignment.basesAt = basesAt;
    alignment.qualitiesAt = qualitiesAt;
    alignment.tagsAt = qualitiesAt + length;
    alignment.tagsEnd = end;
    if (cigarCount === 2 && alignment.operation(0) === 16 * length + CIGAR.softClip) this.#findLongCigar();
    alignment.end = start + (alignment.flags & FLAG.unmapped ? 1 : Math.max(1, this.#alignedLength()));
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

  #alignedLength(): number {
    const { alignment } = this;
    let onReference = 0;
    let onRead = 0;
    for (let i = 0; i < alignment.cigarCount; i++) {
      const operation = alignment.operation(i);
      const code = operation & 15;
      if (code > CIGAR.last) throw this.#damaged(`read ${alignment.name()} has an unknown CIGAR operation`);
      onReference += ((CIGAR.consumesReference >> code) & 1) * (operation >>> 4);
      onRead += ((CIGAR.consumesRead >> code) & 1) * (operation >>> 4);
    }
    if (onRead !== alignment.length && alignment.length > 0 && alignment.cigarCount > 0) {
      throw this.#damaged(`the CIGAR of read ${alignment.name()} does not fit its ${alignment.length} bases`);
    }
    return onReference;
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
