/** The bits of a record's FLAG. */
export const FLAG = {
  paired: 0x1,
  unmapped: 0x4,
  mateUnmapped: 0x8,
  reverse: 0x10,
  first: 0x40,
  last: 0x80,
  secondary: 0x100,
  failedQc: 0x200,
  duplicate: 0x400,
  supplementary: 0x800,
} as const;

/** The CIGAR operations, by their BAM codes, and three sets of them with a bit for each code. */
export const CIGAR = {
  match: 0,
  insertion: 1,
  deletion: 2,
  skip: 3,
  softClip: 4,
  hardClip: 5,
  padding: 6,
  /** M, = and X. */
  aligned: 0b110000001,
  consumesRead: 0b110010011,
  consumesReference: 0b110001101,
} as const;

/** BAM's four-bit code for each letter, in either case; N for what is no base. */
export const BASE_CODES = Uint8Array.from({ length: 256 }, (_, letter) => {
  const code = '=ACMGRSVTWYHKDBN'.indexOf(String.fromCharCode(letter).toUpperCase());
  return code < 0 ? 15 : code;
});

/** Stands for a base or mapping quality that is not known. */
export const NO_QUALITY = 255;

/** A tag's two letters as the number that {@link Alignment.findTag} takes. */
export const tagCode = (name: string): number => name.charCodeAt(0) | (name.charCodeAt(1) << 8);

const VALUE_BYTES = new Uint8Array(256);
for (const [types, bytes] of Object.entries({ AcC: 1, sS: 2, iIf: 4, d: 8 })) {
  for (const type of Buffer.from(types)) VALUE_BYTES[type] = bytes;
}
const [TEXT, HEX, ARRAY] = Buffer.from('ZHB');

/**
 * The record that a reader is at. There is one for each reader, which overwrites it, so that a read costs no
 * object or string. What varies in length lies in {@link bytes} as BAM lays it out, whatever the file's format.
 */
export class Alignment {
  /** An index into the header's contigs, or -1. */
  contig = -1;
  /** The aligned stretch of the contig, 0-based and half-open. It is never empty. */
  start = 0;
  end = 0;
  flags = 0;
  mappingQuality = 0;
  templateLength = 0;
  /** Where its mate starts, if that is on the same contig; else -1. */
  mateStart = -1;
  /** The number of bases; 0 if they are not stored. */
  length = 0;
  cigarCount = 0;
  nameAt = 0;
  nameLength = 0;
  cigarAt = 0;
  basesAt = 0;
  qualitiesAt = 0;
  tagsAt = 0;
  tagsEnd = 0;
  bytes: Buffer;
  view: DataView;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Makes {@link bytes} at least `length` long, keeping what they hold. */
  reserve(length: number): void {
    if (length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(length, 2 * this.bytes.length));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  /** The `i`th CIGAR operation: its length times 16, plus its code. */
  operation(i: number): number {
    return this.view.getUint32(this.cigarAt + 4 * i, true);
  }

  /** The code of the `i`th base, as in {@link BASE_CODES}. */
  base(i: number): number {
    return (this.bytes[this.basesAt + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15;
  }

  quality(i: number): number {
    return this.bytes[this.qualitiesAt + i];
  }

  /** Where the value of a tag starts (its type is the byte before), or -1. */
  findTag(code: number): number {
    const { bytes, view, tagsEnd } = this;
    for (let at = this.tagsAt + 3; at < tagsEnd; at += 3) {
      if (view.getUint16(at - 3, true) === code) return at;
      const type = bytes[at - 1];
      if (type === TEXT || type === HEX) at = this.textEnd(at) + 1;
      else if (VALUE_BYTES[type] > 0) at += VALUE_BYTES[type];
      else if (type === ARRAY && at + 5 <= tagsEnd)
        at += 5 + VALUE_BYTES[bytes[at]] * view.getUint32(at + 1, true);
      else break;
    }
    return -1;
  }

  /** Where the value of a text tag starts, or -1. */
  findText(code: number): number {
    const at = this.findTag(code);
    return at >= 0 && this.bytes[at - 1] === TEXT ? at : -1;
  }

  /** Where the text that starts at `at` ends. */
  textEnd(at: number): number {
    while (at < this.tagsEnd && this.bytes[at] !== 0) at++;
    return at;
  }

  /** The read's name, for messages. */
  name(): string {
    return this.bytes.toString('latin1', this.nameAt, this.nameAt + this.nameLength);
  }
}
