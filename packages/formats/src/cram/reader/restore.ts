import type { CramRecord } from '@gmod/cram';
import {
  Alignment,
  BASE_CODES,
  CIGAR,
  FLAG,
  NO_QUALITY,
  type AlignmentHeader,
} from '../../bam/reader/index.ts';
import { endOf, type Slice } from './decode.ts';
import type { BaseAt } from '../reference/index.ts';

type Feature = NonNullable<CramRecord['readFeatures']>[number];

const NO_FEATURES: readonly Feature[] = [];
/** What samtools gives the bases whose quality was dropped, in a read that kept some. */
const DROPPED_QUALITY = 30;
/** By base code, the row of the substitution matrix. */
const SUBSTITUTION_ROWS = Uint8Array.of(4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4);
const GAPS = { D: CIGAR.deletion, N: CIGAR.skip, H: CIGAR.hardClip, P: CIGAR.padding };
const STRETCHES = { b: CIGAR.match, I: CIGAR.insertion, i: CIGAR.insertion, S: CIGAR.softClip };

/**
 * Lays CRAM records out as BAM would, so that all that follows is the same for both. Of the tags it keeps those
 * that weft reads: RG, BX and VX.
 */
export class Restorer {
  readonly alignment = new Alignment(Buffer.allocUnsafeSlow(4096));
  readonly #header: AlignmentHeader;
  /** How far the read and the reference have been used. */
  #onRead = 0;
  #onReference = 0;

  constructor(header: AlignmentHeader) {
    this.#header = header;
  }

  /** Moves the alignment to a record of `slice`; false if its features do not add up to its length. */
  restore(record: CramRecord, slice: Slice, baseAt: BaseAt): boolean {
    const { alignment } = this;
    const { readLength, readFeatures = NO_FEATURES, tags } = record;
    // A read whose name was dropped is joined to its mate by a number, which GMOD gives them both.
    const name = record.readName ?? '*';
    const readGroup = this.#header.readGroups[record.readGroupId]?.id ?? tags.RG;
    alignment.contig = record.sequenceId;
    alignment.start = record.alignmentStart - 1;
    alignment.end = endOf(record);
    alignment.flags = record.flags;
    alignment.mappingQuality = record.mappingQuality ?? 0;
    alignment.templateLength = record.templateSize ?? record.templateLength ?? 0;
    alignment.mateStart = record.mate?.sequenceId === record.sequenceId ? record.mate.alignmentStart - 1 : -1;
    alignment.length = record.isUnknownBases() ? 0 : readLength;
    alignment.nameLength = alignment.cigarAt = name.length;
    alignment.cigarCount = 0;
    alignment.basesAt = alignment.cigarAt + 4 * (2 * readFeatures.length + 1);
    alignment.qualitiesAt = alignment.basesAt + ((readLength + 1) >> 1);
    alignment.tagsEnd = alignment.tagsAt = alignment.qualitiesAt + readLength;
    alignment.reserve(alignment.tagsAt);
    this.#putText(name, 0);
    if (typeof readGroup === 'string') this.#addTag('RGZ', readGroup);
    if (typeof tags.BX === 'string') this.#addTag('BXZ', tags.BX);
    if (tags.VX === 0) this.#addTag('VXC', '');

    this.#onRead = 0;
    this.#onReference = alignment.start;
    if (record.flags & FLAG.unmapped) this.#putBases(record.readBases ?? '');
    else {
      for (const feature of readFeatures) {
        if (feature.code === 'Q' || feature.code === 'q') continue;
        if (feature.pos - 1 < this.#onRead || feature.pos - 1 > readLength) return false;
        this.#match(feature.pos - 1, baseAt);
        this.#apply(feature, slice, baseAt);
      }
      if (this.#onRead > readLength) return false;
      this.#match(readLength, baseAt);
    }
    this.#putQualities(record, readFeatures);
    return true;
  }

  /** Takes the read's bases up to `end` from the reference. */
  #match(end: number, baseAt: BaseAt): void {
    const shift = this.#onReference - this.#onRead;
    if (this.alignment.length > 0)
      for (let i = this.#onRead; i < end; i++) this.#putBase(i, baseAt(i + shift));
    this.#addOperation(CIGAR.match, end - this.#onRead);
  }

  #apply(feature: Feature, slice: Slice, baseAt: BaseAt): void {
    switch (feature.code) {
      case 'X': {
        const row = SUBSTITUTION_ROWS[BASE_CODES[baseAt(this.#onReference)]];
        this.#putBases(slice.substitutions[row][feature.data] ?? 'N');
        return this.#addOperation(CIGAR.match, 1);
      }
      case 'B':
        this.#putBases(feature.data[0]);
        return this.#addOperation(CIGAR.match, 1);
      case 'b':
      case 'I':
      case 'i':
      case 'S':
        this.#putBases(feature.data);
        return this.#addOperation(STRETCHES[feature.code], feature.data.length);
      case 'D':
      case 'N':
      case 'H':
      case 'P':
        return this.#addOperation(GAPS[feature.code], feature.data);
    }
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
  #putBase(i: number, letter: number): void {
    const { bytes, basesAt } = this.alignment;
    if (i & 1) bytes[basesAt + (i >> 1)] |= BASE_CODES[letter];
    else bytes[basesAt + (i >> 1)] = BASE_CODES[letter] << 4;
  }

  #putBases(letters: string): void {
    for (let i = 0; i < letters.length; i++) this.#putBase(this.#onRead + i, letters.charCodeAt(i));
  }

  #putQualities({ qualityScores, readLength }: CramRecord, features: readonly Feature[]): void {
    const { bytes, qualitiesAt } = this.alignment;
    if (qualityScores) return bytes.set(qualityScores, qualitiesAt);
    const qualities = bytes.subarray(qualitiesAt, qualitiesAt + readLength);
    qualities.fill(features.some(({ code }) => 'BQq'.includes(code)) ? DROPPED_QUALITY : NO_QUALITY);
    for (const feature of features) {
      if (feature.code === 'B') qualities[feature.pos - 1] = feature.data[1];
      if (feature.code === 'Q') qualities[feature.pos - 1] = feature.data;
      if (feature.code === 'q')
        feature.data.forEach((quality, i) => (qualities[feature.pos - 1 + i] = quality));
    }
  }

  /** Appends a tag whose value ends with a zero byte. */
  #addTag(nameAndType: string, value: string): void {
    const { alignment } = this;
    alignment.reserve(alignment.tagsEnd + 4 + 3 * value.length);
    this.#putText(nameAndType, alignment.tagsEnd);
    alignment.tagsEnd += 3 + alignment.bytes.write(value, alignment.tagsEnd + 3);
    alignment.bytes[alignment.tagsEnd++] = 0;
  }

  #putText(text: string, at: number): void {
    for (let i = 0; i < text.length; i++) this.alignment.bytes[at + i] = text.charCodeAt(i);
  }
}
