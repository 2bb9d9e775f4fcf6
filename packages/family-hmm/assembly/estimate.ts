// Turns counts into a chain. Both are laid out as in haplotypes.ts.
import { add, div, max, mul, splat, sub, totals } from './vectors';

// These constants were tuned on the development trios.
/** The weight, in haplotypes, of the expected switch probability. */
const SWITCH_PRIOR: f32 = 60;
/** The weight, in switches, of entering every founder equally. */
const TARGET_PRIOR: f32 = 16;
const MOST_SWITCH: f32 = 0.9;
/** No founder's allele is surer than this. */
const LEAST_ALLELE: f32 = 1e-4;
/** Divided by the number of haplotypes, the chance of an allele that none of them has. */
const NOVELTY: f32 = 0.2;

/** Adds the counts of `finished` to `sum`, takes those of `next` away, and clears them. */
export function exchangeCounts(bytes: i32, sum: i32, finished: i32, next: i32): void {
  const zero = splat(0);
  for (let at = 0; at < bytes; at += 16) {
    const change = sub(v128.load(finished + at), v128.load(next + at));
    v128.store(sum + at, max(add(v128.load(sum + at), change), zero));
    v128.store(next + at, zero);
  }
}

/**
 * Each founder's allele is drawn towards the site's frequency by `pseudocount` haplotypes. If that is 0 it is
 * set site by site, from the share of the site's variance that lies within founders: where they explain
 * everything, a departure from them is the more surprising.
 */
export function estimateChain(
  sites: i32,
  founderCount: i32,
  counts: i32,
  haplotypes: f32,
  expectedSwitches: i32,
  pseudocount: f32,
  chain: i32,
): void {
  const row = 4 * ((founderCount + 3) & ~3);
  const block = sites * row;
  for (let site = 0; site < sites; site++) {
    const refs = counts + site * row;
    const alts = refs + block;
    const switches = alts + block;
    let refSum = splat(0);
    let altSum = refSum;
    let within = refSum;
    let switchSum = refSum;
    for (let k = 0; k < row; k += 16) {
      const ref = v128.load(refs + k);
      const alt = v128.load(alts + k);
      refSum = add(refSum, ref);
      altSum = add(altSum, alt);
      within = add(within, div(mul(ref, alt), add(add(ref, alt), splat(1e-3))));
      switchSum = add(switchSum, v128.load(switches + k));
    }
    const sums = totals(refSum, altSum, within, switchSum);
    const seen = f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
    const frequency = (f32x4.extract_lane(sums, 1) + 0.1) / (seen + 0.2);
    const unexplained = (f32x4.extract_lane(sums, 2) + 0.1) / (seen * frequency * (1 - frequency) + 1);
    const weight: f32 = pseudocount > 0 ? pseudocount : (unexplained * 0.7) / (<f32>1.05 - unexplained);
    const carriers = seen * min<f32>(frequency, 1 - frequency) + 1;
    const least = LEAST_ALLELE + NOVELTY / ((seen + 2) * carriers * carriers);

    const switched = f32x4.extract_lane(sums, 3);
    const expected = SWITCH_PRIOR * load<f32>(expectedSwitches + 4 * site);
    const probability: f32 = site
      ? min<f32>(MOST_SWITCH, (switched + expected) / (haplotypes + SWITCH_PRIOR))
      : 1;
    const perSwitch = splat(probability / (switched + TARGET_PRIOR));
    const evenly = splat(TARGET_PRIOR / <f32>founderCount);

    const alleles = chain + site * row;
    for (let k = 0; k < row; k += 16) {
      const alt = v128.load(alts + k);
      const allele = div(
        add(alt, splat(weight * frequency)),
        add(add(v128.load(refs + k), alt), splat(weight)),
      );
      v128.store(alleles + k, add(mul(allele, splat(1 - 2 * least)), splat(least)));
      v128.store(alleles + block + k, mul(perSwitch, add(evenly, v128.load(switches + k))));
    }
    for (let k = 4 * founderCount; k < row; k += 4) {
      store<f32>(alleles + k, load<f32>(alleles));
      store<f32>(alleles + block + k, 0);
    }
    store<f32>(chain + 2 * block + 4 * site, 1 - probability);
  }
}
