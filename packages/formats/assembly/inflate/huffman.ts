// Tables that decode DEFLATE's Huffman codes (RFC 1951) with one look-up, or two for a long code.
//
// An entry holds, from its low end: in 8 bits, how many bits the symbol takes with its extra bits; in 4, the
// length of its code alone; four flags; and in 16 bits its value, to which the extra bits are added.

/** Counts the literals in the entry's value: none, one or two. */
export const LITERALS: u32 = 0x3000;
const ONE_LITERAL: u32 = 0x1000;
/** The entry is no literal, length or distance. Alone, it marks a code that is not in use. */
export const SPECIAL: u32 = 0x8000;
/** Its value is the index of a subtable, which the bits after the table's own pick from. */
export const SUBTABLE: u32 = 0x4000;
export const END_OF_BLOCK: u32 = 0x10000;

const LONGEST_CODE: u32 = 15;
export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 9;
export const LITERAL_SYMBOLS: u32 = 288;
export const DISTANCE_SYMBOLS: u32 = 32;

/** Each symbol's entry, but for the length of its code. */
export const LITERAL_MEANINGS = memory.data(4 * 288, 4);
export const DISTANCE_MEANINGS = memory.data(4 * 32, 4);
export const PLAIN_MEANINGS = memory.data(4 * 19, 4);

const REVERSED_BYTES = memory.data(256);
const COUNTS = memory.data(4 * 17, 4);
const SORTED = memory.data(2 * 288, 2);

export function prepareMeanings(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    store<u32>(LITERAL_MEANINGS + 4 * byte, ONE_LITERAL | (byte << 16));
    store<u8>(REVERSED_BYTES + byte, (load<u8>(REVERSED_BYTES + (byte >> 1)) >> 1) | ((byte & 1) << 7));
  }
  for (let i: u32 = 0; i < 19; i++) store<u32>(PLAIN_MEANINGS + 4 * i, i << 16);
  store<u32>(LITERAL_MEANINGS + 4 * 256, SPECIAL | END_OF_BLOCK);
  for (let i: u32 = 0, length: u32 = 3; i < 31; i++) {
    const extra: u32 = i < 8 ? 0 : (i >> 2) - 1;
    const meaning = i < 28 ? (length << 16) | extra : i == 28 ? 258 << 16 : SPECIAL;
    store<u32>(LITERAL_MEANINGS + 4 * (257 + i), meaning);
    length += 1 << extra;
  }
  for (let i: u32 = 0, distance: u32 = 1; i < 32; i++) {
    const extra: u32 = i < 4 ? 0 : (i >> 1) - 1;
    store<u32>(DISTANCE_MEANINGS + 4 * i, i < 30 ? (distance << 16) | extra : SPECIAL);
    distance += 1 << extra;
  }
}

/** A code as it lies in the stream, first bit lowest. */
function reversed(code: u32, length: u32): u32 {
  const low: u32 = load<u8>(REVERSED_BYTES + (code & 255));
  const high: u32 = load<u8>(REVERSED_BYTES + (code >> 8));
  return ((low << 8) | high) >> (16 - length);
}

/** Sorts the symbols by the length of their code. Those of length n then end at `COUNTS[n]`. */
function sortSymbols(lengths: usize, symbols: u32): void {
  for (let length: u32 = 0; length < 17; length++) store<u32>(COUNTS + 4 * length, 0);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = COUNTS + 4 * <u32>load<u8>(lengths + symbol) + 4;
    store<u32>(count, load<u32>(count) + 1);
  }
  for (let length: u32 = 1; length < 17; length++) {
    store<u32>(COUNTS + 4 * length, load<u32>(COUNTS + 4 * length) + load<u32>(COUNTS + 4 * length - 4));
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const next = COUNTS + 4 * <u32>load<u8>(lengths + symbol);
    store<u16>(SORTED + 2 * load<u32>(next), symbol);
    store<u32>(next, load<u32>(next) + 1);
  }
}

/** Follows `bytes` bytes with a copy of them. `memory.copy` would call out of WebAssembly. */
function repeat(at: usize, bytes: u32): void {
  for (let i: u32 = 0; i < bytes; i += 16) v128.store(at + bytes + i, v128.load(at + i));
}

/** Builds a table of 2^`bits` entries, with its subtables after it; false if the lengths give too many codes. */
export function buildTable(table: usize, bits: u32, lengths: usize, symbols: u32, meanings: usize): bool {
  sortSymbols(lengths, symbols);
  const subtableSize: u32 = 1 << (LONGEST_CODE - bits);
  let free: u32 = 1 << bits;
  let code: u32 = 0;
  let next = load<u32>(COUNTS);
  store<u32>(table, SPECIAL);
  for (let length: u32 = 1; length <= LONGEST_CODE; length++, code <<= 1) {
    // One more bit doubles the table, and the shorter codes ignore it.
    if (length <= bits) repeat(table, 2 << length);
    for (const end = load<u32>(COUNTS + 4 * length); next < end; next++, code++) {
      if (code >> length) return false;
      const entry = load<u32>(meanings + 4 * <u32>load<u16>(SORTED + 2 * next)) + length * 0x101;
      const index = reversed(code, length);
      const slot = table + 4 * (index & ((1 << bits) - 1));
      if (length <= bits) {
        store<u32>(slot, entry);
        continue;
      }
      if (load<u32>(slot) == SPECIAL) {
        store<u32>(slot, SPECIAL | SUBTABLE | (free << 16));
        for (let i: u32 = 0; i < subtableSize; i++) store<u32>(table + 4 * free++, SPECIAL);
      }
      const subtable = table + 4 * (load<u32>(slot) >> 16);
      for (let i = index >> bits; i < subtableSize; i += 1 << (length - bits))
        store<u32>(subtable + 4 * i, entry);
    }
  }
  return true;
}

/** Makes each entry of a literal give the next literal too, where the table's bits hold both codes. */
export function pairLiterals(table: usize): void {
  // Downwards, so that the second entry, whose index is never greater, is still single.
  for (let i: i32 = (1 << LITERAL_BITS) - 1; i >= 0; i--) {
    const first = load<u32>(table + 4 * i);
    const second = load<u32>(table + 4 * (i >> (first & 15)));
    const fits = ((first + second) & 255) <= LITERAL_BITS;
    const mask = 0 - (((first & second) >> 12) & (<u32>fits));
    store<u32>(table + 4 * i, first + (mask & ((second & (LITERALS | 255)) | ((second >> 16) << 24))));
  }
}
