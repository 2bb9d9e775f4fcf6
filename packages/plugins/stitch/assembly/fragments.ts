// From observations to founders and back: what the diploid and the haploid chain have in common.
import {
  allReads,
  refSquares,
  altReads,
  altSquares,
  baseLikelihoods,
  binCount,
  binLikelihoods,
  binOffsets,
  founderAlleles,
  fragmentFloor,
  fragmentOffsets,
  fragmentRows,
  observations,
  rowBytes,
  shareRows,
  work,
} from './layout';
import { addTo, first, greatest, indexAt, mulAdd, spread, VECTOR } from './vectors';

/** This many factors cannot underflow a float, given the least founder allele probability. */
const SAFE_FACTORS: usize = 6;

/** Multiplies a bin's likelihood by `factor`, taking a logarithm only when the product gets small. */
export function scaleLikelihood(bin: usize, factor: f64): void {
  const at = binLikelihoods + (bin << 4);
  let product = load<f64>(at) * factor;
  if (product < 1e-100) {
    store<f64>(at, load<f64>(at, 8) + Math.log(product), 8);
    product = 1;
  }
  store<f64>(at, product);
}

/** Writes to `row` the likelihood of one observation, times the row at `factors`, and returns its lanes' maxima. */
function multiplyRow(row: usize, factors: usize, width: usize, thetas: usize, base: usize): v128 {
  const givenRef = spread(base);
  const altAdds = spread(base + 4);
  let top = f32x4.splat(0);
  let v: usize = 0;
  do {
    const product = f32x4.mul(v128.load(factors + v), mulAdd(v128.load(thetas + v), altAdds, givenRef));
    v128.store(row + v, product);
    top = f32x4.pmax(top, product);
  } while ((v += VECTOR) < width);
  return top;
}

function normaliseRow(row: usize, width: usize, top: v128, floor: v128): void {
  const scale = f32x4.div(f32x4.splat(1), top);
  let v: usize = 0;
  do v128.store(row + v, f32x4.pmax(f32x4.mul(v128.load(row + v), scale), floor));
  while ((v += VECTOR) < width);
}

/** Fills `fragmentRows` with p[k], scaled to a maximum of 1 and floored. */
export function scoreFragments(): void {
  // V8 would read a global again after every store.
  const width = rowBytes;
  const thetas = founderAlleles;
  const table = baseLikelihoods;
  const packed = observations;
  const offsets = fragmentOffsets;
  const floor = f32x4.splat(fragmentFloor);
  const ones = work;
  for (let v: usize = 0; v < width; v += VECTOR) v128.store(ones + v, f32x4.splat(1));
  let row = fragmentRows;
  let f = indexAt(binOffsets, 0);
  let i = indexAt(offsets, f);
  for (let bin: usize = 0; bin < binCount; bin++) {
    let scale: f64 = 1;
    for (const last = indexAt(binOffsets, bin + 1); f < last; row += width) {
      const to = indexAt(offsets, ++f);
      let safeTo = i + SAFE_FACTORS;
      let factors = ones;
      let top: v128;
      do {
        const observation = indexAt(packed, i);
        top = multiplyRow(
          row,
          factors,
          width,
          thetas + (observation >> 9) * width,
          table + ((observation & 511) << 3),
        );
        factors = row;
        if (++i >= safeTo && i < to) {
          scaleLikelihood(bin, first(greatest(top)));
          normaliseRow(row, width, greatest(top), f32x4.splat(1e-30));
          safeTo = 0;
        }
      } while (i < to);
      top = greatest(top);
      normaliseRow(row, width, top, floor);
      scale *= first(top);
      if (scale < 1e-100) {
        scaleLikelihood(bin, scale);
        scale = 1;
      }
    }
    scaleLikelihood(bin, scale);
  }
}

/**
 * Adds the sample's observations to the expected read counts. A founder's share of a fragment is `weight`
 * times its entry in `shareRows` times p[k]. The shares are zeroed for the next sample.
 */
export function countAlleles(weight: f32): void {
  const width = rowBytes;
  const thetas = founderAlleles;
  const table = baseLikelihoods;
  const packed = observations;
  const offsets = fragmentOffsets;
  const alts = altReads;
  const alls = allReads;
  const squaring = refSquares != 0;
  const last = indexAt(binOffsets, binCount);
  let shares = shareRows;
  let likelihoods = fragmentRows;
  let f = indexAt(binOffsets, 0);
  let i = indexAt(offsets, f);
  for (; f < last; shares += width, likelihoods += width) {
    const from = i;
    i = indexAt(offsets, ++f);
    let v: usize = 0;
    do {
      const unweighted = v128.load(shares + v);
      // A sample has few founders in a bin, so most vectors have no share.
      if (!v128.any_true(unweighted)) continue;
      const share = f32x4.mul(f32x4.mul(unweighted, f32x4.splat(weight)), v128.load(likelihoods + v));
      v128.store(shares + v, f32x4.splat(0));
      let j = from;
      do {
        const observation = indexAt(packed, j);
        const base = table + ((observation & 511) << 3);
        const at = (observation >> 9) * width + v;
        const theta = v128.load(thetas + at);
        const givenAlt = f32x4.mul(theta, f32x4.add(spread(base), spread(base + 4)));
        const altShare = f32x4.div(givenAlt, mulAdd(theta, spread(base + 4), spread(base)));
        const alt = f32x4.mul(share, altShare);
        addTo(alts + at, alt);
        addTo(alls + at, share);
        if (squaring) {
          const ref = f32x4.sub(share, alt);
          addTo(altSquares + at, f32x4.mul(alt, alt));
          addTo(refSquares + at, f32x4.mul(ref, ref));
        }
      } while (++j < i);
    } while ((v += VECTOR) < width);
  }
}
