// Each offspring's own faults. `faults` is three rows: the chances that a homozygote is mixed into a
// heterozygote, that a homozygote is the other one, and that a heterozygote loses an allele.
import { width } from './layout';
import { mix, VECTOR } from './rows';

/** `a` and `b` in equal parts. */
function mean(a: v128, b: v128): v128 {
  return f32x4.mul(f32x4.splat(0.5), f32x4.add(a, b));
}

function rest(share: v128): v128 {
  return f32x4.sub(f32x4.splat(1), share);
}

function accumulate(address: usize, x: v128, weight: v128): void {
  v128.store(address, f32x4.add(v128.load(address), f32x4.mul(x, weight)));
}

/** The likelihood of each genotype as it was before the faults. */
export function allowForFaults(target: usize, likelihoods: usize, faults: usize): void {
  const all = width;
  for (let i: usize = 0; i < all; i += VECTOR) {
    const ref = v128.load(likelihoods + i);
    const alt = v128.load(likelihoods + 2 * all + i);
    const mixture = v128.load(faults + i);
    const foreign = v128.load(faults + all + i);
    const dropout = v128.load(faults + 2 * all + i);
    const het = f32x4.add(
      f32x4.mul(rest(dropout), v128.load(likelihoods + all + i)),
      f32x4.mul(dropout, mean(ref, alt)),
    );
    const kept = rest(f32x4.add(mixture, foreign));
    v128.store(target + i, mix(kept, ref, mixture, het, foreign, alt));
    v128.store(target + all + i, het);
    v128.store(target + 2 * all + i, mix(kept, alt, mixture, het, foreign, ref));
  }
}

/** The posterior, up to a factor, of each genotype as the faults leave it. `masses` is the prior before them. */
export function weighAfterFaults(target: usize, masses: usize, likelihoods: usize, faults: usize): void {
  const all = width;
  for (let i: usize = 0; i < all; i += VECTOR) {
    const ref = v128.load(masses + i);
    const alt = v128.load(masses + 2 * all + i);
    const mixture = v128.load(faults + i);
    const foreign = v128.load(faults + all + i);
    const dropout = v128.load(faults + 2 * all + i);
    const het = f32x4.add(v128.load(masses + all + i), f32x4.mul(mixture, f32x4.add(ref, alt)));
    const kept = rest(f32x4.add(mixture, foreign));
    const half = f32x4.mul(f32x4.splat(0.5), dropout);
    v128.store(target + i, f32x4.mul(mix(kept, ref, half, het, foreign, alt), v128.load(likelihoods + i)));
    v128.store(target + all + i, f32x4.mul(f32x4.mul(rest(dropout), het), v128.load(likelihoods + all + i)));
    v128.store(
      target + 2 * all + i,
      f32x4.mul(mix(kept, alt, half, het, foreign, ref), v128.load(likelihoods + 2 * all + i)),
    );
  }
}

/**
 * Adds one site to five rows of expected counts: of each fault, of homozygotes and of heterozygotes. `masses`
 * is the prior of each genotype before the faults, and `before` what {@link allowForFaults} gave.
 */
export function countFaults(
  counts: usize,
  masses: usize,
  likelihoods: usize,
  before: usize,
  faults: usize,
): void {
  const all = width;
  for (let i: usize = 0; i < all; i += VECTOR) {
    const ref = v128.load(likelihoods + i);
    const alt = v128.load(likelihoods + 2 * all + i);
    const het = v128.load(before + all + i);
    const refMass = v128.load(masses + i);
    const hetMass = v128.load(masses + all + i);
    const altMass = v128.load(masses + 2 * all + i);
    const fit = mix(refMass, v128.load(before + i), hetMass, het, altMass, v128.load(before + 2 * all + i));
    const hasData = v128.or(f32x4.ne(ref, alt), f32x4.ne(ref, v128.load(likelihoods + all + i)));
    const weight = v128.and(hasData, f32x4.div(f32x4.splat(1), fit));
    const mixed = f32x4.mul(v128.load(faults + i), f32x4.add(refMass, altMass));
    const crossed = f32x4.add(f32x4.mul(refMass, alt), f32x4.mul(altMass, ref));
    const hets = f32x4.add(hetMass, mixed);
    const lost = f32x4.mul(v128.load(faults + 2 * all + i), mean(ref, alt));
    accumulate(counts + i, f32x4.mul(mixed, het), weight);
    accumulate(counts + all + i, f32x4.mul(v128.load(faults + all + i), crossed), weight);
    accumulate(counts + 2 * all + i, f32x4.mul(hets, lost), weight);
    accumulate(counts + 3 * all + i, f32x4.sub(fit, f32x4.mul(hetMass, het)), weight);
    accumulate(counts + 4 * all + i, f32x4.mul(hets, het), weight);
  }
}
