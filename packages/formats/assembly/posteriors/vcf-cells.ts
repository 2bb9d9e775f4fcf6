import { CARRIER_SHIFT, PHASE_SHIFT, PROBABILITY_MASK } from './cell';

const TAB = 9;
const COLON = 58;
const COMMA = 44;
const DOT = 46;
const ZERO = 48;
const MISSING = 3;

/** For 0 to 2000 thousandths: a free byte, the number without trailing zeros, and in the top byte their length. */
const DECIMALS = memory.data(8 * 2001, 8);
for (let value = 0; value <= 2000; value++) {
  const at = DECIMALS + 8 * value;
  store<u8>(at, ZERO + value / 1000, 1);
  store<u8>(at, DOT, 2);
  let length = value % 1000 == 0 ? 2 : 3;
  for (let rest = value % 1000; rest > 0; rest = (10 * rest) % 1000)
    store<u8>(at + length++, ZERO + rest / 100);
  store<u8>(at, length, 7);
}

/**
 * Writes GT:GP:DS, HDS unless `altFirst` is 0, HD if there are founders and AD unless `depths` is 0, for the samples of one site, and gives the end of the text.
 * `calls` has a diploid's GT behind a tab in four bytes, by ALT count with 3 for missing, and then the same again
 * for cells whose phase bit is set.
 */
export function formatCells(
  cells: usize,
  ploidy: usize,
  count: i32,
  least: i32,
  calls: usize,
  founderDosages: usize,
  founderCount: i32,
  depths: usize,
  altFirst: usize,
  text: usize,
): usize {
  let at = text;
  for (let sample = 0; sample < count; sample++) {
    const cell = load<i32>(cells + 4 * sample);
    const copies = load<u8>(ploidy + sample);
    const carrier = (((cell >> CARRIER_SHIFT) & PROBABILITY_MASK) + 16) >> 5;
    const ref = 1000 - carrier;
    if (copies == 2) {
      const alt = ((cell & PROBABILITY_MASK) + 16) >> 5;
      const het = carrier - alt;
      const isAlt = i32(alt > ref) & i32(alt > het);
      const isMissing = i32(ref < least) & i32(het < least) & i32(alt < least);
      const call = (2 * isAlt) | (i32(het > ref) & ~isAlt) | (MISSING * isMissing);
      store<u32>(at, load<u32>(calls + 4 * (call + 4 * (cell >> PHASE_SHIFT))));
      at = putDecimal(putDecimal(putDecimal(at + 4, COLON, ref), COMMA, het), COMMA, alt);
      at = putDecimal(at, COLON, carrier + alt);
      if (altFirst != 0) {
        const onFirst = (het * i32(load<u16>(altFirst + 2 * sample)) + 500) / 1000;
        at = putDecimal(putDecimal(at, COLON, alt + onFirst), COMMA, carrier - onFirst);
      }
    } else {
      const isMissing = copies == 0 || max(ref, carrier) < least;
      store<u16>(at, TAB | ((isMissing ? DOT : ZERO + i32(carrier > ref)) << 8));
      at += 2;
      if (copies == 0) continue;
      at = putDecimal(putDecimal(putDecimal(at, COLON, ref), COMMA, carrier), COLON, carrier);
      if (altFirst != 0) at = putDecimal(at, COLON, carrier);
    }
    for (let founder = 0; founder < founderCount; founder++) {
      at = putDecimal(
        at,
        founder == 0 ? COLON : COMMA,
        load<u16>(founderDosages + 2 * (sample * founderCount + founder)),
      );
    }
    if (depths != 0) at = putDepths(at, load<i32>(depths + 8 * sample), load<i32>(depths + 8 * sample, 4));
  }
  return at;
}

/** A negative depth is unknown. */
function putDepths(at: usize, ref: i32, alt: i32): usize {
  if (ref >= 0) return putInteger(putInteger(at, COLON, ref), COMMA, alt);
  store<u16>(at, COLON | (DOT << 8));
  return at + 2;
}

function putInteger(at: usize, separator: i32, value: i32): usize {
  store<u8>(at, separator);
  let end = at + 2;
  for (let rest = value; rest >= 10; rest /= 10) end++;
  for (let digit = end - 1, rest = value; digit > at; digit--, rest /= 10)
    store<u8>(digit, ZERO + (rest % 10));
  return end;
}

function putDecimal(at: usize, separator: u64, thousandths: i32): usize {
  const entry = load<u64>(8 * thousandths, DECIMALS);
  store<u64>(at, entry | separator);
  return at + usize(entry >> 56);
}
