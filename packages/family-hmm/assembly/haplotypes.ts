// Follows one haplotype of a pedigree's founder through the chain. Members are laid out as in peeling.ts.
// A chain is `alleles` and `switchTo`, both `[site][founder]`, then `noSwitch`. Counts are three such blocks:
// REF alleles, ALT alleles and switches to each founder.
import { add, addTo, div, max, mix, mul, splat, sub, total } from './vectors';

/** Adds each ordered genotype to the one that differs from it on haplotype `side`. */
function sumOver(side: i32, a: v128): v128 {
  return add(a, side ? v128.shuffle<f32>(a, a, 1, 0, 3, 2) : v128.shuffle<f32>(a, a, 2, 3, 0, 1));
}

/** At each site, the likelihood of REF (first lane) and ALT (last) on this haplotype, given the other. */
function weighAlleles(sites: i32, member: i32, side: i32, weights: i32): void {
  const stride = 16 * sites;
  for (let at = 0; at < stride; at += 16) {
    const data = mul(v128.load(member + at), v128.load(member + 2 * stride + at));
    const weight = sumOver(1 - side, mul(data, sumOver(side, v128.load(member + stride + at))));
    const greater = max(weight, v128.shuffle<f32>(weight, weight, 3, 2, 1, 0));
    v128.store(weights + at, max(div(weight, greater), splat(1e-9)));
  }
}

/** Leaves in `priors` the founder at each site, given the sites before it. */
function forward(sites: i32, row: i32, chain: i32, weights: i32, state: i32, priors: i32): void {
  const block = sites * row;
  let mass = splat(1);
  memory.fill(state, 0, row);
  for (let site = 0; site < sites; site++) {
    const ref = v128.load32_splat(weights + 16 * site);
    const gain = sub(v128.load32_splat(weights + 16 * site, 12), ref);
    const stay = div(v128.load32_splat(chain + 2 * block + 4 * site), mass);
    const alleles = chain + site * row;
    const switchTo = alleles + block;
    const prior = priors + site * row;
    let sum = splat(0);
    for (let k = 0; k < row; k += 16) {
      const before = add(mul(stay, v128.load(state + k)), v128.load(switchTo + k));
      const after = mul(before, add(ref, mul(gain, v128.load(alleles + k))));
      v128.store(prior + k, before);
      v128.store(state + k, after);
      sum = add(sum, after);
    }
    mass = total(sum);
  }
}

/**
 * Replaces what `above` says of one haplotype with what the other sites predict, keeping the share `damping`
 * of the old value, and adds to `counts` unless that is 0. `scratch` takes `(sites + 1) * (founders + 4)` floats.
 */
export function followHaplotype(
  sites: i32,
  founderCount: i32,
  chain: i32,
  member: i32,
  side: i32,
  damping: f32,
  counts: i32,
  scratch: i32,
): void {
  const row = 4 * founderCount;
  const block = sites * row;
  const weights = scratch;
  const state = weights + 16 * sites;
  const priors = state + row;
  weighAlleles(sites, member, side, weights);
  forward(sites, row, chain, weights, state, priors);

  const one = splat(1);
  let stay = splat(0);
  let switched = one;
  for (let site = sites - 1; site >= 0; site--) {
    const ref = v128.load32_splat(weights + 16 * site);
    const alt = v128.load32_splat(weights + 16 * site, 12);
    const gain = sub(alt, ref);
    const alleles = chain + site * row;
    const switchTo = alleles + block;
    const contexts = priors + site * row;
    let mass = splat(0);
    let altMass = mass;
    let entering = mass;
    for (let k = 0; k < row; k += 16) {
      const later = add(mul(stay, v128.load(state + k)), switched);
      const allele = v128.load(alleles + k);
      const context = mul(v128.load(contexts + k), later);
      const onwards = mul(later, add(ref, mul(gain, allele)));
      v128.store(contexts + k, context);
      v128.store(state + k, onwards);
      mass = add(mass, context);
      altMass = add(altMass, mul(context, allele));
      entering = add(entering, mul(onwards, v128.load(switchTo + k)));
    }
    mass = total(mass);
    altMass = total(altMass);
    const refMass = sub(mass, altMass);
    const scale = div(one, mix(ref, refMass, alt, altMass));
    stay = mul(scale, v128.load32_splat(chain + 2 * block + 4 * site));
    switched = mul(scale, total(entering));

    const above = member + 16 * (sites + site);
    const old = v128.load(above);
    const predicted = side
      ? v128.shuffle<f32>(refMass, altMass, 0, 4, 0, 4)
      : v128.shuffle<f32>(refMass, altMass, 0, 0, 4, 4);
    const damped = mix(splat(1 - damping), div(predicted, mass), splat(damping), sumOver(1 - side, old));
    const next = mul(damped, sumOver(side, old));
    v128.store(above, div(next, total(next)));
    if (!counts) continue;

    // The likelihood that both alleles share counts as no observation, so unseen sites do not slow the EM.
    const slope = mul(scale, gain);
    const base = max(f32x4.neg(slope), splat(0));
    const seen = counts + site * row + block * <i32>(f32x4.extract_lane(gain, 0) > 0);
    const switches = counts + 2 * block + site * row;
    for (let k = 0; k < row; k += 16) {
      addTo(seen + k, mul(v128.load(contexts + k), add(base, mul(slope, v128.load(alleles + k)))));
      addTo(switches + k, mul(scale, mul(v128.load(switchTo + k), v128.load(state + k))));
    }
  }
}
