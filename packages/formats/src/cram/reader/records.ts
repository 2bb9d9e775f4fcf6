// A slice's records as rows of numbers, in the order of section 10 of the specification. No read costs an object.
import { FLAG } from '../../bam/reader/index.ts';
import type { CompressionHeader } from './compression-header.ts';
import { SEVERAL_CONTIGS } from './container.ts';
import { FEATURE_SERIES, FeatureList, readFeatures } from './features.ts';
import { Series, type SliceBytes } from './series.ts';

/** The numbers of a record. Places in the genome are 0-based; those that end in `At` are among the slice's bytes, or -1. */
export const FIELD = {
  flags: 0,
  contig: 1,
  start: 2,
  end: 3,
  length: 4,
  /** 0 if its bases are unknown. */
  hasBases: 5,
  mappingQuality: 6,
  readGroup: 7,
  /** -1 unless the mate is on the same contig. */
  mateStart: 8,
  templateLength: 9,
  /** The next record of its template in this slice, or 0. */
  next: 10,
  /** The first such record, or -1 if it has no mate here. */
  first: 11,
  nameAt: 12,
  nameLength: 13,
  basesAt: 14,
  qualitiesAt: 15,
  firstFeature: 16,
  featureCount: 17,
  /** The values of RG and BX, which end with a zero. */
  groupAt: 18,
  barcodeAt: 19,
  /** 1 if VX is 0. */
  hasBadBarcode: 20,
  width: 21,
} as const;

const CRAM_FLAG = { hasQualities: 1, isDetached: 2, hasMateAhead: 4, lacksBases: 8 };
const MATE_FLAG = { reverse: 1, unmapped: 2 };
const MATE_REVERSE = 0x20;
/** Far above what any writer puts in a slice or any instrument reads. They bound what a damaged count can cost. */
const MOST = { records: 2 ** 23, bases: 2 ** 28 };

const SERIES = [
  'BF',
  'CF',
  'RI',
  'RL',
  'AP',
  'RG',
  'RN',
  'MF',
  'NS',
  'NP',
  'TS',
  'NF',
  'TL',
  'MQ',
  ...FEATURE_SERIES,
] as const;

/** The field that each tag which weft reads goes to. */
export function fieldOfTag(tag: string): number {
  if (/^VX[cCsSiI]$/.test(tag)) return FIELD.hasBadBarcode;
  return tag === 'RGZ' ? FIELD.groupAt : tag === 'BXZ' ? FIELD.barcodeAt : -1;
}

/** What a slice's header says of its records. */
export interface SliceStart {
  readonly contig: number;
  readonly start: number;
  readonly count: number;
}

export interface Records {
  /** `[record][field]`. */
  readonly fields: Int32Array;
  readonly features: Int32Array;
  readonly bytes: Buffer;
}

/** Decodes a slice. Of the tags it reads only `tags`, whose blocks must be in `data`. */
export function decodeRecords(
  header: CompressionHeader,
  tags: ReadonlySet<string>,
  slice: SliceStart,
  data: SliceBytes,
): Records {
  if (slice.count < 0 || slice.count > MOST.records)
    throw new RangeError(`a slice has ${slice.count} records`);
  const decoder = new RecordDecoder(header, tags, slice, data);
  for (let record = 0; record < slice.count; record++) decoder.decode(record);
  const { fields } = decoder;
  for (let at = 0; at < fields.length; at += FIELD.width) {
    if (fields[at + FIELD.next] > 0 && fields[at + FIELD.first] < 0) joinMates(fields, at);
  }
  return { fields, features: decoder.features.numbers, bytes: data.bytes };
}

class RecordDecoder {
  readonly fields: Int32Array;
  readonly features = new FeatureList();
  readonly #header: CompressionHeader;
  readonly #slice: SliceStart;
  readonly #data: SliceBytes;
  readonly #series: Record<(typeof SERIES)[number], Series>;
  readonly #tagLines: { readonly field: number; readonly series: Series }[][];
  #lastStart: number;

  constructor(header: CompressionHeader, tags: ReadonlySet<string>, slice: SliceStart, data: SliceBytes) {
    const length = FIELD.width * slice.count;
    this.fields = new Int32Array(
      data.memory.fields.take(Int32Array.BYTES_PER_ELEMENT * length),
      0,
      length,
    ).fill(0);
    this.#header = header;
    this.#slice = slice;
    this.#data = data;
    this.#series = Object.fromEntries(
      SERIES.map((name) => [name, new Series(name, header.series.get(name), data)]),
    ) as never;
    const readers = new Map(
      [...tags].map((tag) => [
        tag,
        { field: fieldOfTag(tag), series: new Series(tag, header.tags.get(tag), data) },
      ]),
    );
    this.#tagLines = header.tagLines.map((line) => line.flatMap((tag) => readers.get(tag) ?? []));
    this.#lastStart = slice.start;
  }

  decode(record: number): void {
    const { fields } = this;
    const series = this.#series;
    const at = record * FIELD.width;
    fields[at + FIELD.flags] = series.BF.integer();
    const cramFlags = series.CF.integer();
    fields[at + FIELD.contig] =
      this.#slice.contig === SEVERAL_CONTIGS ? series.RI.integer() : this.#slice.contig;
    const length = (fields[at + FIELD.length] = series.RL.integer());
    if (length < 0 || length > MOST.bases) throw new RangeError(`a read has ${length} bases`);
    const start = series.AP.integer() + (this.#header.hasDeltaStarts ? this.#lastStart : -1);
    fields[at + FIELD.start] = this.#lastStart = start;
    fields[at + FIELD.readGroup] = series.RG.integer();
    fields[at + FIELD.nameAt] = fields[at + FIELD.mateStart] = fields[at + FIELD.first] = -1;
    if (this.#header.hasNames) this.#readName(at);
    if (cramFlags & CRAM_FLAG.isDetached) this.#readMate(at);
    else if (cramFlags & CRAM_FLAG.hasMateAhead) {
      const next = (fields[at + FIELD.next] = record + 1 + series.NF.integer());
      if (next <= record || next >= this.#slice.count)
        throw new RangeError("a read's mate is not in its slice");
    }
    this.#readTags(at);

    const hasBases = (fields[at + FIELD.hasBases] = Number(!(cramFlags & CRAM_FLAG.lacksBases)));
    let span = 1;
    if (fields[at + FIELD.flags] & FLAG.unmapped)
      fields[at + FIELD.basesAt] = hasBases ? series.BA.bytes(length) : -1;
    else {
      const first = (fields[at + FIELD.firstFeature] = this.features.count);
      span = Math.max(1, length + readFeatures(series, this.features));
      fields[at + FIELD.featureCount] = this.features.count - first;
      fields[at + FIELD.mappingQuality] = series.MQ.integer();
    }
    fields[at + FIELD.end] = start + span;
    fields[at + FIELD.qualitiesAt] = cramFlags & CRAM_FLAG.hasQualities ? series.QS.bytes(length) : -1;
  }

  #readName(at: number): void {
    this.fields[at + FIELD.nameAt] = this.#series.RN.array();
    this.fields[at + FIELD.nameLength] = this.#series.RN.length;
  }

  #readMate(at: number): void {
    const { fields } = this;
    const series = this.#series;
    const flags = series.MF.integer();
    if (flags & MATE_FLAG.reverse) fields[at + FIELD.flags] |= MATE_REVERSE;
    if (flags & MATE_FLAG.unmapped) fields[at + FIELD.flags] |= FLAG.mateUnmapped;
    if (!this.#header.hasNames) this.#readName(at);
    const isBeside = series.NS.integer() === fields[at + FIELD.contig];
    const start = series.NP.integer() - 1;
    if (isBeside) fields[at + FIELD.mateStart] = start;
    fields[at + FIELD.templateLength] = series.TS.integer();
  }

  #readTags(at: number): void {
    const { fields } = this;
    const line = this.#tagLines[this.#series.TL.integer()];
    if (line === undefined) throw new RangeError("a read's tags are not in the dictionary");
    fields[at + FIELD.groupAt] = fields[at + FIELD.barcodeAt] = -1;
    for (const { field, series } of line) {
      const from = series.array();
      if (field === FIELD.hasBadBarcode)
        fields[at + field] = Number(this.#data.bytes.readUIntLE(from, series.length) === 0);
      else if (field >= 0) fields[at + field] = from;
    }
  }
}

/** Gives the records of a template what CRAM leaves to the reader: the next one's place and flags, and the template's length. */
function joinMates(fields: Int32Array, first: number): void {
  let [left, right, leftmost, isAligned] = [Infinity, -Infinity, 0, true];
  for (let at = first; ; at = fields[at + FIELD.next] * FIELD.width) {
    const start = fields[at + FIELD.start];
    leftmost = start < left ? 1 : leftmost + Number(start === left);
    left = Math.min(left, start);
    right = Math.max(right, fields[at + FIELD.end]);
    isAligned &&=
      fields[at + FIELD.contig] === fields[first + FIELD.contig] &&
      !(fields[at + FIELD.flags] & FLAG.unmapped);
    if (fields[at + FIELD.next] === 0) break;
  }
  for (let at = first, mate = -1; mate !== first; at = mate) {
    // The last one's mate is the first.
    mate = fields[at + FIELD.next] * FIELD.width || first;
    fields[at + FIELD.first] = first / FIELD.width;
    if (fields[mate + FIELD.flags] & FLAG.reverse) fields[at + FIELD.flags] |= MATE_REVERSE;
    if (fields[mate + FIELD.flags] & FLAG.unmapped) fields[at + FIELD.flags] |= FLAG.mateUnmapped;
    if (fields[mate + FIELD.contig] === fields[at + FIELD.contig])
      fields[at + FIELD.mateStart] = fields[mate + FIELD.start];
    const isLeft =
      fields[at + FIELD.start] === left && (leftmost === 1 || fields[at + FIELD.flags] & FLAG.first);
    if (isAligned) fields[at + FIELD.templateLength] = isLeft ? right - left : left - right;
  }
}
