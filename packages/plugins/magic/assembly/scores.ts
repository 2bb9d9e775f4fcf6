// How well candidates for a site's founder alleles, and for its error rates, explain the offspring.
import { subfamilyAt, subfamilyCount, rowOf, spare, stateAt, width } from './layout';
import { addProduct, clearRow, copyRow, mix, sumLanes, sumOfLogs, VECTOR } from './rows';

/** Below this, a difference of single-precision sums is noise. */
const LEAST: f32 = 1e-6;

/** Each offspring's likelihood into `fits`, given one allele for each haplotype. Gives the sum of their logs. */
export function scoreAlleles(fits: usize, origins: usize, likelihoods: usize, alleles: usize): f64 {
  clearRow(fits, width);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const state = stateAt(subfamily, s);
      const genotype = usize(load<u8>(alleles + state.maternal) + load<u8>(alleles + state.paternal));
      const data = likelihoods + genotype * width + subfamily.lanes;
      addProduct(fits + subfamily.lanes, rowOf(origins, subfamily, s), data, 1, subfamily.row);
    }
  }
  return sumOfLogs(fits, LEAST, width);
}

/** The score of `flipped`, from the `fits` of `alleles`. Only the states whose genotype changes cost time. */
export function scoreFlipped(
  fits: usize,
  origins: usize,
  likelihoods: usize,
  alleles: usize,
  flipped: usize,
): f64 {
  copyRow(spare, fits, width);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    const target = spare + subfamily.lanes;
    const bytes = subfamily.row;
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const state = stateAt(subfamily, s);
      const before = usize(load<u8>(alleles + state.maternal) + load<u8>(alleles + state.paternal));
      const after = usize(load<u8>(flipped + state.maternal) + load<u8>(flipped + state.paternal));
      if (before == after) continue;
      const row = rowOf(origins, subfamily, s);
      const gained = likelihoods + after * width + subfamily.lanes;
      const lost = likelihoods + before * width + subfamily.lanes;
      for (let i: usize = 0; i < bytes; i += VECTOR) {
        const change = f32x4.mul(v128.load(row + i), f32x4.sub(v128.load(gained + i), v128.load(lost + i)));
        v128.store(target + i, f32x4.add(v128.load(target + i), change));
      }
    }
  }
  return sumOfLogs(spare, LEAST, width);
}

/** Each offspring's likelihood into `fits`, if its genotype is the inherited one. Gives the sum of their logs. */
export function scoreFaithful(fits: usize, masses: usize, likelihoods: usize): f64 {
  clearRow(fits, width);
  for (let g: usize = 0; g < 3; g++) addProduct(fits, masses + g * width, likelihoods + g * width, 1, width);
  return sumOfLogs(fits, LEAST, width);
}

/** The score if stray genotypes, with these three probabilities, take the place of inherited ones. */
export function scoreStrays(fits: usize, likelihoods: usize, ref: f32, het: f32, alt: f32): f64 {
  const all = width;
  const target = spare;
  const kept = f32x4.splat(1 - ref - het - alt);
  const a = f32x4.splat(ref);
  const b = f32x4.splat(het);
  const c = f32x4.splat(alt);
  for (let i: usize = 0; i < all; i += VECTOR) {
    const at = likelihoods + i;
    const stray = mix(a, v128.load(at), b, v128.load(at + all), c, v128.load(at + 2 * all));
    v128.store(target + i, f32x4.add(stray, f32x4.mul(kept, v128.load(fits + i))));
  }
  return sumOfLogs(target, LEAST, all);
}

/** The score if this share of the heterozygotes show only one allele, and so look like `homozygote`. */
export function scoreBias(
  fits: usize,
  masses: usize,
  likelihoods: usize,
  homozygote: usize,
  share: f32,
): f64 {
  const all = width;
  const target = spare;
  const lost = f32x4.splat(share);
  for (let i: usize = 0; i < all; i += VECTOR) {
    const change = f32x4.sub(v128.load(likelihoods + homozygote * all + i), v128.load(likelihoods + all + i));
    const mass = f32x4.mul(lost, v128.load(masses + all + i));
    v128.store(target + i, f32x4.add(v128.load(fits + i), f32x4.mul(mass, change)));
  }
  return sumOfLogs(target, LEAST, all);
}

/**
 * The expected number of offspring with each inherited and each true genotype, as nine floats. Those without
 * data are left out. `blurred` is `likelihoods` transformed by `matrix`.
 */
export function countStrays(
  counts: usize,
  masses: usize,
  likelihoods: usize,
  blurred: usize,
  matrix: usize,
): void {
  const all = width;
  for (let i: usize = 0; i < all; i += VECTOR) {
    const m = masses + i;
    const b = blurred + i;
    const fit = mix(
      v128.load(m),
      v128.load(b),
      v128.load(m + all),
      v128.load(b + all),
      v128.load(m + 2 * all),
      v128.load(b + 2 * all),
    );
    const seen = f32x4.ne(v128.load(likelihoods + i), v128.load(likelihoods + 2 * all + i));
    const heterozygous = f32x4.ne(v128.load(likelihoods + i), v128.load(likelihoods + all + i));
    v128.store(spare + i, v128.and(v128.or(seen, heterozygous), f32x4.div(f32x4.splat(1), fit)));
  }
  for (let entry: usize = 0; entry < 9; entry++) {
    const inherited = masses + (entry / 3) * all;
    const data = likelihoods + (entry % 3) * all;
    let total = f32x4.splat(0);
    for (let i: usize = 0; i < all; i += VECTOR) {
      total = f32x4.add(
        total,
        f32x4.mul(f32x4.mul(v128.load(inherited + i), v128.load(data + i)), v128.load(spare + i)),
      );
    }
    store<f32>(counts + 4 * entry, sumLanes(total) * load<f32>(matrix + 4 * entry));
  }
}
