import type { VirtualOffset } from '../../bgzf/reader/index.ts';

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
  // A bin beyond the real ones holds statistics.
  const binCount = (8 ** ((isCsi ? uint32(8) : BAI_DEPTH) + 1) - 1) / 7;
  const extents = [];
  let at = isCsi ? 20 + uint32(12) : 8;
  for (let contigs = uint32(at - 4); contigs > 0; contigs--) {
    let [first, last] = [0, 0];
    at += 4;
    for (let bins = uint32(at - 4); bins > 0; bins--) {
      const isReal = uint32(at) < binCount;
      at += isCsi ? 16 : 8;
      const end = at + 16 * uint32(at - 4);
      for (; isReal && at < end; at += 16) {
        if (first === 0 || isBefore(at, first)) first = at;
        if (last === 0 || isBefore(last, at + 8)) last = at + 8;
      }
      at = end;
    }
    if (!isCsi) at += 4 + 8 * uint32(at);
    extents.push(first === 0 ? undefined : { from: offsetAt(first), to: offsetAt(last) });
  }
  // The number of reads without a place may follow.
  if (at !== bytes.length && at + 8 !== bytes.length)
    throw new RangeError('its counts do not fit its length');
  return extents;
}
