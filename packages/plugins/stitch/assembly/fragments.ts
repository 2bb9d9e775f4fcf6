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

/** Multiplies `row` by the likelihood of the observations from `from` to `to`, and returns its maximum. */
function multiplyRow(row: usize, from: usize, to: usize, fresh: bool): v128 {
  const width = rowBytes;
  let top = f32x4.splat(0);
  let v: usize = 0;
  do {
    let product = fresh ? f32x4.splat(1) : v128.load(row + v);
    let i = from;
    do {
      const observation = indexAt(observations, i);
      const base = baseLikelihoods + ((observation & 511) << 3);
      const theta = v128.load(founderAlleles + (observation >> 9) * width + v);
      product = f32x4.mul(product, mulAdd(theta, spread(base + 4), spread(base)));
    } while (++i < to);
    v128.store(row + v, product);
    top = f32x4.pmax(top, product);
  } while ((v += VECTOR) < width);
  return greatest(top);
}

function normaliseRow(row: usize, top: v128, floor: f32): void {
  let v: usize = 0;
  do v128.store(row + v, f32x4.pmax(f32x4.div(v128.load(row + v), top), f32x4.splat(floor)));
  while ((v += VECTOR) < rowBytes);
}

/** A fragment too long for one product. What it takes out goes into the bin's likelihood. */
function longFragmentRow(bin: usize, row: usize, from: usize, to: usize): v128 {
  let top = multiplyRow(row, from, from + 1, true);
  for (let i = from + 1; i < to; i++) {
    scaleLikelihood(bin, first(top));
    normaliseRow(row, top, 1e-30);
    top = multiplyRow(row, i, i + 1, false);
  }
  return top;
}

/** Fills `fragmentRows` with p[k], scaled to a maximum of 1 and floored. */
export function scoreFragments(): void {
  let row = fragmentRows;
  for (let bin: usize = 0; bin < binCount; bin++) {
    const last = indexAt(binOffsets, bin + 1);
    let scale: f64 = 1;
    for (let f = indexAt(binOffsets, bin); f < last; f++, row += rowBytes) {
      const from = indexAt(fragmentOffsets, f);
      const to = indexAt(fragmentOffsets, f + 1);
      const top =
        to - from > SAFE_FACTORS ? longFragmentRow(bin, row, from, to) : multiplyRow(row, from, to, true);
      normaliseRow(row, top, fragmentFloor);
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
  const last = indexAt(binOffsets, binCount);
  const squaring = refSquares != 0;
  let row: usize = 0;
  for (let f = indexAt(binOffsets, 0); f < last; f++, row += width) {
    const to = indexAt(fragmentOffsets, f + 1);
    let v: usize = 0;
    do {
      const scaled = f32x4.mul(v128.load(shareRows + row + v), f32x4.splat(weight));
      const share = f32x4.mul(scaled, v128.load(fragmentRows + row + v));
      v128.store(shareRows + row + v, f32x4.splat(0));
      let i = indexAt(fragmentOffsets, f);
      do {
        const observation = indexAt(observations, i);
        const base = baseLikelihoods + ((observation & 511) << 3);
        const at = (observation >> 9) * width + v;
        const theta = v128.load(founderAlleles + at);
        const givenAlt = f32x4.mul(theta, f32x4.add(spread(base), spread(base + 4)));
        const altShare = f32x4.div(givenAlt, mulAdd(theta, spread(base + 4), spread(base)));
        const alt = f32x4.mul(share, altShare);
        addTo(altReads + at, alt);
        addTo(allReads + at, share);
        if (squaring) {
          const ref = f32x4.sub(share, alt);
          addTo(altSquares + at, f32x4.mul(alt, alt));
          addTo(refSquares + at, f32x4.mul(ref, ref));
        }
      } while (++i < to);
    } while ((v += VECTOR) < width);
  }
}
