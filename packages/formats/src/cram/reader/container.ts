import { crc32 } from 'node:zlib';
import { WeftError } from '@weft/core';
import { damagedFile, truncatedFile, SeekableFile } from '../../bgzf/reader/index.ts';
import { Cursor } from './cursor.ts';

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

/** Reads a CRC32, if the version has them, and says whether it is that of the bytes from `from` up to it. */
function checksumHolds({ hasChecksums }: CramSource, cursor: Cursor, from: number): boolean {
  return !hasChecksums || crc32(cursor.bytes.subarray(from, cursor.at)) === cursor.uint32();
}

function parseContainer(file: CramSource, cursor: Cursor, position: number): Container | undefined {
  const length = cursor.uint32();
  const [contig, start, span, records] = [cursor.itf8(), cursor.itf8() - 1, cursor.itf8(), cursor.itf8()];
  // The counts of earlier records, of bases and of blocks.
  cursor.ltf8();
  cursor.ltf8();
  cursor.itf8();
  const slices = cursor.itf8();
  if (slices < 0 || slices > MAX_SLICES) return undefined;
  const landmarks = Array.from({ length: slices }, () => cursor.itf8());
  if (!checksumHolds(file, cursor, 0)) return undefined;
  const blocksAt = position + cursor.at;
  return { position, blocksAt, end: blocksAt + length, contig, start, span, records, landmarks };
}

/** The container at `position`, or undefined if no sound header is there. */
export function findContainer(file: CramSource, position: number): Container | undefined {
  for (const length of [256, 64 + 5 * MAX_SLICES]) {
    try {
      return parseContainer(file, new Cursor(file.read(position, length)), position);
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

/** Where a block lies in its container's bytes. */
export interface Block {
  readonly from: number;
  /** Its data, as it is stored. */
  readonly dataAt: number;
  readonly packed: number;
  readonly unpacked: number;
  readonly isRaw: boolean;
  readonly contentType: number;
  readonly contentId: number;
}

/** A container's bytes and its first `most` blocks, which have passed their checksums. So no codec is given damaged bytes. */
export function readBlocks(
  file: CramSource,
  container: Container,
  most = Infinity,
): { bytes: Buffer; blocks: Block[] } {
  const { position, blocksAt, end } = container;
  const tooLarge = () =>
    new WeftError(
      `${file.path} has a container of over 1 GiB, which is weft's limit, at byte ${position}. ` +
        'Write it again with `samtools view -C`.',
    );
  if (end - position > MAX_BYTES) throw tooLarge();
  const bytes = file.read(position, end - position);
  const cursor = new Cursor(bytes, blocksAt - position);
  const blocks = [];
  while (blocks.length < most && cursor.at < bytes.length) {
    const from = cursor.at;
    const block = checkBlock(file, cursor);
    if (!block) throw damagedFile(file.path, position + from, 'a block fails its checksum');
    if (block.unpacked > MAX_BYTES) throw tooLarge();
    blocks.push(block);
  }
  return { bytes, blocks };
}

/** Steps over a block, and gives it if it is sound. */
function checkBlock(file: CramSource, cursor: Cursor): Block | undefined {
  const from = cursor.at;
  try {
    const [isRaw, contentType, contentId] = [cursor.byte() === 0, cursor.byte(), cursor.itf8()];
    const [packed, unpacked] = [cursor.itf8() >>> 0, cursor.itf8() >>> 0];
    const block = { from, dataAt: cursor.skip(packed), packed, unpacked, isRaw, contentType, contentId };
    return checksumHolds(file, cursor, from) ? block : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
