// Forward-backward over one haplotype's founders. A fragment's emission is p[k] plus its entry in
// `otherLikelihoods`: 0 for a haploid, and its likelihood under the other haplotype for a pseudo-haploid.
// Its twin is src/reference/single-chain.ts.
import { scaleLikelihood } from './fragments';
import {
  binCount,
  binOffsets,
  emissions,
  fragmentRows,
  inverseTotals,
  otherLikelihoods,
  rowBytes,
  shareRows,
  switches,
  switchProbabilities,
  switchTargets,
  work,
} from './layout';
import { EMISSION_FLOOR } from './pair-chain';
import { addTo, first, greatest, indexAt, mulAdd, spread, total, VECTOR } from './vectors';

const STATE_FLOOR: f32 = 1e-15;

/** The index, within the sample, of a bin's first fragment. */
function firstFragment(bin: usize): usize {
  return indexAt(binOffsets, bin) - indexAt(binOffsets, 0);
}

/** Fills a bin's emission row, scaled to a maximum of 1. `weight` is each fragment's share in the likelihood. */
function emit(bin: usize, row: usize, weight: f32): void {
  const width = rowBytes;
  for (let v: usize = 0; v < width; v += VECTOR) v128.store(row + v, f32x4.splat(1));
  for (let f = firstFragment(bin); f < firstFragment(bin + 1); f++) {
    const other = spread(otherLikelihoods + (f << 2));
    let top = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR) {
      const e = f32x4.mul(v128.load(row + v), f32x4.add(v128.load(fragmentRows + f * width + v), other));
      v128.store(row + v, e);
      top = f32x4.pmax(top, e);
    }
    top = greatest(top);
    const scale = f32x4.div(f32x4.splat(1), top);
    for (let v: usize = 0; v < width; v += VECTOR) {
      v128.store(row + v, f32x4.pmax(f32x4.mul(v128.load(row + v), scale), f32x4.splat(EMISSION_FLOOR)));
    }
    if (weight > 0) scaleLikelihood(bin, first(top) * weight);
  }
}

/** Fills the rows at `out` with normalised forward probabilities. A `weight` of 0 leaves the likelihood alone. */
export function singleForward(out: usize, weight: f32): void {
  const width = rowBytes;
  for (let bin: usize = 0; bin < binCount; bin++, out += width) {
    const e = emissions + bin * width;
    emit(bin, e, weight);
    const q = load<f32>(switchProbabilities + (bin << 2));
    const previous = bin > 0 ? out - width : out;
    let lanes = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR) {
      const switched = f32x4.mul(v128.load(switchTargets + bin * width + v), f32x4.splat(q));
      const f = f32x4.mul(v128.load(e + v), mulAdd(v128.load(previous + v), f32x4.splat(1 - q), switched));
      v128.store(out + v, f);
      lanes = f32x4.add(lanes, f);
    }
    const inverse = f32x4.div(f32x4.splat(1), total(lanes));
    for (let v: usize = 0; v < width; v += VECTOR) {
      v128.store(out + v, f32x4.pmax(f32x4.mul(v128.load(out + v), inverse), f32x4.splat(STATE_FLOOR)));
    }
    store<f32>(inverseTotals + (bin << 2), first(inverse));
    if (weight > 0) scaleLikelihood(bin, 1 / first(inverse));
  }
}

/**
 * Gives a bin's fragments their shares, and with `partnered` replaces each one's `otherLikelihoods` entry by
 * its likelihood under this haplotype, as predicted from the other fragments alone.
 */
function shareFragments(bin: usize, posterior: usize, counting: bool, partnered: bool): void {
  const width = rowBytes;
  for (let f = firstFragment(bin); f < firstFragment(bin + 1); f++) {
    const other = spread(otherLikelihoods + (f << 2));
    let mass = f32x4.splat(0);
    let predicted = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR) {
      const p = v128.load(fragmentRows + f * width + v);
      const without = f32x4.div(v128.load(posterior + v), f32x4.add(p, other));
      if (counting) addTo(shareRows + f * width + v, without);
      mass = f32x4.add(mass, without);
      predicted = mulAdd(without, p, predicted);
    }
    if (partnered) store<f32>(otherLikelihoods + (f << 2), first(total(predicted)) / first(total(mass)));
  }
}

/** Turns the rows at `out` into posteriors. With `counting`, it also sums switches and adds to the share rows. */
export function singleBackward(out: usize, counting: bool, partnered: bool): void {
  const width = rowBytes;
  const b = work;
  for (let v: usize = 0; v < width; v += VECTOR) v128.store(b + v, f32x4.splat(1));
  for (let bin = binCount; bin-- > 0;) {
    const row = bin * width;
    const q = spread(switchProbabilities + (bin << 2));
    let lanes = f32x4.splat(0);
    for (let v: usize = 0; v < width; v += VECTOR) {
      v128.store(out + row + v, f32x4.mul(v128.load(out + row + v), v128.load(b + v)));
      const w = f32x4.mul(
        f32x4.mul(v128.load(b + v), v128.load(emissions + row + v)),
        spread(inverseTotals + (bin << 2)),
      );
      const switched = f32x4.mul(f32x4.mul(q, v128.load(switchTargets + row + v)), w);
      if (counting) addTo(switches + row + v, switched);
      lanes = f32x4.add(lanes, switched);
      v128.store(b + v, w);
    }
    const anySwitch = f32x4.add(total(lanes), f32x4.splat(STATE_FLOOR));
    const stay = f32x4.sub(f32x4.splat(1), q);
    for (let v: usize = 0; v < width; v += VECTOR)
      v128.store(b + v, mulAdd(stay, v128.load(b + v), anySwitch));
    if (counting || partnered) shareFragments(bin, out + row, counting, partnered);
  }
}

/** Sets `otherLikelihoods` for a haploid, or else to each fragment's mean likelihood over the founders. */
export function resetOtherHaplotype(founderCount: usize, haploid: bool): void {
  for (let f: usize = 0; f < firstFragment(binCount); f++) {
    let sum: f32 = 0;
    if (!haploid)
      for (let k: usize = 0; k < founderCount; k++) sum += load<f32>(fragmentRows + f * rowBytes + (k << 2));
    store<f32>(otherLikelihoods + (f << 2), sum / <f32>founderCount);
  }
}
