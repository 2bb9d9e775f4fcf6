import {
  buildTable,
  DISTANCE_BITS,
  DISTANCE_MEANINGS,
  DISTANCE_SYMBOLS,
  LITERAL_BITS,
  LITERAL_MEANINGS,
  LITERAL_SYMBOLS,
  pairLiterals,
  PLAIN_MEANINGS,
  SPECIAL,
} from './huffman';

/** The tables of the block that is being inflated, with room for a subtable for every symbol. */
export const LITERAL_TABLE = memory.data(4 * (2048 + 288 * 16), 64);
export const DISTANCE_TABLE = memory.data(4 * (512 + 32 * 64), 64);

const LENGTH_CODE_BITS: u32 = 7;
const LENGTH_CODE_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const LENGTH_TABLE = memory.data(4 * 128, 4);
const LENGTHS = memory.data(288 + 32 + 16);

/** At least 57 bits, from the bit with this address on. */
export function bitsAt(bit: u32): u64 {
  return load<u64>(bit >> 3) >> (<u64>(bit & 7));
}

function buildTables(literals: u32, distances: u32): bool {
  if (!buildTable(LITERAL_TABLE, LITERAL_BITS, LENGTHS, literals, LITERAL_MEANINGS)) return false;
  pairLiterals(LITERAL_TABLE);
  return buildTable(DISTANCE_TABLE, DISTANCE_BITS, LENGTHS + literals, distances, DISTANCE_MEANINGS);
}

export function buildFixedTables(): void {
  memory.fill(LENGTHS, 8, LITERAL_SYMBOLS);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + LITERAL_SYMBOLS, 5, DISTANCE_SYMBOLS);
  buildTables(LITERAL_SYMBOLS, DISTANCE_SYMBOLS);
}

/** Builds the tables that are described from `bit` on, and gives the bit after that; 0 if they are invalid. */
export function buildDynamicTables(bit: u32): u32 {
  const counts = <u32>bitsAt(bit);
  const literals: u32 = 257 + (counts & 31);
  const total = literals + 1 + ((counts >> 5) & 31);
  bit += 14;
  memory.fill(LENGTHS, 0, 19);
  for (let i: u32 = 0; i < 4 + ((counts >> 10) & 15); i++, bit += 3) {
    store<u8>(LENGTHS + load<u8>(LENGTH_CODE_ORDER + i), (<u32>bitsAt(bit)) & 7);
  }
  if (!buildTable(LENGTH_TABLE, LENGTH_CODE_BITS, LENGTHS, 19, PLAIN_MEANINGS)) return 0;

  for (let filled: u32 = 0; filled < total;) {
    const entry = load<u32>(LENGTH_TABLE + 4 * ((<u32>bitsAt(bit)) & 127));
    const symbol = entry >> 16;
    if (entry & SPECIAL || (symbol == 16 && filled == 0)) return 0;
    bit += entry & 255;
    if (symbol < 16) {
      store<u8>(LENGTHS + filled++, symbol);
      continue;
    }
    // 16 repeats the last length; 17 and 18 are short and long runs of zeros.
    const extra: u32 = symbol == 18 ? 7 : symbol - 14;
    const run: u32 = (symbol == 18 ? 11 : 3) + ((<u32>bitsAt(bit)) & ((1 << extra) - 1));
    if (filled + run > total) return 0;
    const length = i8x16.splat(symbol == 16 ? load<i8>(LENGTHS + filled - 1) : 0);
    for (let i: u32 = 0; i < run; i += 16) v128.store(LENGTHS + filled + i, length);
    filled += run;
    bit += extra;
  }
  return buildTables(literals, total - literals) ? bit : 0;
}
