let state: u32 = 0;

export function seed(value: u32): void {
  state = value;
}

/** In [0, 1): the generator of the plugin kit's `Random`. */
export function uniform(): f32 {
  state += 0x9e3779b9;
  let x = (state ^ (state >> 16)) * 0x21f0aaad;
  x = (x ^ (x >> 15)) * 0x735a2d97;
  return f32(i32((x ^ (x >> 15)) >> 8)) / 16777216;
}
