/** Bytes in a vector of four floats, and in a 4 x 4 tile of them. */
export const VECTOR: usize = 16;
export const TILE: usize = 64;

/** The float at `address`, four times. */
export function spread(address: usize): v128 {
  return v128.load32_splat(address);
}

/** a * b + c. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

export function addTo(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value));
}

export function sum4(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
}

/** The four vectors' own totals, as one vector. */
export function totals4(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** The total of the lanes, in every lane. */
export function total(x: v128): v128 {
  const pairs = f32x4.add(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return f32x4.add(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2));
}

/** The greatest lane, in every lane. */
export function greatest(x: v128): v128 {
  const pairs = f32x4.pmax(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2));
}

export function first(x: v128): f32 {
  return f32x4.extract_lane(x, 0);
}

/** Zeroes a few vectors; `memory.fill` would call out of WebAssembly. */
export function clear(address: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) v128.store(address + at, f32x4.splat(0));
}

/** Element `index` of the array of unsigned 32-bit numbers at `address`. */
export function indexAt(address: usize, index: usize): usize {
  return load<u32>(address + (index << 2));
}
