import { CARRIER_SHIFT, loadBytes, PROBABILITY_MASK, thousandths } from './cell';

/**
 * Sums over the `count` samples of one site, whose arrays are padded to whole vectors with a ploidy of 0.
 *
 * `totals` receives five 64-bit floats. With g the ALT count, they are the sums of E[g], E[g]² and E[g²], in the
 * units of a cell, and the diploids that are most probably heterozygous and homozygous for ALT. `tally` has three
 * rows of 32 bits for each sample, to which are added, in thousandths, the greatest probability and that of a
 * heterozygote, and 1 if the greatest reaches `least`.
 */
export function summarise(
  cells: usize,
  ploidy: usize,
  count: i32,
  least: i32,
  tally: usize,
  totals: usize,
): void {
  let dosages = i64x2.splat(0);
  let squaredDosages = i64x2.splat(0);
  let squaredCounts = i64x2.splat(0);
  let heterozygotes = i32x4.splat(0);
  let homozygotes = i32x4.splat(0);
  for (let i = 0; i < count; i += 4) {
    const copies = loadBytes(ploidy + i);
    const isPresent = i32x4.gt_s(copies, i32x4.splat(0));
    const isDiploid = i32x4.eq(copies, i32x4.splat(2));
    const cell = v128.and(v128.load(cells + 4 * i), isPresent);
    const carrier = v128.and(i32x4.shr_u(cell, CARRIER_SHIFT), i32x4.splat(PROBABILITY_MASK));
    const homozygous = v128.and(cell, i32x4.splat(PROBABILITY_MASK));

    const second = v128.and(homozygous, isDiploid);
    const dosage = i32x4.add(carrier, second);
    dosages = addWide(dosages, dosage);
    squaredDosages = addWide(squaredDosages, i32x4.mul(dosage, dosage));
    squaredCounts = addWide(squaredCounts, i32x4.add(dosage, i32x4.shl(second, 1)));

    const alt = thousandths(homozygous);
    const het = i32x4.sub(thousandths(carrier), alt);
    const ref = i32x4.sub(i32x4.splat(1000), thousandths(carrier));
    const isAlt = i32x4.gt_s(alt, i32x4.max_s(ref, het));
    const isHet = v128.andnot(i32x4.gt_s(het, ref), isAlt);
    // A true comparison is -1.
    heterozygotes = i32x4.sub(heterozygotes, v128.and(isHet, isDiploid));
    homozygotes = i32x4.sub(homozygotes, v128.and(isAlt, isDiploid));

    const best = v128.and(i32x4.max_s(alt, i32x4.max_s(ref, het)), isPresent);
    const isCalled = v128.and(i32x4.ge_s(best, i32x4.splat(least)), isPresent);
    addTo(tally + 4 * i, best);
    addTo(tally + 4 * (count + i), het);
    addTo(tally + 4 * (2 * count + i), i32x4.neg(isCalled));
  }
  store<f64>(totals, totalOf(dosages));
  store<f64>(totals, totalOf(squaredDosages), 8);
  store<f64>(totals, totalOf(squaredCounts), 16);
  store<f64>(totals, totalOf(addWide(i64x2.splat(0), heterozygotes)), 24);
  store<f64>(totals, totalOf(addWide(i64x2.splat(0), homozygotes)), 32);
}

/** Adds four unsigned lanes to two of twice the width. */
function addWide(sums: v128, values: v128): v128 {
  return i64x2.add(sums, i64x2.add(i64x2.shr_u(values, 32), v128.and(values, i64x2.splat(0xffffffff))));
}

function totalOf(sums: v128): f64 {
  return f64(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
}

function addTo(address: usize, values: v128): void {
  v128.store(address, i32x4.add(v128.load(address), values));
}
