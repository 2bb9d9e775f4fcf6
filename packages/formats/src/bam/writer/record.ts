import { binNumber, smallestBin } from '../../index/writer/index.ts';

/** A read that aligns over its whole length, with no gap or clip. */
export interface Alignment {
  /** In ASCII. */
  readonly name: string;
  readonly flags: number;
  /** An index into the header's contigs. */
  readonly contig: number;
  readonly position: number;
  readonly mappingQuality: number;
  /** The letters A, C, G, T and N. */
  readonly bases: Uint8Array;
  readonly qualities: Uint8Array;
  /** A mate on the same contig, and the signed length of their fragment. */
  readonly mate?: { readonly position: number; readonly templateLength: number };
}

const FIXED_BYTES = 36;
const BASE_CODES = new Uint8Array(256).fill(15);
[...'ACGT'].forEach((letter, i) => (BASE_CODES[letter.charCodeAt(0)] = 1 << i));

/** The bytes of one BAM record, with `tags` at its end. */
export function encodeRecord(alignment: Alignment, tags: Uint8Array): Buffer {
  const { name, contig, position, bases, mate } = alignment;
  const { length } = bases;
  const size = FIXED_BYTES + name.length + 1 + 4 + ((length + 1) >> 1) + length + tags.length;
  const record = Buffer.allocUnsafe(size);
  const from = position - 1;
  let at = record.writeInt32LE(size - 4);
  at = record.writeInt32LE(contig, at);
  at = record.writeInt32LE(from, at);
  at = record.writeUInt8(name.length + 1, at);
  at = record.writeUInt8(alignment.mappingQuality, at);
  // Past the reach of a BAI, readers ignore the bin.
  at = record.writeUInt16LE(from + length > 2 ** 29 ? 0 : binNumber(smallestBin(from, from + length)), at);
  at = record.writeUInt16LE(1, at);
  at = record.writeUInt16LE(alignment.flags, at);
  at = record.writeInt32LE(length, at);
  at = record.writeInt32LE(mate ? contig : -1, at);
  at = record.writeInt32LE(mate ? mate.position - 1 : -1, at);
  at = record.writeInt32LE(mate?.templateLength ?? 0, at);
  at += record.write(`${name}\0`, at, 'latin1');
  // The one CIGAR operation is M, whose code is 0.
  at = record.writeUInt32LE(length << 4, at);
  for (let i = 0; i < length; i += 2) {
    record[at++] = (BASE_CODES[bases[i]] << 4) | (i + 1 < length ? BASE_CODES[bases[i + 1]] : 0);
  }
  record.set(alignment.qualities, at);
  record.set(tags, at + length);
  return record;
}
