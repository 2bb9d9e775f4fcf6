// Writes the tokens as one final block with codes of its own (RFC 1951, section 3.2.7).
import { get, makeCodes, set } from './huffman';
import {
  addLiteral,
  COUNTS,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  LITERAL_SYMBOLS,
  tokenCount,
  TOKENS,
} from './tokens';

const SYMBOLS = LITERAL_SYMBOLS + DISTANCE_SYMBOLS;
const CODES = memory.data(4 * SYMBOLS, 16);

// The lengths of those codes are themselves tokens, with codes of their own.
const LENGTH_SYMBOLS = 19;
const LENGTH_ORDER = memory.data<i32>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const FEW_ZEROS = 17;
const MANY_ZEROS = 18;
const LENGTH_TOKENS = memory.data(4 * SYMBOLS, 16);
const LENGTH_COUNTS = memory.data(4 * LENGTH_SYMBOLS, 16);
const LENGTH_CODES = memory.data(4 * LENGTH_SYMBOLS, 16);

const FINAL_DYNAMIC_BLOCK = 0b101;

let next: usize = 0;
let waiting: u64 = 0;
let waitingBits = 0;

/** Gives the number of bytes written. */
export function writeBlock(output: usize): i32 {
  addLiteral(END_OF_BLOCK);
  makeCodes(COUNTS, LITERAL_SYMBOLS, 15, CODES);
  makeCodes(COUNTS + 4 * LITERAL_SYMBOLS, DISTANCE_SYMBOLS, 15, CODES + 4 * LITERAL_SYMBOLS);
  const lengthTokens = tokeniseLengths();
  makeCodes(LENGTH_COUNTS, LENGTH_SYMBOLS, 7, LENGTH_CODES);

  next = output;
  waiting = 0;
  waitingBits = 0;
  putBits(FINAL_DYNAMIC_BLOCK, 3);
  putBits(LITERAL_SYMBOLS - 257, 5);
  putBits(DISTANCE_SYMBOLS - 1, 5);
  putBits(LENGTH_SYMBOLS - 4, 4);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) putBits(get(LENGTH_CODES, get(LENGTH_ORDER, i)) & 15, 3);
  putTokens(LENGTH_TOKENS, lengthTokens, LENGTH_CODES);
  putTokens(TOKENS, tokenCount, CODES);
  return i32(next - output) + i32(waitingBits > 0);
}

function tokeniseLengths(): i32 {
  memory.fill(LENGTH_COUNTS, 0, 4 * LENGTH_SYMBOLS);
  let count = 0;
  for (let at = 0; at < SYMBOLS;) {
    let zeros = 0;
    while (zeros < 138 && at + zeros < SYMBOLS && get(CODES, at + zeros) == 0) zeros++;
    let token = get(CODES, at) & 15;
    if (zeros >= 11) token = MANY_ZEROS | (7 << 9) | ((zeros - 11) << 13);
    else if (zeros >= 3) token = FEW_ZEROS | (3 << 9) | ((zeros - 3) << 13);
    at += zeros >= 3 ? zeros : 1;
    set(LENGTH_TOKENS, count++, token);
    set(LENGTH_COUNTS, token & 511, get(LENGTH_COUNTS, token & 511) + 1);
  }
  return count;
}

function putTokens(tokens: usize, count: i32, codes: usize): void {
  for (let i = 0; i < count; i++) {
    const token = get(tokens, i);
    const code = get(codes, token & 511);
    putBits((code >> 4) | ((token >> 13) << (code & 15)), (code & 15) + ((token >> 9) & 15));
  }
}

function putBits(value: i32, bits: i32): void {
  const all = waiting | (u64(value) << waitingBits);
  const allBits = waitingBits + bits;
  store<u64>(next, all);
  next += allBits >> 3;
  waiting = all >> (allBits & ~7);
  waitingBits = allBits & 7;
}
