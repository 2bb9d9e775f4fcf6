// What the offspring's data say at one site. `likelihoods` and `masses` are three rows of all offspring, for
// 0, 1 and 2 ALT alleles.
import { Subfamily, subfamilyAt, subfamilyCount, rowOf, spare, stateAt, width } from './layout';
import { addProduct, addRow, clearRow, mix, sumOfLogs, VECTOR } from './rows';

/** No probability falls below this, so that products of two stay clear of denormals. */
const LEAST: f32 = 1e-15;

/** Divides a subfamily's rows by their total, which is in `spare`. */
function normalise(subfamily: Subfamily, message: usize): void {
  const least = f32x4.splat(LEAST);
  const totals = spare + subfamily.lanes;
  const inverses = totals + width;
  const bytes = subfamily.row;
  for (let i: usize = 0; i < bytes; i += VECTOR) {
    v128.store(inverses + i, f32x4.div(f32x4.splat(1), v128.load(totals + i)));
  }
  for (let s: usize = 0; s < subfamily.stateCount; s++) {
    const row = rowOf(message, subfamily, s);
    for (let i: usize = 0; i < bytes; i += VECTOR) {
      v128.store(row + i, f32x4.pmax(least, f32x4.mul(v128.load(row + i), v128.load(inverses + i))));
    }
  }
}

/** The probability of each ALT count in a state, as the first three lanes. */
function genotypesOf(subfamily: Subfamily, index: usize, altPairs: usize): v128 {
  const state = stateAt(subfamily, index);
  const both = load<f32>(altPairs + state.pairMoment);
  const either =
    load<f32>(altPairs + state.maternalMoment) + load<f32>(altPairs + state.paternalMoment) - both;
  return f32x4.pmax(f32x4.splat(0), f32x4(1 - either, either - both, both, 0));
}

/** `target` becomes `message` times the site's emission, normalised. Gives the log of the normaliser. */
export function absorb(target: usize, message: usize, likelihoods: usize, altPairs: usize): f64 {
  const all = width;
  clearRow(spare, all);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    const data = likelihoods + subfamily.lanes;
    const totals = spare + subfamily.lanes;
    const bytes = subfamily.row;
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const p = genotypesOf(subfamily, s, altPairs);
      const ref = f32x4.splat(f32x4.extract_lane(p, 0));
      const het = f32x4.splat(f32x4.extract_lane(p, 1));
      const alt = f32x4.splat(f32x4.extract_lane(p, 2));
      const from = rowOf(message, subfamily, s);
      const to = rowOf(target, subfamily, s);
      for (let i: usize = 0; i < bytes; i += VECTOR) {
        const at = data + i;
        const emission = mix(ref, v128.load(at), het, v128.load(at + all), alt, v128.load(at + 2 * all));
        const x = f32x4.mul(emission, v128.load(from + i));
        v128.store(to + i, x);
        v128.store(totals + i, f32x4.add(x, v128.load(totals + i)));
      }
    }
    normalise(subfamily, target);
  }
  return sumOfLogs(spare, LEAST, all);
}

/** The distribution of origins given the data on both sides. */
export function combine(target: usize, near: usize, far: usize): void {
  clearRow(spare, width);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    const totals = spare + subfamily.lanes;
    const bytes = subfamily.row;
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const weight = f32x4.splat(stateAt(subfamily, s).inverseStart);
      const row = rowOf(0, subfamily, s);
      for (let i: usize = 0; i < bytes; i += VECTOR) {
        const x = f32x4.mul(f32x4.mul(weight, v128.load(near + row + i)), v128.load(far + row + i));
        v128.store(target + row + i, x);
        v128.store(totals + i, f32x4.add(x, v128.load(totals + i)));
      }
    }
    normalise(subfamily, target);
  }
}

/** The probability of each ALT count that a distribution of origins implies. */
export function inherit(masses: usize, origins: usize, altPairs: usize): void {
  clearRow(masses, 3 * width);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    const target = masses + subfamily.lanes;
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const p = genotypesOf(subfamily, s, altPairs);
      const row = rowOf(origins, subfamily, s);
      const ref = f32x4.extract_lane(p, 0);
      const het = f32x4.extract_lane(p, 1);
      const alt = f32x4.extract_lane(p, 2);
      if (ref > 0) addRow(target, row, ref, subfamily.row);
      if (het > 0) addRow(target + width, row, het, subfamily.row);
      if (alt > 0) addRow(target + 2 * width, row, alt, subfamily.row);
    }
  }
}

/** Multiplies three rows by a 3 x 3 matrix whose rows and columns lie so many bytes apart. */
function transform(target: usize, rows: usize, matrix: usize, down: usize, across: usize): void {
  const all = width;
  for (let k: usize = 0; k < 3; k++, matrix += down, target += all) {
    const a = v128.load32_splat(matrix);
    const b = v128.load32_splat(matrix + across);
    const c = v128.load32_splat(matrix + 2 * across);
    for (let i: usize = 0; i < all; i += VECTOR) {
      const at = rows + i;
      v128.store(target + i, mix(a, v128.load(at), b, v128.load(at + all), c, v128.load(at + 2 * all)));
    }
  }
}

/** The likelihood of each inherited genotype, from that of each genotype that the marker shows. */
export function blur(target: usize, likelihoods: usize, confusion: usize): void {
  transform(target, likelihoods, confusion, 12, 4);
}

/** The probability of each genotype that the marker shows, from that of each inherited one. */
export function confuse(target: usize, masses: usize, confusion: usize): void {
  transform(target, masses, confusion, 4, 12);
}

/** The posterior of each genotype, up to a factor. */
export function multiply(target: usize, masses: usize, likelihoods: usize): void {
  clearRow(target, 3 * width);
  addProduct(target, masses, likelihoods, 1, 3 * width);
}
