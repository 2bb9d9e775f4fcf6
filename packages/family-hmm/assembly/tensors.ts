// Operations along one axis of a tensor `[outer][axis][inner]` of floats, whose axis is a haplotype's founder.
// `row` is the bytes of K floats, and `inner` the bytes from one founder to the next: 4 on the last axis.
// With `viterbi`, every sum is a maximum.
import { add, max, mul, splat, sub } from './vectors';

export function join(viterbi: bool, a: v128, b: v128): v128 {
  return viterbi ? max(a, b) : add(a, b);
}

export function joinLanes(viterbi: bool, a: v128): v128 {
  const halves = join(viterbi, a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return join(viterbi, halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}

/** x[k] becomes keep[k] x[k] + into[k] sum_j from[j] x[j], where `weights` holds keep, from and into. */
export function switchAlong(
  viterbi: bool,
  tensor: i32,
  bytes: i32,
  row: i32,
  inner: i32,
  weights: i32,
): void {
  const from = weights + row;
  const into = from + row;
  const slab = (row >> 2) * inner;
  for (let start = tensor; start < tensor + bytes; start += slab) {
    if (inner == 4) {
      let pool = splat(0);
      for (let k = 0; k < row; k += 16)
        pool = join(viterbi, pool, mul(v128.load(from + k), v128.load(start + k)));
      pool = joinLanes(viterbi, pool);
      for (let k = 0; k < row; k += 16) {
        const kept = mul(v128.load(weights + k), v128.load(start + k));
        v128.store(start + k, join(viterbi, kept, mul(v128.load(into + k), pool)));
      }
      continue;
    }
    for (let column = start; column < start + inner; column += 16) {
      let pool = splat(0);
      for (let k = 0, at = column; k < row; k += 4, at += inner) {
        pool = join(viterbi, pool, mul(v128.load32_splat(from + k), v128.load(at)));
      }
      for (let k = 0, at = column; k < row; k += 4, at += inner) {
        const kept = mul(v128.load32_splat(weights + k), v128.load(at));
        v128.store(at, join(viterbi, kept, mul(v128.load32_splat(into + k), pool)));
      }
    }
  }
}

/** With the given chance, exchanges the axis of this `inner` and the one before it. */
export function crossOver(
  viterbi: bool,
  source: i32,
  target: i32,
  bytes: i32,
  row: i32,
  inner: i32,
  chance: f32,
): void {
  const founderCount = row >> 2;
  const slab = founderCount * inner;
  const straight = splat(1 - chance);
  const crossed = splat(chance);
  for (let start = 0; start < bytes; start += founderCount * slab) {
    for (let a = 0; a < founderCount; a++) {
      for (let b = 0; b < founderCount; b += inner == 4 ? 4 : 1) {
        const own = start + a * slab + b * inner;
        const mirror = source + start + b * slab + a * inner;
        for (let at = 0; at < inner; at += 16) {
          let other = inner == 4 ? v128.load32_zero(mirror) : v128.load(mirror + at);
          if (inner == 4) {
            other = v128.load32_lane(mirror + slab, other, 1);
            other = v128.load32_lane(mirror + 2 * slab, other, 2);
            other = v128.load32_lane(mirror + 3 * slab, other, 3);
          }
          const same = mul(straight, v128.load(source + own + at));
          v128.store(target + own + at, join(viterbi, same, mul(crossed, other)));
        }
      }
    }
  }
}

/** From likelihoods by allele, `[outer][2][inner]`, to likelihoods by founder. */
export function toFounders(
  viterbi: bool,
  source: i32,
  target: i32,
  outer: i32,
  row: i32,
  inner: i32,
  alleles: i32,
): void {
  const one = splat(1);
  for (let i = 0, to = target; i < outer; i++) {
    const ifRef = source + 2 * i * inner;
    if (inner == 4) {
      for (let k = 0; k < row; k += 16, to += 16) {
        const alt = v128.load(alleles + k);
        const ref = mul(sub(one, alt), v128.load32_splat(ifRef));
        v128.store(to, join(viterbi, ref, mul(alt, v128.load32_splat(ifRef, 4))));
      }
      continue;
    }
    for (let k = 0; k < row; k += 4) {
      const alt = v128.load32_splat(alleles + k);
      const ref = sub(one, alt);
      for (let at = ifRef; at < ifRef + inner; at += 16, to += 16) {
        v128.store(to, join(viterbi, mul(ref, v128.load(at)), mul(alt, v128.load(at + inner))));
      }
    }
  }
}

/** From probabilities by founder to probabilities by allele, `[outer][2][inner]`. */
export function toAlleles(
  viterbi: bool,
  source: i32,
  target: i32,
  outer: i32,
  row: i32,
  inner: i32,
  alleles: i32,
): void {
  const one = splat(1);
  for (let i = 0; i < outer; i++) {
    const start = source + i * (row >> 2) * inner;
    const to = target + 2 * i * inner;
    for (let column = 0; column < inner; column += 16) {
      let ref = splat(0);
      let alt = ref;
      for (let k = 0; k < row; k += inner == 4 ? 16 : 4) {
        const allele = inner == 4 ? v128.load(alleles + k) : v128.load32_splat(alleles + k);
        const mass = v128.load(start + column + (k >> 2) * inner);
        ref = join(viterbi, ref, mul(sub(one, allele), mass));
        alt = join(viterbi, alt, mul(allele, mass));
      }
      if (inner == 4) {
        v128.store32_lane(to, joinLanes(viterbi, ref), 0);
        v128.store32_lane(to + 4, joinLanes(viterbi, alt), 0);
      } else {
        v128.store(to + column, ref);
        v128.store(to + inner + column, alt);
      }
    }
  }
}
