import { CARRIER_SHIFT, CERTAIN, loadBytes, PHASE_SHIFT } from './cell';

/** Makes `count` cells, four at a time, from as many triples of probabilities and bytes of phase. */
export function quantise(probabilities: usize, phase: usize, count: i32, cells: usize): void {
  for (let i = 0; i < count; i += 4) {
    const a = v128.load(probabilities + 12 * i);
    const b = v128.load(probabilities + 12 * i, 16);
    const c = v128.load(probabilities + 12 * i, 32);
    const ref = v128.shuffle<f32>(v128.shuffle<f32>(a, b, 0, 3, 6, 0), c, 0, 1, 2, 5);
    const het = v128.shuffle<f32>(v128.shuffle<f32>(a, b, 1, 4, 7, 0), c, 0, 1, 2, 6);
    const alt = v128.shuffle<f32>(v128.shuffle<f32>(a, b, 2, 5, 0, 0), c, 0, 1, 4, 7);
    const carrier = f32x4.add(het, alt);
    const scale = f32x4.div(f32x4.splat(f32(CERTAIN)), f32x4.add(ref, carrier));
    const both = v128.or(rounded(alt, scale), i32x4.shl(rounded(carrier, scale), CARRIER_SHIFT));
    const bits = i32x4.shl(v128.and(loadBytes(phase + i), i32x4.splat(1)), PHASE_SHIFT);
    v128.store(cells + 4 * i, v128.or(both, bits));
  }
}

function rounded(probabilities: v128, scale: v128): v128 {
  // Anything this small rounds to 0, and might be a denormal, which is slow to multiply.
  const least = f32x4.splat(1e-9);
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(f32x4.pmax(probabilities, least), scale)));
}
