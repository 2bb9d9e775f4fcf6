// Passes messages between relatives, site by site. A vector holds the ordered genotypes 0|0, 0|1, 1|0 and 1|1.
// A member is three arrays of such vectors: what its own data say, what its ancestors say (`above`) and what
// its descendants say (`below`).
import {
  add,
  div,
  lane0,
  lane1,
  lane2,
  lane3,
  max,
  mix,
  mul,
  scaled,
  splat,
  sub,
  total,
  totals,
} from './vectors';

/** No message rules a genotype out, which allows for mutation and keeps products clear of denormals. */
const LEAST: f32 = 1e-8;
/** The same for a product of messages, from which any one can then be divided out. */
const LEAST_BELOW: f32 = 1e-20;

/** The chance that a parent of each genotype passes on ALT, if it passes its second haplotype with `second`. */
function passesAlt(second: f32): v128 {
  return f32x4(0, second, 1 - second, 1);
}

/** All that is known of a parent, but for one mating's message. */
function apartFrom(parent: i32, stride: i32, message: v128): v128 {
  const others = scaled(div(v128.load(parent + 2 * stride), message), 1e-12);
  return scaled(mul(mul(v128.load(parent), v128.load(parent + stride)), others), LEAST);
}

function replaceMessage(below: i32, message: i32, value: v128): void {
  const next = scaled(value, LEAST);
  v128.store(below, scaled(mul(div(v128.load(below), v128.load(message)), next), LEAST_BELOW));
  v128.store(message, next);
}

/**
 * Updates every message of one mating, exactly given the rest. `messages` holds those to the father, then
 * those to the mother. `children` lists, for each child, the addresses of its member and of its two meioses.
 * A meiosis is two arrays of floats: the chance of the second haplotype from the other sites, then from this.
 * `scratch` takes 80 bytes for each child.
 */
export function peel(
  sites: i32,
  father: i32,
  mother: i32,
  messages: i32,
  children: i32,
  childCount: i32,
  scratch: i32,
): void {
  const stride = 16 * sites;
  const one = splat(1);
  const selfed = father == mother;
  for (let site: i32 = 0; site < sites; site++) {
    const at = 16 * site;
    // The likelihood of the children; a row for each genotype of the father, a lane for each of the mother.
    let row0 = selfed ? f32x4(1, 0, 0, 0) : one;
    let row1 = selfed ? f32x4(0, 1, 0, 0) : one;
    let row2 = selfed ? f32x4(0, 0, 1, 0) : one;
    let row3 = selfed ? f32x4(0, 0, 0, 1) : one;
    for (let c: i32 = 0; c < childCount; c++) {
      const child = load<i32>(children + 12 * c) + at;
      const second = v128.load32_splat(load<i32>(children + 12 * c, 4) + 4 * site);
      const alt = passesAlt(load<f32>(load<i32>(children + 12 * c, 8) + 4 * site));
      const data = scaled(mul(v128.load(child), v128.load(child + 2 * stride)), LEAST);
      const ref = sub(one, alt);
      const ifRef = mix(ref, lane0(data), alt, lane1(data));
      const ifAlt = mix(ref, lane2(data), alt, lane3(data));
      const ifRefAlt = mix(sub(one, second), ifRef, second, ifAlt);
      const ifAltRef = mix(second, ifRef, sub(one, second), ifAlt);
      v128.store(scratch + 80 * c, ifRef);
      v128.store(scratch + 80 * c, ifRefAlt, 16);
      v128.store(scratch + 80 * c, ifAltRef, 32);
      v128.store(scratch + 80 * c, ifAlt, 48);
      v128.store(scratch + 80 * c, data, 64);
      row0 = mul(row0, ifRef);
      row1 = mul(row1, ifRefAlt);
      row2 = mul(row2, ifAltRef);
      row3 = mul(row3, ifAlt);
      if (c == 0) continue;
      const scale = div(one, total(add(add(row0, row1), add(row2, row3))));
      const least = splat(LEAST_BELOW);
      row0 = max(mul(row0, scale), least);
      row1 = max(mul(row1, scale), least);
      row2 = max(mul(row2, scale), least);
      row3 = max(mul(row3, scale), least);
    }

    const his = apartFrom(father + at, stride, v128.load(messages + at));
    const hers = selfed ? one : apartFrom(mother + at, stride, v128.load(messages + stride + at));
    replaceMessage(
      father + 2 * stride + at,
      messages + at,
      totals(mul(row0, hers), mul(row1, hers), mul(row2, hers), mul(row3, hers)),
    );
    row0 = mul(row0, lane0(his));
    row1 = mul(row1, lane1(his));
    row2 = mul(row2, lane2(his));
    row3 = mul(row3, lane3(his));
    if (!selfed)
      replaceMessage(mother + 2 * stride + at, messages + stride + at, add(add(row0, row1), add(row2, row3)));

    for (let c: i32 = 0; c < childCount; c++) {
      const paternal = load<i32>(children + 12 * c, 4) + 4 * site;
      const maternal = load<i32>(children + 12 * c, 8) + 4 * site;
      const ifRef = v128.load(scratch + 80 * c);
      const ifAlt = v128.load(scratch + 80 * c, 48);
      const data = v128.load(scratch + 80 * c, 64);
      // The parents' genotypes, given everyone but this child.
      const w0 = mul(div(row0, ifRef), hers);
      const w1 = mul(div(row1, v128.load(scratch + 80 * c, 16)), hers);
      const w2 = mul(div(row2, v128.load(scratch + 80 * c, 32)), hers);
      const w3 = mul(div(row3, ifAlt), hers);
      const second = v128.load32_splat(paternal);
      const givesRef = add(w0, mix(sub(one, second), w1, second, w2));
      const givesAlt = add(w3, mix(second, w1, sub(one, second), w2));
      const alt = passesAlt(load<f32>(maternal));
      const ref = sub(one, alt);
      const above = totals(mul(givesRef, ref), mul(givesRef, alt), mul(givesAlt, ref), mul(givesAlt, alt));
      v128.store(load<i32>(children + 12 * c) + stride + at, scaled(above, LEAST));

      const sheRef = mix(givesRef, lane0(data), givesAlt, lane2(data));
      const sheAlt = mix(givesRef, lane1(data), givesAlt, lane3(data));
      // His first haplotype, his second, her first, her second.
      const sources = totals(
        mix(add(w0, w1), ifRef, add(w2, w3), ifAlt),
        mix(add(w0, w2), ifRef, add(w1, w3), ifAlt),
        v128.shuffle<f32>(sheRef, sheAlt, 0, 1, 6, 7),
        v128.shuffle<f32>(sheRef, sheAlt, 0, 5, 2, 7),
      );
      const shares = div(sources, add(sources, v128.shuffle<f32>(sources, sources, 1, 0, 3, 2)));
      store<f32>(paternal + 4 * sites, f32x4.extract_lane(shares, 1));
      store<f32>(maternal + 4 * sites, f32x4.extract_lane(shares, 3));
    }
  }
}

/** No opinion on a meiosis is certain. */
const DOUBT: f64 = 1e-14;
const TINY: f64 = 1e-100;

/** Carries what each site says of one meiosis to the other sites. `crossovers` is the chance of one before each. */
export function followMeiosis(sites: i32, meiosis: i32, crossovers: i32): void {
  const evidence = meiosis + 4 * sites;
  // The two chances are not normalised at each site, which keeps the division out of the way of the next.
  let first: f64 = 1;
  let second: f64 = 1;
  for (let at: i32 = 0; at < 4 * sites; at += 4) {
    const crossing = <f64>load<f32>(crossovers + at) * (first - second);
    const shown = <f64>load<f32>(evidence + at);
    const both = first + second;
    store<f32>(meiosis + at, <f32>((second + crossing) / both));
    first = (first - crossing) * (1 + DOUBT - shown);
    second = (second + crossing) * (DOUBT + shown);
    if (both < TINY) {
      first /= TINY;
      second /= TINY;
    }
  }
  first = second = 1;
  for (let at: i32 = 4 * sites; at > 0;) {
    at -= 4;
    const both = first + second;
    const before = <f64>load<f32>(meiosis + at);
    const yes = second * before + DOUBT * both;
    store<f32>(meiosis + at, <f32>(yes / (yes + first * (1 - before) + DOUBT * both)));
    const shown = <f64>load<f32>(evidence + at);
    first *= 1 + DOUBT - shown;
    second *= DOUBT + shown;
    const crossing = <f64>load<f32>(crossovers + at) * (first - second);
    first -= crossing;
    second += crossing;
    if (both < TINY) {
      first /= TINY;
      second /= TINY;
    }
  }
}
