// @gmod/cram parses the header and unpacks blocks. Its records are objects, which cost ten times what weft's rows do.
import { CramFile } from '@gmod/cram';
import { lackOfAddresses, WeftError } from '@weft/core';
import { describeHeader, type AlignmentHeader } from '../../bam/reader/index.ts';
import { memoryFile } from '../../index/reader/index.ts';
import type { ReferenceStretch } from '../reference/index.ts';
import { CORE, parseCompressionHeader, planReading, type CompressionHeader } from './compression-header.ts';
import { readBlocks, type Block, type Container, type CramSource } from './container.ts';
import { Cursor } from './cursor.ts';
import { decodeRecords, FIELD, fieldOfTag, type Records } from './records.ts';
import { SliceBytes } from './series.ts';
import { discard, type SliceMemory } from './slice-memory.ts';

/** The decoded records of a slice, and what it takes to restore their bases. */
export interface Slice extends Records, ReferenceStretch {
  /** Where each record's fields begin, by position, though they need not be stored so. */
  readonly order: Int32Array;
  readonly substitutions: CompressionHeader['substitutions'];
  /** The stretch of the reference that it was written against, if the slice has it. */
  readonly embedded: Uint8Array | undefined;
  /** Mates whose name was dropped are joined by a number. Those of a slice count up from this one. */
  readonly firstName: number;
}

/** A smaller block may lie in Node's pool, and is not worth freeing. */
const LARGE_BYTES = 2 ** 14;

const CONTENT = { compressionHeader: 1, sliceHeader: 2, external: 4, core: 5 };

/** GMOD's view of one container. It is given no way to fetch a reference, so none is ever looked up. */
function openContainer(file: CramSource, { position }: Container, bytes: Buffer): CramFile {
  const [definition, body] = [memoryFile(file.definition), memoryFile(bytes, position)];
  const read = (length: number, at: number) => (at === 0 ? definition : body).read(length, at);
  return new CramFile({ filehandle: { ...body, read }, cacheSize: 1 });
}

async function orRefuse<T>(file: CramSource, container: Container, decode: () => Promise<T>): Promise<T> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof WeftError) throw error;
    throw (
      lackOfAddresses(error) ??
      new WeftError(
        `${file.path} has a container at byte ${container.position} that weft cannot decode ` +
          `(${error instanceof Error ? error.message : String(error)}). Convert the file with \`samtools view -b\`.`,
        { cause: error },
      )
    );
  }
}

/** Decodes the file's first container. */
export function decodeHeader(file: CramSource, container: Container): Promise<AlignmentHeader> {
  return orRefuse(file, container, async () => {
    // Padding may follow the first block.
    const { bytes } = readBlocks(file, container, 1);
    return describeHeader(file.path, await openContainer(file, container, bytes).getSamHeader());
  });
}

function parseSliceHeader(bytes: Buffer) {
  const cursor = new Cursor(bytes);
  const [contig, start, span, count] = [cursor.itf8(), cursor.itf8() - 1, cursor.itf8(), cursor.itf8()];
  const [earlierRecords, blockCount] = [cursor.ltf8(), cursor.itf8()];
  // The ids of its blocks, which have them too.
  cursor.list(() => cursor.itf8());
  const [embeddedId, md5] = [cursor.itf8(), cursor.take(16)];
  const hasMd5 = contig >= 0 && md5.some(Boolean);
  return {
    contig,
    start,
    span,
    count,
    earlierRecords,
    blockCount,
    embeddedId,
    md5: hasMd5 ? md5.toString('hex') : undefined,
  };
}

function byPosition(fields: Int32Array): Int32Array {
  const compare = (a: number, b: number) =>
    (fields[a + FIELD.contig] >>> 0) - (fields[b + FIELD.contig] >>> 0) ||
    fields[a + FIELD.start] - fields[b + FIELD.start];
  const order = new Int32Array(fields.length / FIELD.width);
  let isSorted = true;
  for (let i = 1; i < order.length; i++) {
    order[i] = i * FIELD.width;
    if (compare(order[i - 1], order[i]) > 0) isSorted = false;
  }
  return isSorted ? order : order.sort((a, b) => compare(a, b) || a - b);
}

/** For each slice of a container, a function that decodes it. It unpacks no block that only other tags are in. */
export function slicesOf(
  file: CramSource,
  container: Container,
  memory: SliceMemory,
): (() => Promise<Slice>)[] {
  const { bytes, blocks } = readBlocks(file, container);
  const opened = openContainer(file, container, bytes);
  async function unpack(block: Block | undefined, contentType: number): Promise<Buffer> {
    if (block?.contentType !== contentType) throw new Error('a block is missing');
    if (block.isRaw) return bytes.subarray(block.dataAt, block.dataAt + block.packed);
    const { content } = await opened.readBlockFromBuffer(bytes, block.from, container.position + block.from);
    return Buffer.from(content.buffer, content.byteOffset, content.length);
  }
  let header: CompressionHeader | undefined;
  async function decode(landmark: number): Promise<Slice> {
    header ??= parseCompressionHeader(await unpack(blocks[0], CONTENT.compressionHeader));
    const first = blocks.findIndex(({ from }) => container.position + from === container.blocksAt + landmark);
    const slice = parseSliceHeader(await unpack(blocks[first], CONTENT.sliceHeader));
    const needed = planReading(header, (tag) => fieldOfTag(tag) >= 0);
    const contents = new Map<number, Buffer>();
    let embedded;
    for (const block of blocks.slice(first + 1, first + 1 + slice.blockCount)) {
      const [type, id] =
        block.contentType === CONTENT.core ? [CONTENT.core, CORE] : [CONTENT.external, block.contentId];
      if (needed.blocks.has(id)) contents.set(id, await unpack(block, type));
      if (id === slice.embeddedId) embedded = await unpack(block, type);
    }
    if (slice.embeddedId >= 0 && !embedded) throw new Error('an embedded reference is missing');
    const data = new SliceBytes(contents, memory);
    const unpacked = [...contents.values()].filter(
      ({ length, buffer }) => length >= LARGE_BYTES && length === buffer.byteLength,
    );
    discard(unpacked.map(({ buffer }) => buffer as ArrayBuffer));
    const records = decodeRecords(header, needed.tags, slice, data);
    const { start, span, md5, earlierRecords } = slice;
    const firstName = container.position + blocks[first].dataAt + earlierRecords + 1;
    return {
      ...records,
      order: byPosition(records.fields),
      substitutions: header.substitutions,
      start,
      span,
      md5,
      embedded,
      firstName,
    };
  }
  return container.landmarks.map((landmark) => () => orRefuse(file, container, () => decode(landmark)));
}
