// Four pairs of sites at a time. Arrays are planes, a float per site for each founder, padded by a vector. Its twin
// is src/reference/kinship.ts.
import { addTo, mulAdd, VECTOR } from './vectors';

/** Far below any weight that counts, and clear of denormals. */
const MATCH_FLOOR: f32 = 1e-20;

/** The probability that alleles drawn from `a` and `b` are the same. */
function sameness(a: v128, b: v128): v128 {
  const one = f32x4.splat(1);
  return mulAdd(a, b, f32x4.mul(f32x4.sub(one, a), f32x4.sub(one, b)));
}

/** Adds what a neighbour with the probability `other` says, as it is and with its alleles exchanged. */
function vote(alt: usize, weights: usize, other: v128, kept: v128, flipped: v128): void {
  addTo(alt, mulAdd(f32x4.sub(kept, flipped), other, flipped));
  addTo(weights, f32x4.add(kept, flipped));
}

/** Lets each site and the one `distance` further on inform each other, in the planes at `alt` and `weights`. */
export function compareSites(
  alleles: usize,
  alt: usize,
  weights: usize,
  planeBytes: usize,
  founderCount: usize,
  siteCount: i32,
  distance: i32,
  disagreement: f32,
): void {
  const least = f32x4.splat(disagreement);
  const slope = f32x4.splat(1 - disagreement);
  const one = f32x4.splat(1);
  const ahead = (<usize>distance) << 2;
  const end = founderCount * planeBytes;
  for (let site = 0, first: usize = 0; site + distance < siteCount; site += 4, first += VECTOR) {
    let kept = one;
    let flipped = one;
    for (let at = first; at < end; at += planeBytes) {
      const same = sameness(v128.load(alleles + at), v128.load(alleles + at + ahead));
      kept = f32x4.pmax(f32x4.mul(kept, mulAdd(slope, same, least)), f32x4.splat(MATCH_FLOOR));
      flipped = f32x4.pmax(
        f32x4.mul(flipped, f32x4.sub(one, f32x4.mul(slope, same))),
        f32x4.splat(MATCH_FLOOR),
      );
    }
    const isPair = i32x4.gt_s(i32x4.splat(siteCount - distance - site), i32x4(0, 1, 2, 3));
    for (let at = first; at < end; at += planeBytes) {
      const a = v128.load(alleles + at);
      const b = v128.load(alleles + at + ahead);
      const same = sameness(a, b);
      const keptByOthers = v128.and(isPair, f32x4.div(kept, mulAdd(slope, same, least)));
      const flippedByOthers = v128.and(isPair, f32x4.div(flipped, f32x4.sub(one, f32x4.mul(slope, same))));
      vote(alt + at, weights + at, b, keptByOthers, flippedByOthers);
      vote(alt + at + ahead, weights + at + ahead, a, keptByOthers, flippedByOthers);
    }
  }
}
