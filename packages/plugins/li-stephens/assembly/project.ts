// From the weights of states to the alleles of every site.
import { at, exchanged, Trellis } from './layout';

/** Adds `share` of a step's weights to each site of `mask` in a block, for the states that have ALT there. */
function addAlts(trellis: Trellis, step: usize, share: f32, block: usize, mask: u32): void {
  const words = trellis.wordsAt(block);
  const alts = trellis.alts + 16 * 32 * block;
  const states = trellis.weightStates;
  const weights = trellis.weights;
  const end = at(trellis.weightSpans, 2 * step + 1);
  // States of one class are neighbours and mostly equal, so each run of them is added once.
  for (let i = at(trellis.weightSpans, 2 * step); i < end;) {
    const word = load<u32>(words + 4 * usize(load<u16>(states + 2 * i))) & mask;
    let weight = v128.load(weights + 16 * i);
    for (i++; i < end && (load<u32>(words + 4 * usize(load<u16>(states + 2 * i))) & mask) == word; i++)
      weight = f32x4.add(weight, v128.load(weights + 16 * i));
    weight = f32x4.mul(weight, f32x4.splat(share));
    for (let rest = word; rest != 0; rest &= rest - 1) {
      const alt = alts + 16 * usize(ctz(rest));
      v128.store(alt, f32x4.add(v128.load(alt), weight));
    }
  }
}

/** Fills `alts` with each haplotype's probability of copying ALT. A bin without evidence takes from the steps on either side. */
function findAlts(trellis: Trellis): void {
  memory.fill(trellis.alts, 0, 16 * 32 * trellis.blockCount);
  for (let bin: usize = 0; bin < trellis.binCount; bin++) {
    const step = at(trellis.binSteps, bin);
    const share = load<f32>(trellis.binShares + 4 * bin);
    const end = at(trellis.binStarts, bin + 1);
    for (let from = at(trellis.binStarts, bin); from < end;) {
      const to = min(end, (from | 31) + 1);
      const mask = (u32(-1) >> (32 - u32(to - from))) << u32(from & 31);
      addAlts(trellis, step, 1 - share, from >> 5, mask);
      if (share > 0) addAlts(trellis, step + 1, share, from >> 5, mask);
      from = to;
    }
  }
}

/** The chance that both haplotypes have ALT, from that of each and the odds ratio between them (Plackett 1965). */
function bothAlt(own: v128, other: v128, oddsRatio: f32): v128 {
  const product = f32x4.mul(own, other);
  if (oddsRatio == 1) return product;
  const rest = f32x4.splat(2 * (1 - oddsRatio));
  const twice = f32x4.mul(product, f32x4.splat(2 * oddsRatio));
  const linear = f32x4.sub(f32x4.splat(1), f32x4.mul(f32x4.add(own, other), f32x4.splat(1 - oddsRatio)));
  const root = f32x4.sqrt(f32x4.add(f32x4.mul(linear, linear), f32x4.mul(rest, twice)));
  // Each form of the quadratic's root loses its digits where the other keeps them.
  const isPositive = f32x4.gt(linear, f32x4.splat(0));
  return v128.bitselect(
    f32x4.div(twice, f32x4.add(linear, root)),
    f32x4.div(f32x4.sub(root, linear), rest),
    isPositive,
  );
}

/**
 * Finds the alleles. If `isKept`, it adds each chain's dosage and its chance of two ALTs to `totals`; and unless `leans` is 0, it
 * writes there `[bit][chain]` how much more the first haplotype has ALT than the second, in 127ths.
 */
export function project(trellis: Trellis, isKept: bool, leans: usize): void {
  findAlts(trellis);
  if (!isKept) return;
  const alts = trellis.alts;
  const totals = trellis.totals;
  const oddsRatios = trellis.oddsRatios;
  for (let bit: usize = 0, end: usize = 32 * trellis.blockCount; bit < end; bit++) {
    const own = v128.load(alts + 16 * bit);
    const other = exchanged(own);
    const both = v128.shuffle<f32>(
      f32x4.add(own, other),
      bothAlt(own, other, load<f32>(oddsRatios + 4 * bit)),
      0,
      4,
      2,
      6,
    );
    v128.store(totals + 16 * bit, f32x4.add(v128.load(totals + 16 * bit), both));
    if (leans == 0) continue;
    const lean = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(f32x4.sub(own, other), f32x4.splat(127))));
    store<i8>(leans + 2 * bit, i32x4.extract_lane(lean, 0));
    store<i8>(leans + 2 * bit, i32x4.extract_lane(lean, 2), 1);
  }
}
