// One site's work on a matrix of founder pairs: a row for each founder of the first chain, a column for each
// of the second's. With θ the probability of ALT and L the likelihoods, a pair's emission is
//   E[a][b] = (1 - θb) (L0 (1 - θa) + L1 θa) + θb (L1 (1 - θa) + L2 θa).
import { HaplotypeChain } from './layout';
import { LEAST, total } from './matrix';

export function hasEvidence(likelihoods: usize): bool {
  return load<f32>(likelihoods) != 1 || load<f32>(likelihoods, 4) != 1 || load<f32>(likelihoods, 8) != 1;
}

/** Multiplies `pairs` by the site's emission and by `factor`, and returns their new sum. */
export function observe(
  pairs: usize,
  first: HaplotypeChain,
  second: HaplotypeChain,
  site: usize,
  likelihoods: usize,
  factor: f32,
): f32 {
  const rowAlleles = first.allelesAt(site);
  const columnAlleles = second.allelesAt(site);
  const line: usize = 4 * second.width;
  const end = rowAlleles + 4 * first.width;
  const one = f32x4.splat(1);
  const least = f32x4.splat(LEAST);
  const by = f32x4.splat(factor);
  const l0 = f32x4.mul(v128.load32_splat(likelihoods), by);
  const l1 = f32x4.mul(v128.load32_splat(likelihoods, 4), by);
  const l2 = f32x4.mul(v128.load32_splat(likelihoods, 8), by);
  let sums = f32x4.splat(0);
  for (let k: usize = 0; k < line; k += 16) {
    const alt = v128.load(columnAlleles + k);
    const ref = f32x4.sub(one, alt);
    const ifRef = f32x4.add(f32x4.mul(l0, ref), f32x4.mul(l1, alt));
    const ifAlt = f32x4.add(f32x4.mul(l1, ref), f32x4.mul(l2, alt));
    for (let row = rowAlleles, at = pairs + k; row < end; row += 4, at += line) {
      const theta = v128.load32_splat(row);
      const emission = f32x4.add(f32x4.mul(ifRef, f32x4.sub(one, theta)), f32x4.mul(ifAlt, theta));
      const joint = f32x4.pmax(f32x4.mul(v128.load(at), emission), least);
      v128.store(at, joint);
      sums = f32x4.add(sums, joint);
    }
  }
  return total(sums);
}

/**
 * Writes to `margins` two vectors over the second chain's founders: the weight in `pairs` of REF on the first
 * haplotype, then that of ALT.
 */
export function sumOverFirst(
  margins: usize,
  pairs: usize,
  first: HaplotypeChain,
  second: HaplotypeChain,
  site: usize,
): void {
  const rowAlleles = first.allelesAt(site);
  const line: usize = 4 * second.width;
  const end = rowAlleles + 4 * first.width;
  const one = f32x4.splat(1);
  for (let k: usize = 0; k < line; k += 16) {
    let withRef = f32x4.splat(0);
    let withAlt = f32x4.splat(0);
    for (let row = rowAlleles, at = pairs + k; row < end; row += 4, at += line) {
      const theta = v128.load32_splat(row);
      const weight = v128.load(at);
      withRef = f32x4.add(withRef, f32x4.mul(weight, f32x4.sub(one, theta)));
      withAlt = f32x4.add(withAlt, f32x4.mul(weight, theta));
    }
    v128.store(margins + k, withRef);
    v128.store(margins + line + k, withAlt);
  }
}

/** As {@link sumOverFirst}, with the site's own emission divided out of `pairs`. */
export function sumOverFirstWithout(
  margins: usize,
  pairs: usize,
  first: HaplotypeChain,
  second: HaplotypeChain,
  site: usize,
  likelihoods: usize,
): void {
  const rowAlleles = first.allelesAt(site);
  const columnAlleles = second.allelesAt(site);
  const line: usize = 4 * second.width;
  const end = rowAlleles + 4 * first.width;
  const one = f32x4.splat(1);
  const l0 = v128.load32_splat(likelihoods);
  const l1 = v128.load32_splat(likelihoods, 4);
  const l2 = v128.load32_splat(likelihoods, 8);
  for (let k: usize = 0; k < line; k += 16) {
    const alt = v128.load(columnAlleles + k);
    const ref = f32x4.sub(one, alt);
    const ifRef = f32x4.add(f32x4.mul(l0, ref), f32x4.mul(l1, alt));
    const ifAlt = f32x4.add(f32x4.mul(l1, ref), f32x4.mul(l2, alt));
    let withRef = f32x4.splat(0);
    let withAlt = f32x4.splat(0);
    for (let row = rowAlleles, at = pairs + k; row < end; row += 4, at += line) {
      const theta = v128.load32_splat(row);
      const rest = f32x4.sub(one, theta);
      const weight = f32x4.div(v128.load(at), f32x4.add(f32x4.mul(ifRef, rest), f32x4.mul(ifAlt, theta)));
      withRef = f32x4.add(withRef, f32x4.mul(weight, rest));
      withAlt = f32x4.add(withAlt, f32x4.mul(weight, theta));
    }
    v128.store(margins + k, withRef);
    v128.store(margins + line + k, withAlt);
  }
}

/** Writes to `out` the probabilities of 0, 1 and 2 ALT alleles that `margins` give. */
export function writeGenotypes(out: usize, margins: usize, second: HaplotypeChain, site: usize): void {
  const alleles = second.allelesAt(site);
  const line: usize = 4 * second.width;
  let none = f32x4.splat(0);
  let single = f32x4.splat(0);
  let both = f32x4.splat(0);
  for (let k: usize = 0; k < line; k += 16) {
    const alt = v128.load(alleles + k);
    const ref = f32x4.sub(f32x4.splat(1), alt);
    const withRef = v128.load(margins + k);
    const withAlt = v128.load(margins + line + k);
    none = f32x4.add(none, f32x4.mul(withRef, ref));
    single = f32x4.add(single, f32x4.add(f32x4.mul(withRef, alt), f32x4.mul(withAlt, ref)));
    both = f32x4.add(both, f32x4.mul(withAlt, alt));
  }
  const p0 = total(none);
  const p1 = total(single);
  const p2 = total(both);
  const factor: f32 = 1 / (p0 + p1 + p2);
  store<f32>(out, p0 * factor);
  store<f32>(out, p1 * factor, 4);
  store<f32>(out, p2 * factor, 8);
}

/** Adds to `counts`, as `[site][REF or ALT][founder]`, the alleles that the second haplotype is expected to have. */
export function countAlleles(
  counts: usize,
  margins: usize,
  second: HaplotypeChain,
  site: usize,
  likelihoods: usize,
): void {
  const alleles = second.allelesAt(site);
  const line: usize = 4 * second.width;
  const l0 = v128.load32_splat(likelihoods);
  const l1 = v128.load32_splat(likelihoods, 4);
  const l2 = v128.load32_splat(likelihoods, 8);
  for (let k: usize = 0; k < line; k += 16) {
    const alt = v128.load(alleles + k);
    const ref = f32x4.sub(f32x4.splat(1), alt);
    const withRef = v128.load(margins + k);
    const withAlt = v128.load(margins + line + k);
    const at = counts + 2 * site * line + k;
    const refs = f32x4.mul(ref, f32x4.add(f32x4.mul(withRef, l0), f32x4.mul(withAlt, l1)));
    const alts = f32x4.mul(alt, f32x4.add(f32x4.mul(withRef, l1), f32x4.mul(withAlt, l2)));
    v128.store(at, f32x4.add(v128.load(at), refs));
    v128.store(at + line, f32x4.add(v128.load(at + line), alts));
  }
}
