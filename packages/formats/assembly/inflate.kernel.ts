// DEFLATE (RFC 1951) for BGZF blocks, whose size is known and small.
import { bitsAt, buildDynamicTables, buildFixedTables } from './inflate/block-header';
import { inflateSymbols, written } from './inflate/symbols';

export { shortenForCrc } from './inflate/crc';
export { prepareMeanings as prepare } from './inflate/huffman';

const STORED: u32 = 0;
const FIXED: u32 = 1;
const DYNAMIC: u32 = 2;

/** Whether the bytes from `from` up to `to` inflate to exactly `length` bytes, which it puts at `start`. */
export function inflate(from: u32, to: u32, start: usize, length: u32): bool {
  const end = start + length;
  let out = start;
  let bit: u32 = 8 * from;
  for (let isLast: u32 = 0; !isLast;) {
    const header = <u32>bitsAt(bit);
    const kind = (header >> 1) & 3;
    isLast = header & 1;
    bit += 3;
    if (kind == STORED) {
      const at: u32 = ((bit + 7) >> 3) + 4;
      const size: u32 = load<u16>(at - 4);
      if ((size ^ (<u32>load<u16>(at - 2))) != 0xffff || at + size > to || out + size > end) return false;
      memory.copy(out, at, size);
      out += size;
      bit = 8 * (at + size);
    } else {
      if (kind == FIXED) buildFixedTables();
      else bit = kind == DYNAMIC ? buildDynamicTables(bit) : 0;
      if (bit) bit = inflateSymbols(bit, out, start, end);
      out = written;
    }
    if (!bit || bit > 8 * to) return false;
  }
  return out == end && (bit + 7) >> 3 == to;
}
