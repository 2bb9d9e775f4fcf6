import {
  Alignment,
  BASE_CODES,
  CIGAR,
  FLAG,
  NO_QUALITY,
  type AlignmentHeader,
} from '../../bam/reader/index.ts';
import { PAGE_BASES, type ReferenceBases } from '../reference/index.ts';
import type { Slice } from './decode.ts';
import { CODE, FEATURE } from './features.ts';
import { FIELD } from './records.ts';

/** What samtools gives the bases whose quality was dropped, in a read that kept some. */
const DROPPED_QUALITY = 30;
/** By base code, the row of the substitution matrix. */
const SUBSTITUTION_ROWS = Uint8Array.of(4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4);

/** By a feature's code, its CIGAR operation. Those that add none here are matches. */
const OPERATIONS = new Uint8Array(128).fill(CIGAR.match);
for (const name of ['insertion', 'softClip', 'deletion', 'skip', 'hardClip', 'padding'] as const)
  OPERATIONS[CODE[name]] = CIGAR[name];

const [GROUP_TAG, BARCODE_TAG, BAD_BARCODE_TAG] = ['RGZ', 'BXZ', 'VXC\0'].map((tag) => Buffer.from(tag));
/** Room for a name that is a number. */
const MOST_DIGITS = 20;

/**
 * Lays CRAM records out as BAM would, so that all that follows is the same for both. Of the tags it keeps those
 * that weft reads: RG, BX and VX.
 */
export class Restorer {
  readonly alignment = new Alignment(Buffer.allocUnsafeSlow(4096));
  /** The RG tag of each read group. */
  readonly #groupTags: readonly Buffer[];
  /** How far the read and the reference have been used. */
  #onRead = 0;
  #onReference = 0;

  constructor({ readGroups }: AlignmentHeader) {
    this.#groupTags = readGroups.map(({ id }) => Buffer.from(`RGZ${id}\0`));
  }

  /** Moves the alignment to the record whose fields begin `at`; false if its features do not add up to its length. */
  restore(slice: Slice, at: number, reference: ReferenceBases): boolean {
    const { alignment } = this;
    const { fields, features } = slice;
    const length = fields[at + FIELD.length];
    alignment.contig = fields[at + FIELD.contig];
    alignment.start = this.#onReference = fields[at + FIELD.start];
    alignment.end = fields[at + FIELD.end];
    alignment.flags = fields[at + FIELD.flags];
    alignment.mappingQuality = fields[at + FIELD.mappingQuality];
    alignment.templateLength = fields[at + FIELD.templateLength];
    alignment.mateStart = fields[at + FIELD.mateStart];
    alignment.length = fields[at + FIELD.hasBases] ? length : 0;
    alignment.nameLength = alignment.cigarAt = this.#putName(slice, at);
    alignment.cigarCount = this.#onRead = 0;
    alignment.basesAt = alignment.cigarAt + 4 * (2 * fields[at + FIELD.featureCount] + 1);
    alignment.qualitiesAt = alignment.basesAt + ((length + 1) >> 1);
    alignment.tagsEnd = alignment.tagsAt = alignment.qualitiesAt + length;
    alignment.reserve(alignment.tagsAt);
    this.#putTags(slice, at);

    const first = FEATURE.width * fields[at + FIELD.firstFeature];
    const end = first + FEATURE.width * fields[at + FIELD.featureCount];
    if (alignment.flags & FLAG.unmapped)
      this.#putBases(slice.bytes, fields[at + FIELD.basesAt], alignment.length);
    else {
      for (let feature = first; feature < end; feature += FEATURE.width) {
        if (features[feature + FEATURE.code] === CODE.qualities) continue;
        const onRead = features[feature + FEATURE.onRead];
        if (onRead < this.#onRead || onRead > length) return false;
        this.#match(onRead, reference);
        this.#apply(slice, feature, reference);
      }
      if (this.#onRead > length) return false;
      this.#match(length, reference);
    }
    const qualitiesAt = fields[at + FIELD.qualitiesAt];
    if (qualitiesAt >= 0)
      alignment.bytes.set(
        new Uint8Array(slice.bytes.buffer, slice.bytes.byteOffset + qualitiesAt, length),
        alignment.qualitiesAt,
      );
    else this.#putKeptQualities(slice, first, end);
    return true;
  }

  /** Gives the name's length. */
  #putName({ fields, bytes, firstName }: Slice, at: number): number {
    const { alignment } = this;
    const [from, first] = [fields[at + FIELD.nameAt], fields[at + FIELD.first]];
    let length = fields[at + FIELD.nameLength];
    alignment.reserve(length + MOST_DIGITS);
    if (length > 0 && bytes[from + length - 1] === 0) length--;
    if (length === 0) return alignment.bytes.write(first < 0 ? '*' : String(firstName + first));
    for (let i = 0; i < length; i++) alignment.bytes[i] = bytes[from + i];
    return length;
  }

  /** Takes the read's bases up to `end` from the reference. */
  #match(end: number, reference: ReferenceBases): void {
    const { bytes, basesAt, length } = this.alignment;
    const shift = this.#onReference - this.#onRead;
    for (let i = this.#onRead; i < end && length > 0;) {
      const codes = reference.pageAt(i + shift);
      const offset = ((i + shift) & (PAGE_BASES - 1)) - i;
      const stop = Math.min(end, PAGE_BASES - offset);
      if (i & 1) this.#putBase(i, codes[offset + i++]);
      for (; i + 1 < stop; i += 2)
        bytes[basesAt + (i >> 1)] = (codes[offset + i] << 4) | codes[offset + i + 1];
      if (i < stop) this.#putBase(i, codes[offset + i++]);
    }
    this.#addOperation(CIGAR.match, end - this.#onRead);
  }

  #apply({ features, bytes, substitutions }: Slice, feature: number, reference: ReferenceBases): void {
    const code = features[feature + FEATURE.code];
    const value = features[feature + FEATURE.value];
    const length = features[feature + FEATURE.length];
    if (code === CODE.substitution) {
      const row =
        SUBSTITUTION_ROWS[reference.pageAt(this.#onReference)[this.#onReference & (PAGE_BASES - 1)]];
      this.#putBase(this.#onRead, BASE_CODES[substitutions[4 * row + (value & 3)]]);
    } else if ((CIGAR.consumesRead >> OPERATIONS[code]) & 1) this.#putBases(bytes, value, length);
    this.#addOperation(OPERATIONS[code], length);
  }

  #addOperation(code: number, length: number): void {
    if (length === 0) return;
    const { alignment } = this;
    const last = alignment.cigarCount > 0 ? alignment.operation(alignment.cigarCount - 1) : -1;
    const extends_ = (last & 15) === code;
    if (!extends_) alignment.cigarCount++;
    const operation = (extends_ ? last : code) + 16 * length;
    alignment.view.setUint32(alignment.cigarAt + 4 * (alignment.cigarCount - 1), operation, true);
    if ((CIGAR.consumesRead >> code) & 1) this.#onRead += length;
    if ((CIGAR.consumesReference >> code) & 1) this.#onReference += length;
  }

  /** Bases must be put in ascending order. */
  #putBase(i: number, code: number): void {
    const { bytes, basesAt } = this.alignment;
    if (i & 1) bytes[basesAt + (i >> 1)] |= code;
    else bytes[basesAt + (i >> 1)] = code << 4;
  }

  #putBases(letters: Uint8Array, from: number, count: number): void {
    for (let i = 0; i < count; i++) this.#putBase(this.#onRead + i, BASE_CODES[letters[from + i]]);
  }

  /** For a read that keeps only the qualities which its features hold, if any. */
  #putKeptQualities({ features, bytes }: Slice, first: number, end: number): void {
    const { qualitiesAt, tagsAt } = this.alignment;
    const qualities = this.alignment.bytes.subarray(qualitiesAt, tagsAt).fill(NO_QUALITY);
    let keepsAny = false;
    for (let feature = first; feature < end; feature += FEATURE.width) {
      if (features[feature + FEATURE.code] !== CODE.qualities) continue;
      if (!keepsAny) qualities.fill(DROPPED_QUALITY);
      keepsAny = true;
      for (let i = 0; i < features[feature + FEATURE.length]; i++)
        qualities[features[feature + FEATURE.onRead] + i] = bytes[features[feature + FEATURE.value] + i];
    }
  }

  #putTags({ fields, bytes }: Slice, at: number): void {
    const group = fields[at + FIELD.readGroup];
    if (group >= 0 && group < this.#groupTags.length) this.#append(this.#groupTags[group]);
    else this.#appendText(GROUP_TAG, bytes, fields[at + FIELD.groupAt]);
    this.#appendText(BARCODE_TAG, bytes, fields[at + FIELD.barcodeAt]);
    if (fields[at + FIELD.hasBadBarcode]) this.#append(BAD_BARCODE_TAG);
  }

  #appendText(tag: Buffer, bytes: Buffer, from: number): void {
    if (from < 0) return;
    this.#append(tag);
    this.#append(bytes, from, bytes.indexOf(0, from) + 1);
  }

  #append(bytes: Buffer, from = 0, to = bytes.length): void {
    const { alignment } = this;
    alignment.reserve(alignment.tagsEnd + to - from);
    for (let i = from; i < to; i++) alignment.bytes[alignment.tagsEnd++] = bytes[i];
  }
}
