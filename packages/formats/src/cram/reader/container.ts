import { crc32 } from 'node:zlib';
import { WeftError } from '@weft/core';
import { damagedFile, truncatedFile, SeekableFile } from '../../bgzf/reader/index.ts';

/** The magic, the version and the file's id. */
export const DEFINITION_BYTES = 26;
/** What a container's contig is when its reads have no place, and when they lie on several contigs. */
export const [UNPLACED, SEVERAL_CONTIGS] = [-1, -2];

/** The limit on a container and on what a block of it unpacks to. Usual ones are a thousandth of that. */
const MAX_BYTES = 2 ** 30;
const MAX_SLICES = 10_000;

/** The empty container that ends a file, by version. The two spellings for 2.1 differ in bits that mean nothing. */
const EOF_3 = '0f000000ffffffff0fe0454f4600000000010005bdd94f0001000606010001000100ee63014b';
const EOF_2 = ['0f', 'ff'].map((bits) => `0b000000ffffffff${bits}e0454f460000000001000001000606010001000100`);
const EOF_MARKERS: Record<string, string[] | undefined> = { '2.1': EOF_2, '3.0': [EOF_3], '3.1': [EOF_3] };

/** An open CRAM of a known version, which ends as it should. */
export class CramSource extends SeekableFile {
  readonly definition: Buffer;
  /** Where the last container of reads ends. */
  readonly end: number;
  /** They came with version 3. */
  readonly hasChecksums: boolean;

  constructor(path: string) {
    super(path);
    this.definition = this.read(0, DEFINITION_BYTES);
    const version = `${this.definition[4]}.${this.definition[5]}`;
    const markers = EOF_MARKERS[version]?.map((hex) => Buffer.from(hex, 'hex'));
    const marker = markers?.find((bytes) => this.endsWith(bytes));
    if (!marker) {
      this.close();
      if (markers || this.size < DEFINITION_BYTES) throw truncatedFile(path);
      throw new WeftError(
        `${path} is CRAM ${version}, and weft reads 2.1, 3.0 and 3.1. Convert it with \`samtools view -C\`.`,
      );
    }
    this.end = this.size - marker.length;
    this.hasChecksums = version !== '2.1';
  }
}

/** A container's header. */
export interface Container {
  /** Where in the file it starts, its blocks start, and it ends. */
  readonly position: number;
  readonly blocksAt: number;
  readonly end: number;
  readonly contig: number;
  /** The stretch that its reads cover, 0-based. */
  readonly start: number;
  readonly span: number;
  readonly records: number;
  /** Where each slice starts, counted from `blocksAt`. */
  readonly landmarks: readonly number[];
}

/** Reads CRAM's integers. Past the end of the bytes it throws a RangeError. */
class Cursor {
  readonly #bytes: Buffer;
  readonly #hasChecksums: boolean;
  at = 0;

  constructor(bytes: Buffer, { hasChecksums }: CramSource) {
    this.#hasChecksums = hasChecksums;
    this.#bytes = bytes;
  }

  uint32(): number {
    return this.#bytes.readUInt32LE((this.at += 4) - 4);
  }

  /** The leading ones of the first byte count the bytes that follow. */
  itf8(): number {
    const first = this.#bytes.readUInt8(this.at++);
    const more = Math.min(4, Math.clz32(~(first << 24)));
    let value = first & (more === 4 ? 0x0f : 0x7f >> more);
    for (let i = 0; i < more; i++) {
      const byte = this.#bytes.readUInt8(this.at++);
      value = i === 3 ? (value << 4) | (byte & 0x0f) : (value << 8) | byte;
    }
    return value;
  }

  skipLtf8(): void {
    this.at += 1 + Math.clz32(~(this.#bytes.readUInt8(this.at) << 24));
  }

  /** Reads a CRC32, if the version has them, and says whether it is that of the bytes from `from` up to it. */
  checksumHolds(from: number): boolean {
    if (!this.#hasChecksums) return this.at <= this.#bytes.length;
    return crc32(this.#bytes.subarray(from, this.at)) === this.uint32();
  }
}

function parseContainer(cursor: Cursor, position: number): Container | undefined {
  const length = cursor.uint32();
  const [contig, start, span, records] = [cursor.itf8(), cursor.itf8() - 1, cursor.itf8(), cursor.itf8()];
  // The counts of earlier records, of bases and of blocks.
  cursor.skipLtf8();
  cursor.skipLtf8();
  cursor.itf8();
  const slices = cursor.itf8();
  if (slices < 0 || slices > MAX_SLICES) return undefined;
  const landmarks = Array.from({ length: slices }, () => cursor.itf8());
  if (!cursor.checksumHolds(0)) return undefined;
  const blocksAt = position + cursor.at;
  return { position, blocksAt, end: blocksAt + length, contig, start, span, records, landmarks };
}

/** The container at `position`, or undefined if no sound header is there. */
export function findContainer(file: CramSource, position: number): Container | undefined {
  for (const length of [256, 64 + 5 * MAX_SLICES]) {
    try {
      return parseContainer(new Cursor(file.read(position, length), file), position);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

/** The container at `position`. */
export function readContainer(file: CramSource, position: number): Container {
  const container = findContainer(file, position);
  if (!container) throw damagedFile(file.path, position, "a container's header fails its checksum");
  if (container.end > file.end) {
    throw damagedFile(file.path, position, 'a container runs past the end of the file');
  }
  return container;
}

/**
 * A container's bytes, once `blocks` of its blocks (all, by default) have passed their checksums. GMOD would
 * check each only after unpacking it, which hands damaged bytes to the codecs.
 */
export function readCheckedBytes(file: CramSource, container: Container, blocks = Infinity): Buffer {
  const { position, blocksAt, end } = container;
  const tooLarge = () =>
    new WeftError(
      `${file.path} has a container of over 1 GiB, which is weft's limit, at byte ${position}. ` +
        'Write it again with `samtools view -C`.',
    );
  if (end - position > MAX_BYTES) throw tooLarge();
  const bytes = file.read(position, end - position);
  const cursor = new Cursor(bytes, file);
  cursor.at = blocksAt - position;
  for (let block = 0; block < blocks && cursor.at < bytes.length; block++) {
    const from = cursor.at;
    const unpacked = checkBlock(cursor);
    if (unpacked === undefined) throw damagedFile(file.path, position + from, 'a block fails its checksum');
    if (unpacked > MAX_BYTES) throw tooLarge();
  }
  return bytes;
}

/** Steps over a block, and gives its unpacked size if it is sound. */
function checkBlock(cursor: Cursor): number | undefined {
  const from = cursor.at;
  try {
    cursor.at += 2;
    const [, packed, unpacked] = [cursor.itf8(), cursor.itf8() >>> 0, cursor.itf8() >>> 0];
    cursor.at += packed;
    return cursor.checksumHolds(from) ? unpacked : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
