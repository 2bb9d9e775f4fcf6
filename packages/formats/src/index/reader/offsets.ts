import type { VirtualOffset } from '../../bgzf/reader/index.ts';
import { walkChunks } from './bins.ts';

/** Negative if `a` is earlier in the file than `b`, and 0 if they are equal. */
export function compareOffsets(a: VirtualOffset, b: VirtualOffset): number {
  return a.blockPosition - b.blockPosition || a.dataPosition - b.dataPosition;
}

/** From a first read to the end of a last. */
export interface Extent {
  readonly from: VirtualOffset;
  readonly to: VirtualOffset;
}

const [BAI_MAGIC, CSI_MAGIC] = [0x01494142, 0x01495343];
const BAI_DEPTH = 5;

/**
 * Where the reads of each contig lie, from a BAI or an inflated CSI. It throws a RangeError if the counts do not
 * add up: GMOD's parser believes them, and would loop or allocate without end. It also makes an object of every
 * chunk, which for a small file costs a tenth of reading it.
 */
export function contigExtents(bytes: Uint8Array): (Extent | undefined)[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const uint32 = (at: number) => view.getUint32(at, true);
  const isBefore = (a: number, b: number) => (uint32(a + 4) - uint32(b + 4) || uint32(a) - uint32(b)) < 0;
  const offsetAt = (at: number) => ({
    blockPosition: uint32(at + 4) * 65536 + view.getUint16(at + 2, true),
    dataPosition: view.getUint16(at, true),
  });

  const isCsi = uint32(0) === CSI_MAGIC;
  if (!isCsi && uint32(0) !== BAI_MAGIC) throw new RangeError('it is neither BAI nor CSI');
  const start = isCsi ? 20 + uint32(12) : 8;
  const contigCount = uint32(start - 4);
  const [firsts, lasts]: number[][] = [[], []];
  const table = { view, start, isCsi, depth: isCsi ? uint32(8) : BAI_DEPTH };
  const end = walkChunks(table, contigCount, (contig, _, at) => {
    if (!firsts[contig] || isBefore(at, firsts[contig])) firsts[contig] = at;
    if (!lasts[contig] || isBefore(lasts[contig], at + 8)) lasts[contig] = at + 8;
  });
  // The number of reads without a place may follow.
  if (end !== bytes.length && end + 8 !== bytes.length)
    throw new RangeError('its counts do not fit its length');
  return Array.from({ length: contigCount }, (_, contig) =>
    firsts[contig] ? { from: offsetAt(firsts[contig]), to: offsetAt(lasts[contig]) } : undefined,
  );
}
