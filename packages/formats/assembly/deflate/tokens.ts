// The literals and matches of one block, and how often each symbol occurs (RFC 1951, section 3.2.5).

export const MOST_BYTES = 0xff00;
export const SHORTEST_MATCH = 3;
/** One short of what DEFLATE allows, as that length has a symbol that breaks the pattern. */
export const LONGEST_MATCH = 257;
export const FARTHEST = 32768;

export const END_OF_BLOCK = 256;
export const LITERAL_SYMBOLS = 286;
/** The symbols of distances follow those of literals and lengths. */
export const DISTANCE_SYMBOLS = 30;

/** For each symbol, 32 bits. */
export const COUNTS = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS), 16);
/** Each is a symbol in bits 0-8, the number of its extra bits in 9-12, and their value from 13 on. */
export const TOKENS = memory.data(4 * (MOST_BYTES + 1), 16);
export let tokenCount = 0;

export function clearTokens(): void {
  tokenCount = 0;
  memory.fill(COUNTS, 0, 4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS));
}

/** Adds `symbol`, followed by the lowest `bits` bits of `extra`. */
export function addToken(symbol: i32, bits: i32, extra: i32): void {
  store<i32>(4 * tokenCount++, symbol | (bits << 9) | ((extra & ((1 << bits) - 1)) << 13), TOKENS);
  store<i32>(4 * symbol, load<i32>(4 * symbol, COUNTS) + 1, COUNTS);
}

export function addLiteral(byte: i32): void {
  addToken(byte, 0, 0);
}

export function addMatch(length: i32, distance: i32): void {
  // Each further extra bit doubles the range of the next four length symbols, or two distance symbols.
  const lengthValue = length - SHORTEST_MATCH;
  const lengthBits = max(0, 29 - clz(lengthValue));
  addToken(END_OF_BLOCK + 1 + 4 * lengthBits + (lengthValue >> lengthBits), lengthBits, lengthValue);
  const distanceValue = distance - 1;
  const distanceBits = max(0, 30 - clz(distanceValue));
  addToken(LITERAL_SYMBOLS + 2 * distanceBits + (distanceValue >> distanceBits), distanceBits, distanceValue);
}
