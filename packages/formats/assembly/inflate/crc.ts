// WebAssembly has no carry-less multiplication, but x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC-32
// polynomial, and so is its 128th power, which spaces the terms by whole vectors. Reducing a message by that
// takes only XORs and keeps its CRC. (Russell's Chorba method.)

const DEGREE: u32 = 16 * 300;

/** What the vectors of `work` before `at` add to the one at `at`. */
function carried(at: usize): v128 {
  const near = v128.xor(v128.load(at - DEGREE, 16 * 155), v128.load(at - DEGREE, 16 * 117));
  return v128.xor(near, v128.xor(v128.load(at - DEGREE, 16 * 89), v128.load(at - DEGREE)));
}

/**
 * Writes to `remainder` at most 4,815 bytes whose CRC-32 is that of the data, and gives their number. `work` needs
 * room for the data, and 4,800 zero bytes before it.
 */
export function shortenForCrc(data: usize, length: u32, work: usize, remainder: usize): u32 {
  const folded = length > DEGREE ? (length - DEGREE) & ~15 : 0;
  // A CRC starts by inverting four bytes: do that to the data, and undo it for the remainder.
  const inversion = i32x4(-1, 0, 0, 0);
  let pending = inversion;
  for (let i: u32 = 0; i < folded; i += 16) {
    v128.store(work + i, v128.xor(v128.xor(v128.load(data + i), pending), carried(work + i)));
    pending = i32x4.splat(0);
  }
  pending = v128.xor(pending, inversion);
  for (let i = folded; i < length; i += 16) {
    v128.store(remainder + i - folded, v128.xor(v128.xor(v128.load(data + i), pending), carried(work + i)));
    v128.store(work + i, (pending = i32x4.splat(0)));
  }
  return length - folded;
}
