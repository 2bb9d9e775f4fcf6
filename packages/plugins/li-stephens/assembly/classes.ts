// States that are equal at the sites of a step's evidence are merged into classes, which loses nothing (Zhang et al. 2014).
import { at, LEAST_LIKELIHOOD, Trellis } from './layout';

/** Keys are renumbered before they reach this. It is twice the most states. */
const MOST_KEYS: usize = 8192;
/** By key: its class from 1, or 0. It is all zeros between uses. */
const CLASS_OF_KEY = memory.data(2 * 8192, 16);

function findVarying(trellis: Trellis): void {
  for (let block: usize = 0; block < trellis.blockCount; block++) {
    const words = trellis.wordsAt(block);
    const first = v128.load32_splat(words);
    let found = i32x4.splat(0);
    for (let k: usize = 0; k < 4 * trellis.width; k += 16)
      found = v128.or(found, v128.xor(first, v128.load(words + k)));
    found = v128.or(found, v128.shuffle<i32>(found, found, 2, 3, 0, 1));
    store<i32>(trellis.varying + 4 * block, i32x4.extract_lane(found, 0) | i32x4.extract_lane(found, 1));
  }
}

function varies(trellis: Trellis, observation: usize): bool {
  const bit = at(trellis.bits, observation);
  return ((at(trellis.varying, bit >> 5) >> (bit & 31)) & 1) != 0;
}

function unitVaries(trellis: Trellis, unit: usize): bool {
  for (let i = at(trellis.unitObservations, unit); i < at(trellis.unitObservations, unit + 1); i++)
    if (varies(trellis, i)) return true;
  return false;
}

/** Appends each state's allele at a site to its key. */
function extendKeys(trellis: Trellis, keys: usize, bit: usize): void {
  const words = trellis.wordsAt(bit >> 5);
  for (let k: usize = 0; k < 4 * trellis.width; k += 16) {
    const allele = v128.and(i32x4.shr_u(v128.load(words + k), i32(bit & 31)), i32x4.splat(1));
    v128.store(keys + k, v128.or(i32x4.shl(v128.load(keys + k), 1), allele));
  }
}

/** Replaces the keys by numbers from 0, and gives how many there are. */
function renumber(trellis: Trellis, keys: usize): usize {
  const seen = trellis.room(1);
  let count: usize = 0;
  for (let k: usize = 0; k < trellis.stateCount; k++) {
    const entry = CLASS_OF_KEY + 2 * at(keys, k);
    if (load<u16>(entry) == 0) {
      store<u32>(seen + 4 * count++, entry);
      store<u16>(entry, count);
    }
    store<u32>(keys + 4 * k, load<u16>(entry) - 1);
  }
  for (let i: usize = 0; i < count; i++) store<u16>(at(seen, i), 0);
  return count;
}

function sortMembers(trellis: Trellis, step: usize, keys: usize, classes: usize): void {
  const ends = trellis.classEnds + 2 * trellis.firstClass(step);
  const members = trellis.membersAt(step);
  const sizes = trellis.room(1);
  memory.fill(sizes, 0, 4 * classes);
  for (let k: usize = 0; k < trellis.stateCount; k++) {
    const size = sizes + 4 * at(keys, k);
    store<u32>(size, load<u32>(size) + 1);
  }
  for (let i: usize = 0, start: usize = 0; i < classes; start += at(sizes, i++))
    store<u16>(ends + 2 * i, start);
  for (let k: usize = 0; k < trellis.stateCount; k++) {
    const end = ends + 2 * at(keys, k);
    const place: usize = load<u16>(end);
    store<u16>(members + 2 * place, k);
    store<u16>(end, place + 1);
  }
}

/** Finds every step's classes and the room for its tables. It gives the most classes that a step has. */
export function classify(trellis: Trellis): usize {
  findVarying(trellis);
  const keys = trellis.room(0);
  let most: usize = 0;
  for (let step: usize = 0; step < trellis.stepCount; step++) {
    memory.fill(keys, 0, 4 * trellis.width);
    let range: usize = 1;
    let units: usize = 0;
    for (let unit = at(trellis.stepUnits, step); unit < at(trellis.stepUnits, step + 1); unit++) {
      if (!unitVaries(trellis, unit)) continue;
      units++;
      for (let i = at(trellis.unitObservations, unit); i < at(trellis.unitObservations, unit + 1); i++) {
        if (!varies(trellis, i)) continue;
        if (range > MOST_KEYS / 2) range = renumber(trellis, keys);
        extendKeys(trellis, keys, at(trellis.bits, i));
        range *= 2;
      }
    }
    const classes = renumber(trellis, keys);
    sortMembers(trellis, step, keys, classes);
    store<u32>(trellis.classStarts + 4 * (step + 1), trellis.firstClass(step) + classes);
    const bytes: usize = 4 * classes * classes + 8 * units * classes;
    store<u32>(trellis.tableStarts + 4 * (step + 1), at(trellis.tableStarts, step) + bytes);
    most = max(most, classes);
  }
  return most;
}

/** Writes `[class][2]`: a unit's two factors, each scaled so that its greatest is 1. */
function tabulateUnit(trellis: Trellis, step: usize, unit: usize, table: usize): void {
  const classes = trellis.classCount(step);
  // A long read has errors against every state, so the floor is low until the best is known.
  const least = f32x4.splat(1e-30);
  let greatest = least;
  for (let index: usize = 0; index < classes; index++) {
    const state: usize = load<u16>(trellis.membersAt(step) + 2 * (trellis.classEnd(step, index) - 1));
    let product = f32x4.splat(1);
    for (let i = at(trellis.unitObservations, unit); i < at(trellis.unitObservations, unit + 1); i++) {
      if (!varies(trellis, i)) continue;
      const bit = at(trellis.bits, i);
      const allele = (at(trellis.wordsAt(bit >> 5), state) >> (bit & 31)) & 1;
      product = f32x4.pmax(
        f32x4.mul(product, v128.load64_splat(trellis.factors + 16 * i + 8 * allele)),
        least,
      );
    }
    v128.store64_lane(table + 8 * index, product, 0);
    greatest = f32x4.pmax(greatest, product);
  }
  for (let entry = table; entry < table + 8 * classes; entry += 8)
    v128.store64_lane(
      entry,
      f32x4.pmax(f32x4.div(v128.load64_splat(entry), greatest), f32x4.splat(LEAST_LIKELIHOOD)),
      0,
    );
}

/** Fills the tables, once they have their room. `products` has a float64 for each pair of the most classes. */
export function tabulate(trellis: Trellis, products: usize): void {
  for (let step: usize = 0; step < trellis.stepCount; step++) {
    const classes = trellis.classCount(step);
    const pairs = trellis.pairsAt(step);
    const units = pairs + 4 * classes * classes;
    let end = units;
    for (let unit = at(trellis.stepUnits, step); unit < at(trellis.stepUnits, step + 1); unit++) {
      if (!unitVaries(trellis, unit)) continue;
      tabulateUnit(trellis, step, unit, end);
      end += 8 * classes;
    }
    let greatest: f64 = 1e-300;
    for (let a: usize = 0; a < classes; a++) {
      for (let b = a; b < classes; b++) {
        let product: f64 = 1;
        for (let unit = units; unit < end; unit += 8 * classes) {
          const one = load<f32>(unit + 8 * a) * load<f32>(unit + 8 * b, 4);
          product *= one + load<f32>(unit + 8 * a, 4) * load<f32>(unit + 8 * b);
        }
        store<f64>(products + 8 * (a * classes + b), product);
        if (product > greatest) greatest = product;
      }
    }
    const scale = 1 / greatest;
    for (let a: usize = 0; a < classes; a++) {
      for (let b = a; b < classes; b++) {
        const scaled = load<f64>(products + 8 * (a * classes + b)) * scale;
        const likelihood = scaled > LEAST_LIKELIHOOD ? f32(scaled) : LEAST_LIKELIHOOD;
        store<f32>(pairs + 4 * (a * classes + b), likelihood);
        store<f32>(pairs + 4 * (b * classes + a), likelihood);
      }
    }
  }
}
