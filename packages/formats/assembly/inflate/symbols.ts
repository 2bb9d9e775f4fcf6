import { bitsAt, DISTANCE_TABLE, LITERAL_TABLE } from './block-header';
import { DISTANCE_BITS, END_OF_BLOCK, LITERAL_BITS, LITERALS, SPECIAL, SUBTABLE } from './huffman';

/** Where {@link inflateSymbols} stopped writing. */
export let written: usize = 0;

function literalEntry(bits: u64): u32 {
  return load<u32>(((<u32>bits) & 2047) << 2, LITERAL_TABLE);
}

/** An entry's value plus its extra bits. Shifts use only the low bits of their count. */
function valueOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits) & ((1 << entry) - 1)) >> (entry >> 8));
}

/** Writes an entry's one or two literals, and gives the place after them. */
function putLiterals(out: usize, entry: u32): usize {
  store<u16>(out, entry >> 16);
  return out + ((entry >> 12) & 3);
}

/** Copies a match that is long or overlaps itself. */
function copySlowly(out: usize, distance: u32, length: u32): void {
  if (distance == 1) {
    const run = v128.load8_splat(out - 1);
    for (let i: u32 = 0; i < length; i += 16) v128.store(out + i, run);
  } else {
    const stride = min<u32>(distance, 16);
    for (let i = stride; i < length; i += stride) v128.store(out + i, v128.load(out + i - distance));
  }
}

/**
 * Inflates one block's symbols to `out`, in an output from `start` up to `end`, and gives the bit after them; 0
 * if they are invalid. It may write 300 bytes beyond `end`, and read two bytes for each that it writes.
 */
export function inflateSymbols(bit: u32, out: usize, start: usize, end: usize): u32 {
  let bits = bitsAt(bit);
  let entry = literalEntry(bits);
  while (out <= end) {
    // One load of bits serves three entries of literals. Each next entry is looked up in the bits at hand, so
    // that it need not wait for the next load.
    if (entry & LITERALS) {
      out = putLiterals(out, entry);
      bit += entry & 255;
      entry = literalEntry((bits >>= <u64>entry));
      if (entry & LITERALS) {
        out = putLiterals(out, entry);
        bit += entry & 255;
        entry = literalEntry((bits >>= <u64>entry));
        if (entry & LITERALS) {
          out = putLiterals(out, entry);
          bit += entry & 255;
          entry = literalEntry(bits >> (<u64>entry));
          bits = bitsAt(bit);
          continue;
        }
      }
      bits = bitsAt(bit);
    }
    if (entry & SPECIAL) {
      if (entry & SUBTABLE) {
        entry = load<u32>(LITERAL_TABLE + 4 * ((entry >> 16) + (((<u32>bits) >> LITERAL_BITS) & 15)));
        continue;
      }
      written = out;
      return entry & END_OF_BLOCK ? bit + (entry & 255) : 0;
    }

    const length = valueOf(entry, bits);
    bit += entry & 255;
    bits >>= <u64>entry;
    entry = load<u32>(((<u32>bits) & 511) << 2, DISTANCE_TABLE);
    if (entry & SPECIAL) {
      if (!(entry & SUBTABLE)) return 0;
      bits = bitsAt(bit);
      entry = load<u32>(DISTANCE_TABLE + 4 * ((entry >> 16) + (((<u32>bits) >> DISTANCE_BITS) & 63)));
      if (entry & SPECIAL) return 0;
    }
    const distance = valueOf(entry, bits);
    bit += entry & 255;
    entry = literalEntry(bits >> (<u64>entry));
    bits = bitsAt(bit);
    if (distance > <u32>(out - start)) return 0;
    v128.store(out, v128.load(out - distance));
    v128.store(out, v128.load(out - distance, 16), 16);
    if (<i32>((distance - length) | (32 - length)) < 0) copySlowly(out, distance, length);
    out += length;
  }
  return 0;
}
