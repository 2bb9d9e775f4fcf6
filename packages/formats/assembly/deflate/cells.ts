// Cuts text before every tab, and finds which of those cells are equal.
import { MOST_BYTES } from './tokens';

const TAB: i8 = 9;
const HASH_BITS = 13;
/** No more cells than this fit in a match, unless they are shorter than any genotype. */
const MOST_SHARED = 64;

const STARTS = memory.data(4 * (MOST_BYTES + 32), 16);
const TWINS = memory.data(4 * MOST_BYTES, 16);
const IDENTITIES = memory.data(2 * (MOST_BYTES + 2 * MOST_SHARED), 16);
const LAST_BY_HASH = memory.data(4 << HASH_BITS, 16);

export let cellCount = 0;

export function cellStart(cell: i32): i32 {
  return load<i32>(4 * cell, STARTS);
}

function lengthOf(cell: i32): i32 {
  return cellStart(cell + 1) - cellStart(cell);
}

/** The last cell before this one that was found to equal it, or -1. */
export function lastTwin(cell: i32): i32 {
  return load<i32>(4 * cell, TWINS);
}

/** The address of a 16-bit number that a cell shares only with cells that equal it. */
export function identityOf(cell: i32): usize {
  return IDENTITIES + 2 * cell;
}

/** How many cells from `earlier` on equal those from `cell` on. */
export function sharedCells(earlier: i32, cell: i32): i32 {
  for (let count = 0; count < MOST_SHARED; count += 8) {
    const unequal = i16x8.ne(v128.load(identityOf(earlier + count)), v128.load(identityOf(cell + count)));
    const mask = i16x8.bitmask(unequal);
    if (mask) return count + ctz(mask);
  }
  return MOST_SHARED;
}

export function findCells(text: usize, length: i32): void {
  findStarts(text, length);
  memory.fill(LAST_BY_HASH, 0xff, 4 << HASH_BITS);
  for (let cell = 0; cell < cellCount; cell++) {
    const start = text + cellStart(cell);
    const bytes = lengthOf(cell);
    const slot = 4 * hash(start, bytes);
    const last = load<i32>(slot, LAST_BY_HASH);
    const isTwin = last >= 0 && lengthOf(last) == bytes && equal(text + cellStart(last), start, bytes);
    store<i32>(slot, cell, LAST_BY_HASH);
    store<i32>(4 * cell, isTwin ? last : -1, TWINS);
    store<u16>(identityOf(cell), isTwin ? load<u16>(identityOf(last)) : cell);
  }
  // No cell has this identity, so runs stop here, and what an earlier call left cannot change the output.
  memory.fill(identityOf(cellCount), 0xff, 4 * MOST_SHARED);
}

function tabsAt(address: usize): u64 {
  return u64(i8x16.bitmask(i8x16.eq(v128.load(address), i8x16.splat(TAB))));
}

function findStarts(text: usize, length: i32): void {
  let count = 1;
  memory.fill(text + length, 0, 64);
  for (let at = 1; at < length; at += 64) {
    const from = text + at;
    let tabs =
      tabsAt(from) | (tabsAt(from + 16) << 16) | (tabsAt(from + 32) << 32) | (tabsAt(from + 48) << 48);
    let next = STARTS + 4 * count;
    count += i32(popcnt(tabs));
    // Six at a time, wanted or not, which spares a branch that could not be predicted.
    do {
      for (let i = 0; i < 6; i++, next += 4, tabs &= tabs - 1) store<i32>(next, at + i32(ctz(tabs)));
    } while (tabs);
  }
  store<i32>(STARTS + 4 * count, length);
  cellCount = length > 0 ? count : 0;
}

/** Of the first 32 bytes. */
function hash(start: usize, bytes: i32): i32 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const kept = i8(min(bytes, 32));
  const head = v128.and(v128.load(start), i8x16.lt_s(places, i8x16.splat(kept)));
  const tail = v128.and(v128.load(start, 16), i8x16.lt_s(places, i8x16.splat(kept - 16)));
  const folded = i8x16.add(head, i8x16.shl(tail, 4));
  return i32(mix(i64x2.extract_lane(folded, 0), i64x2.extract_lane(folded, 1)) >> (64 - HASH_BITS));
}

/** A hash of two words, whose upper bits are the good ones. */
export function mix(first: u64, second: u64): u64 {
  // eslint-disable-next-line no-loss-of-precision -- AssemblyScript reads these as 64-bit integers
  return (rotl<u64>(first * 0xc2b2ae3d27d4eb4f, 31) + second) * 0x9e3779b97f4a7c15;
}

function equal(a: usize, b: usize, bytes: i32): bool {
  return commonBytes(a, b, bytes) >= bytes;
}

/** The number of leading bytes that are the same, which may be given as more than `limit`. */
export function commonBytes(a: usize, b: usize, limit: i32): i32 {
  let count = 0;
  for (; count < limit; count += 32) {
    const low = i8x16.bitmask(i8x16.ne(v128.load(a + count), v128.load(b + count)));
    const high = i8x16.bitmask(i8x16.ne(v128.load(a + count, 16), v128.load(b + count, 16)));
    const same = ctz(low | (high << 16));
    if (same < 32) return count + same;
  }
  return count;
}
