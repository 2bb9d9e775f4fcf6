// A cell that is new is still mostly made of parts of others. Those are found as zlib's fastest level would.
import { commonBytes, mix } from './cells';
import { addLiteral, addMatch, FARTHEST, LONGEST_MATCH } from './tokens';

/** Digits take about four bits each, so a shorter match would save nothing. */
const SHORTEST = 5;
const HASH_BITS = 13;
const LAST_BY_HASH = memory.data(2 << HASH_BITS, 16);

export function forgetText(): void {
  memory.fill(LAST_BY_HASH, 0, 2 << HASH_BITS);
}

function slotOf(address: usize): usize {
  const bytes = load<u64>(address) & ((u64(1) << (8 * SHORTEST)) - 1);
  return LAST_BY_HASH + 2 * usize(mix(0, bytes) >> (64 - HASH_BITS));
}

/** Adds tokens for the bytes from `from` up to `to`. */
export function addNewText(text: usize, from: i32, to: i32): void {
  let at = from;
  while (at + SHORTEST <= to) {
    const slot = slotOf(text + at);
    const earlier = i32(load<u16>(slot));
    store<u16>(slot, at);
    const limit = min(to - at, LONGEST_MATCH);
    const length = min(limit, commonBytes(text + earlier, text + at, limit));
    if (length < SHORTEST || earlier == at || at - earlier > FARTHEST) {
      addLiteral(load<u8>(text + at++));
      continue;
    }
    addMatch(length, at - earlier);
    at += length;
  }
  while (at < to) addLiteral(load<u8>(text + at++));
}
