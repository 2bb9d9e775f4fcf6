// The forward and backward recursions over the founders of up to four haplotypes at once, one axis at a time.
// The chain is laid out as in haplotypes.ts. A table has a float for each combination of the haplotypes' alleles.
import { crossOver, join, joinLanes, switchAlong, toAlleles, toFounders } from './tensors';
import { add, div, max, mul, splat } from './vectors';

/** Keeps states that the data rule out, and their products, clear of denormals. */
const LEAST: f32 = 1e-18;

let viterbi = false;
let sites = 0;
let row = 0;
let axes = 0;
/** Bit `i` is set if axes `i` and `i + 1` are the two haplotypes of a parent. */
let parents = 0;
/** Of one tensor. */
let bytes = 0;
let chain = 0;
let crossovers = 0;
let tables = 0;
let weights = 0;
let state = 0;
let spare = 0;
let work = 0;

/** `scratch` takes three tensors and three rows of founders. */
export function prepare(
  maximise: bool,
  siteCount: i32,
  founderCount: i32,
  axisCount: i32,
  parentAxes: i32,
  chainAt: i32,
  crossoversAt: i32,
  tablesAt: i32,
  scratch: i32,
): void {
  viterbi = maximise;
  sites = siteCount;
  row = 4 * founderCount;
  axes = axisCount;
  parents = parentAxes;
  chain = chainAt;
  crossovers = crossoversAt;
  tables = tablesAt;
  bytes = innerOf(-1);
  state = scratch;
  spare = state + bytes;
  work = spare + bytes;
  weights = work + bytes;
}

function innerOf(axis: i32): i32 {
  let inner = 4;
  for (let later = axis + 1; later < axes; later++) inner *= row >> 2;
  return inner;
}

function fillState(value: f32): void {
  for (let at = 0; at < bytes; at += 16) v128.store(state + at, splat(value));
}

/** Takes the state across the gap before `site`, in either direction. */
function cross(site: i32, backwards: bool): void {
  const stay = v128.load32_splat(chain + 2 * sites * row + 4 * site);
  for (let k = 0; k < row; k += 16) {
    const switching = v128.load(chain + (sites + site) * row + k);
    // A path that stays is one path, whether or not it switched.
    v128.store(weights + k, viterbi ? add(stay, switching) : stay);
    v128.store(weights + row + k, backwards ? switching : splat(1));
    v128.store(weights + 2 * row + k, backwards ? splat(1) : switching);
  }
  if (!backwards) crossParents(site);
  for (let axis = 0; axis < axes; axis++) switchAlong(viterbi, state, bytes, row, innerOf(axis), weights);
  if (backwards) crossParents(site);
}

function crossParents(site: i32): void {
  for (let axis = 0; site > 0 && axis < axes; axis++) {
    if (!((parents >> axis) & 1)) continue;
    crossOver(viterbi, state, spare, bytes, row, innerOf(axis + 1), load<f32>(crossovers + 4 * site));
    const crossed = spare;
    spare = state;
    state = crossed;
  }
}

/** Multiplies the state by the likelihood of a site's data and scales it. It gives the scale. */
function observe(site: i32): f32 {
  let source = tables + (site << (axes + 2));
  for (let axis = axes - 1; axis >= 0; axis--) {
    const target = axis & 1 ? work : spare;
    toFounders(viterbi, source, target, 1 << axis, row, innerOf(axis), chain + site * row);
    source = target;
  }
  const tensor = state;
  const size = bytes;
  const best = viterbi;
  let mass = splat(0);
  for (let at = 0; at < size; at += 16) {
    const value = mul(v128.load(tensor + at), v128.load(source + at));
    v128.store(tensor + at, value);
    mass = join(best, mass, value);
  }
  mass = joinLanes(best, mass);
  const scale = div(splat(1), mass);
  for (let at = 0; at < size; at += 16) {
    v128.store(tensor + at, max(mul(v128.load(tensor + at), scale), splat(LEAST)));
  }
  return f32x4.extract_lane(mass, 0);
}

/**
 * Stores a tensor for each site in `stored`: the state before the site's data, or with `after` the state after
 * them. It gives the log-likelihood.
 */
export function forward(stored: i32, after: bool): f64 {
  let logLikelihood: f64 = 0;
  fillState(0);
  store<f32>(state, 1);
  for (let site = 0; site < sites; site++) {
    cross(site, false);
    if (!after) memory.copy(stored + site * bytes, state, bytes);
    logLikelihood += Math.log(observe(site));
    if (after) memory.copy(stored + site * bytes, state, bytes);
  }
  return logLikelihood;
}

/** Writes a table for each site: in proportion, the probability of its alleles and all other sites' data. */
export function backward(priors: i32, contexts: i32): void {
  const size = bytes;
  fillState(1);
  for (let site = sites - 1; site >= 0; site--) {
    let source = priors + site * size;
    const later = state;
    for (let at = 0; at < size; at += 16) {
      const prior = max(v128.load(source + at), splat(LEAST));
      v128.store(source + at, mul(prior, v128.load(later + at)));
    }
    for (let axis = 0; axis < axes; axis++) {
      const target = axis == axes - 1 ? contexts + (site << (axes + 2)) : axis & 1 ? work : spare;
      toAlleles(viterbi, source, target, 1 << axis, row, innerOf(axis), chain + site * row);
      source = target;
    }
    observe(site);
    cross(site, true);
  }
}
