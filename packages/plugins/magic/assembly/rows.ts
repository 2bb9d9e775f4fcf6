// A row holds one float for each offspring of a subfamily, padded to whole vectors.

export const VECTOR: usize = 16;

/** `target = weight * source`. */
export function scaleRow(target: usize, source: usize, weight: f32, bytes: usize): void {
  const w = f32x4.splat(weight);
  for (let i: usize = 0; i < bytes; i += VECTOR) v128.store(target + i, f32x4.mul(w, v128.load(source + i)));
}

/** `target += weight * source`. */
export function addRow(target: usize, source: usize, weight: f32, bytes: usize): void {
  const w = f32x4.splat(weight);
  for (let i: usize = 0; i < bytes; i += VECTOR) {
    v128.store(target + i, f32x4.add(v128.load(target + i), f32x4.mul(w, v128.load(source + i))));
  }
}

/** `target += weight * first * second`. */
export function addProduct(target: usize, first: usize, second: usize, weight: f32, bytes: usize): void {
  const w = f32x4.splat(weight);
  for (let i: usize = 0; i < bytes; i += VECTOR) {
    const product = f32x4.mul(f32x4.mul(w, v128.load(first + i)), v128.load(second + i));
    v128.store(target + i, f32x4.add(v128.load(target + i), product));
  }
}

export function clearRow(target: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += VECTOR) v128.store(target + i, f32x4.splat(0));
}

export function copyRow(target: usize, source: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += VECTOR) v128.store(target + i, v128.load(source + i));
}

/** `a * x + b * y + c * z`. */
export function mix(a: v128, x: v128, b: v128, y: v128, c: v128, z: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(a, x), f32x4.mul(b, y)), f32x4.mul(c, z));
}

export function sumLanes(x: v128): f32 {
  return (
    f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3)
  );
}

/** The sum of the logarithms of `max(row, least)`, with one call of `log`: exponents are added up apart. */
export function sumOfLogs(row: usize, least: f32, bytes: usize): f64 {
  const floor = f32x4.splat(least);
  const fractionBits = i32x4.splat(0x007fffff);
  const one = f32x4.splat(1);
  let fractions = one;
  let exponents = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += VECTOR) {
    const x = f32x4.pmax(floor, v128.load(row + i));
    exponents = i32x4.add(exponents, i32x4.shr_u(x, 23));
    fractions = f32x4.mul(fractions, v128.or(v128.and(x, fractionBits), one));
    // Each factor is below 2, so 16 of them in each of four lanes cannot overflow.
    if ((i & (15 * VECTOR)) == 15 * VECTOR) {
      exponents = i32x4.add(exponents, i32x4.sub(i32x4.shr_u(fractions, 23), i32x4.splat(127)));
      fractions = v128.or(v128.and(fractions, fractionBits), one);
    }
  }
  const product =
    f32x4.extract_lane(fractions, 0) *
    f32x4.extract_lane(fractions, 1) *
    f32x4.extract_lane(fractions, 2) *
    f32x4.extract_lane(fractions, 3);
  const exponent = sumLanes(
    f32x4.convert_i32x4_s(i32x4.sub(exponents, i32x4.splat(127 * i32(bytes / VECTOR)))),
  );
  return Math.log(product) + Math.LN2 * exponent;
}
