export const CERTAIN = 32000;
export const CARRIER_SHIFT = 15;
export const PHASE_SHIFT = 30;
export const PROBABILITY_MASK = 0x7fff;

/** Four probabilities out of `CERTAIN`, rounded to thousandths. */
export function thousandths(probabilities: v128): v128 {
  return i32x4.shr_u(i32x4.add(probabilities, i32x4.splat(16)), 5);
}

/** Four bytes, one to a lane. */
export function loadBytes(address: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(address)));
}
