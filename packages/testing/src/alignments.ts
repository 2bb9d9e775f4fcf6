// Reads as plain objects, a BAM encoder that shares no code with weft's readers, and ways to damage a file.
import { crc32, deflateRawSync, type ZlibOptions } from 'node:zlib';
import { WeftError, type Random } from '@weft/core';
import { tagCode, type Alignment, type AlignmentReader, type ContigRange } from '@weft/formats/bam/reader';
import fc from 'fast-check';

/** A SAM record, with a 0-based start and the contig as an index. */
export interface Read {
  name: string;
  flags: number;
  contig: number;
  start: number;
  mappingQuality: number;
  cigar: string;
  mateStart: number;
  templateLength: number;
  bases: string;
  qualities: number[];
  /** Text, or a number below 256. */
  tags: Record<string, string | number>;
}

export interface Header {
  contigs: { name: string; length: number }[];
  /** Header lines besides `@SQ`. */
  lines?: string[];
}

const OPERATIONS = 'MIDNSHP=X';
const LETTERS = '=ACMGRSVTWYHKDBN';

/** A read with ordinary values for all that is not given. */
export function makeRead(given: Partial<Read> & { start: number; bases: string }): Read {
  const { length } = given.bases;
  const ordinary = { name: `r${given.start}`, flags: 0, contig: 0, mappingQuality: 255, cigar: `${length}M` };
  return {
    ...ordinary,
    mateStart: -1,
    templateLength: 0,
    qualities: Array<number>(length).fill(30),
    tags: {},
    ...given,
  };
}

export const operationsOf = (cigar: string) =>
  [...cigar.matchAll(/(\d+)(\D)/g)].map(([, length, kind]) => ({ length: Number(length), kind }));

/** Where a read's alignment ends, exclusive. */
export function endOf({ start, cigar }: Read): number {
  const aligned = operationsOf(cigar).filter(({ kind }) => 'MDN=X'.includes(kind));
  return (
    start +
    Math.max(
      1,
      aligned.reduce((total, { length }) => total + length, 0),
    )
  );
}

export const byPosition = (a: Read, b: Read) => (a.contig >>> 0) - (b.contig >>> 0) || a.start - b.start;

export function headerText({ contigs, lines = [] }: Header): string {
  return [...lines, ...contigs.map(({ name, length }) => `@SQ\tSN:${name}\tLN:${length}`), ''].join('\n');
}

const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);

function encodeRead(read: Read): Buffer {
  const { name, bases, contig, mateStart } = read;
  let cigar = operationsOf(read.cigar).map(({ length, kind }) => 16 * length + OPERATIONS.indexOf(kind));
  const tags = Object.entries(read.tags).map(([tag, value]) =>
    Buffer.from(
      typeof value === 'string' ? `${tag}Z${value}\0` : `${tag}C${String.fromCharCode(value)}`,
      'latin1',
    ),
  );
  if (cigar.length > 65535) {
    tags.unshift(
      Buffer.concat([Buffer.from('CGBI'), words(cigar.length), Buffer.from(Int32Array.from(cigar).buffer)]),
    );
    cigar = [16 * bases.length + 4, 16 * (endOf(read) - read.start) + 3];
  }
  const packed = Buffer.alloc((bases.length + 1) >> 1);
  [...bases].forEach((base, i) => (packed[i >> 1] |= LETTERS.indexOf(base) << (i % 2 ? 0 : 4)));
  const body = Buffer.concat([
    words(
      contig,
      read.start,
      name.length + 1 + (read.mappingQuality << 8),
      cigar.length + (read.flags << 16),
    ),
    words(bases.length, mateStart < 0 ? -1 : contig, mateStart, read.templateLength),
    Buffer.from(`${name}\0`),
    words(...cigar),
    packed,
    Buffer.from(read.qualities),
    ...tags,
  ]);
  return Buffer.concat([words(body.length), body]);
}

/** A BAM before it is compressed. */
export function bamData(header: Header, reads: readonly Read[]): Buffer {
  const text = Buffer.from(headerText(header));
  const contigs = header.contigs.flatMap(({ name, length }) => [
    words(name.length + 1),
    Buffer.from(`${name}\0`),
    words(length),
  ]);
  return Buffer.concat([
    Buffer.from('BAM\x01'),
    words(text.length),
    text,
    words(header.contigs.length),
    ...contigs,
    ...reads.map(encodeRead),
  ]);
}

/** One BGZF block of `data`. */
export function bgzfBlock(data: Uint8Array, options?: ZlibOptions): Buffer {
  const packed = deflateRawSync(data, options);
  const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
  header.writeUInt16LE(packed.length + 25, 16);
  return Buffer.concat([header, packed, words(crc32(data), data.length)]);
}

/** A whole BGZF file, cut into blocks without regard to what the data hold. */
export function bgzf(data: Uint8Array, blockBytes = 60_000, options?: ZlibOptions): Buffer {
  const blocks = [];
  for (let at = 0; at < data.length; at += blockBytes)
    blocks.push(bgzfBlock(data.subarray(at, at + blockBytes), options));
  return Buffer.concat([...blocks, bgzfBlock(new Uint8Array(0))]);
}

/** A copy of the record that a reader is at, with its RG and BX. */
export function toRead(alignment: Alignment): Read {
  const { flags, contig, start, mappingQuality, mateStart, templateLength, length, cigarCount } = alignment;
  const operations = Array.from({ length: cigarCount }, (_, i) => alignment.operation(i));
  const tags: Read['tags'] = {};
  for (const tag of ['RG', 'BX']) {
    const at = alignment.findText(tagCode(tag));
    if (at >= 0) tags[tag] = alignment.bytes.toString('latin1', at, alignment.textEnd(at));
  }
  return {
    ...{ name: alignment.name(), flags, contig, start, mappingQuality, mateStart, templateLength, tags },
    cigar: operations.map((operation) => `${operation >>> 4}${OPERATIONS[operation & 15]}`).join(''),
    bases: Array.from({ length }, (_, i) => LETTERS[alignment.base(i)]).join(''),
    qualities: Array.from({ length }, (_, i) => alignment.quality(i)),
  };
}

/** What `take` makes of each read in `ranges`, by default of every read that has a place. It closes the reader. */
export async function scanAll<T>(
  reader: AlignmentReader,
  take: (alignment: Alignment) => T,
  ranges?: ContigRange[],
): Promise<T[]> {
  const taken: T[] = [];
  try {
    for (const range of ranges ??
      reader.header.contigs.map((_, contig) => ({ contig, start: 0, end: 2 ** 31 }))) {
      await reader.scan(range, (alignment) => taken.push(take(alignment)));
    }
    await reader.finish();
  } finally {
    reader.close();
  }
  return taken;
}

/** A number that tells records apart, for tests that read a file many times. */
export function fingerprint({ bytes, start, end, flags, basesAt, tagsAt }: Alignment): number {
  return crc32(bytes.subarray(basesAt, tagsAt), (start + 7919 * end + flags) >>> 0);
}

/** A CIGAR that draws on every operation. */
function randomCigar(random: Random): string {
  const some = (kinds: string, most: number) =>
    `${1 + random.below(most)}${kinds[random.below(kinds.length)]}`;
  const maybe = (kinds: string) => (random.uniform() < 0.15 ? some(kinds, 8) : '');
  const middle = Array.from({ length: random.below(3) }, () => some('IDNP', 12) + some('M', 25));
  return [maybe('H'), maybe('S'), some('M', 40), ...middle, maybe('S'), maybe('H')].join('');
}

/** Sorted pairs, single reads and split reads from `genome`, with errors, flags, read groups and barcodes. */
export function randomReads(random: Random, genome: readonly string[], templates: number): Read[] {
  const pick = <T>(items: ArrayLike<T>) => items[random.below(items.length)];
  const reads: Read[] = [];
  for (let i = 0; i < templates; i++) {
    const contig = random.below(genome.length);
    const tags = {
      RG: pick(['a', 'b', 'c']),
      ...(random.uniform() < 0.3 && { BX: `A0${1 + random.below(9)}C11` }),
    };
    const flags = pick([0, 0, 0, 0, 0, 0, 0, 0x200, 0x400]);
    const aligned = (start: number, own: number) => {
      const cigar = randomCigar(random);
      let [bases, at] = ['', start];
      for (const { length, kind } of operationsOf(cigar)) {
        for (let j = 0; j < length && 'MIS'.includes(kind); j++) {
          bases += kind === 'M' && random.uniform() < 0.8 ? genome[contig][at + j] : pick('ACGTACGTN');
        }
        if ('MDN'.includes(kind)) at += length;
      }
      const qualities = [...bases].map(() => pick([2, 12, 25, 37, 37, 37]));
      const mappingQuality = pick([5, 25, 60, 60, 60, 60]);
      return makeRead({
        name: `t${i}`,
        flags: flags | own,
        contig,
        start,
        cigar,
        bases,
        qualities,
        mappingQuality,
        tags,
      });
    };
    const start = random.below(genome[contig].length - 300);
    const second = start + 1 + random.below(150);
    const kind = pick(['single', 'split', 'pair', 'pair']);
    if (kind === 'pair') {
      const [left, right] = [aligned(start, 0x63), aligned(second, 0x93)];
      const length = Math.max(endOf(left), endOf(right)) - start;
      reads.push(
        { ...left, mateStart: second, templateLength: length },
        { ...right, mateStart: start, templateLength: -length },
      );
    } else reads.push(aligned(start, 0), ...(kind === 'split' ? [aligned(second, 0x800)] : []));
  }
  return reads.sort(byPosition);
}

/** Copies of `bytes` that are cut short, have a byte changed, or lack a stretch. Half are damaged near an end. */
export function damagedCopies(bytes: Buffer): fc.Arbitrary<Buffer> {
  const near = Math.min(300, bytes.length - 1);
  const anywhere = fc.noBias(fc.nat(bytes.length - 1));
  const place = fc.oneof(
    anywhere,
    anywhere,
    fc.nat(near),
    fc.nat(near).map((at) => bytes.length - 1 - at),
  );
  const amount = fc.integer({ min: 1, max: 255 });
  return fc
    .tuple(fc.constantFrom('cut', 'change', 'change', 'drop'), place, amount)
    .map(([kind, at, size]) => {
      if (kind === 'cut') return bytes.subarray(0, at);
      if (kind === 'drop') return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + size)]);
      const copy = Buffer.from(bytes);
      copy[at] ^= size;
      return copy;
    });
}

/** What `work` gives, or `'refused'` if it throws a WeftError that names `path`. Any other error passes through. */
export async function resultOrRefusal<T>(path: string, work: () => T | Promise<T>): Promise<T | 'refused'> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof WeftError && error.message.includes(path)) return 'refused';
    throw error;
  }
}
