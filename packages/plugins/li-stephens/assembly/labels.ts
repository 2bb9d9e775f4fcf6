// The draws of one step, among classes: the pair that the two haplotypes copy, and then each unit's label.
import { exchanged, fill, LEAST_LIKELIHOOD, Trellis } from './layout';
import { uniform } from './random';

/** By lane, as `u32`: the class that was drawn. */
export const DRAWN = memory.data(16, 16);
/** By lane: all ones if its chain drew to join the haplotypes crosswise to those ahead. */
export const CROSSED = memory.data(16, 16);

/** An index in proportion to the floats at `weights`, which are a vector apart. */
export function drawAmong(weights: usize, count: usize, total: f32): usize {
  let rest = uniform() * total;
  let index: usize = 0;
  for (; index + 1 < count; index++) if ((rest -= load<f32>(weights + 16 * index)) < 0) break;
  return index;
}

/**
 * Draws both haplotypes' classes, with their labels summed out. `sums` is `[class][2]` vectors: a class's weight from the other
 * steps if the haplotypes behind continue as those ahead, and if they continue crosswise.
 */
export function drawClasses(trellis: Trellis, step: usize, sums: usize): void {
  const classes = trellis.classCount(step);
  const pairs = trellis.pairsAt(step);
  const weights = trellis.room(6);
  let total = f32x4.splat(0);
  for (let a: usize = 0, entry = pairs; a < classes; a++) {
    let straight = f32x4.splat(0);
    let crosswise = f32x4.splat(0);
    for (let sum = sums; sum < sums + 32 * classes; sum += 32, entry += 4) {
      const likelihood = v128.load32_splat(entry);
      straight = f32x4.add(straight, f32x4.mul(likelihood, v128.load(sum)));
      crosswise = f32x4.add(crosswise, f32x4.mul(likelihood, v128.load(sum, 16)));
    }
    straight = f32x4.mul(v128.load(sums + 32 * a), exchanged(straight));
    crosswise = f32x4.mul(v128.load(sums + 32 * a, 16), exchanged(crosswise));
    v128.store(weights + 32 * a, straight);
    v128.store(weights + 32 * a, crosswise, 16);
    total = f32x4.add(total, f32x4.add(straight, crosswise));
  }
  for (let lane: usize = 0; lane < 16; lane += 8) {
    const drawn = drawAmong(
      weights + lane,
      2 * classes,
      lane == 0 ? f32x4.extract_lane(total, 0) : f32x4.extract_lane(total, 2),
    );
    const row = pairs + 4 * classes * (drawn >> 1);
    const second = sums + 16 * (drawn & 1) + lane + 4;
    let rowTotal: f32 = 0;
    for (let b: usize = 0; b < classes; b++) {
      const weight = load<f32>(row + 4 * b) * load<f32>(second + 32 * b);
      store<f32>(weights + 16 * b + lane, weight);
      rowTotal += weight;
    }
    store<u32>(DRAWN + lane, drawn >> 1);
    store<u32>(DRAWN + lane, drawAmong(weights + lane, classes, rowTotal), 4);
    store<i64>(CROSSED + lane, -i64(drawn & 1));
  }
}

/** All ones if the unit's first factor goes to the chain's second haplotype. */
function drawLabel(unit: usize, lane: usize): i64 {
  const first = unit + 8 * load<u32>(DRAWN + lane);
  const second = unit + 8 * load<u32>(DRAWN + lane, 4);
  const kept = load<f32>(first) * load<f32>(second, 4);
  return -i64(uniform() * (kept + load<f32>(first, 4) * load<f32>(second)) >= kept);
}

/** Draws every unit's label given the drawn classes, and writes what each haplotype then emits. */
export function drawLabels(trellis: Trellis, step: usize): void {
  const classes = trellis.classCount(step);
  const emissions = trellis.emissionsAt(step);
  const end = trellis.pairsAt(step + 1);
  const tiny = f32x4.splat(1e-24);
  let greatest = f32x4.splat(1);
  fill(emissions, classes, 1);
  for (let unit = trellis.pairsAt(step) + 4 * classes * classes; unit < end; unit += 8 * classes) {
    const labels = i64x2.replace_lane(i64x2.splat(drawLabel(unit, 0)), 1, drawLabel(unit, 8));
    greatest = tiny;
    for (let index: usize = 0; index < classes; index++) {
      const factors = v128.load64_splat(unit + 8 * index);
      const product = f32x4.mul(
        v128.load(emissions + 16 * index),
        v128.bitselect(exchanged(factors), factors, labels),
      );
      v128.store(emissions + 16 * index, f32x4.pmax(product, tiny));
      greatest = f32x4.pmax(greatest, product);
    }
  }
  scaleEmissions(emissions, classes, greatest);
}

/** In place of labels: each haplotype emits with the other's class summed out, as the other steps have it. */
export function emitSoftly(trellis: Trellis, step: usize, sums: usize): void {
  const classes = trellis.classCount(step);
  const emissions = trellis.emissionsAt(step);
  const others = trellis.room(6);
  const crossed = v128.load(CROSSED);
  for (let b: usize = 0; b < classes; b++)
    v128.store(
      others + 16 * b,
      exchanged(v128.bitselect(v128.load(sums + 32 * b, 16), v128.load(sums + 32 * b), crossed)),
    );
  let greatest = f32x4.splat(0);
  for (let a: usize = 0, entry = trellis.pairsAt(step); a < classes; a++) {
    let sum = f32x4.splat(0);
    for (let b: usize = 0; b < classes; b++, entry += 4)
      sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(entry), v128.load(others + 16 * b)));
    v128.store(emissions + 16 * a, sum);
    greatest = f32x4.pmax(greatest, sum);
  }
  scaleEmissions(emissions, classes, greatest);
}

function scaleEmissions(emissions: usize, classes: usize, greatest: v128): void {
  const scale = f32x4.div(f32x4.splat(1), greatest);
  for (let entry = emissions; entry < emissions + 16 * classes; entry += 16)
    v128.store(entry, f32x4.pmax(f32x4.mul(v128.load(entry), scale), f32x4.splat(LEAST_LIKELIHOOD)));
}
