// The chain is reversible, so one routine walks it either way. It reads the messages that the walk before left, from the
// other side, and leaves its own in their place: each state's probability given the steps behind, with a mean of 1.
import { CROSSED, drawClasses, drawLabels, emitSoftly } from './labels';
import { at, exchanged, fill, Trellis } from './layout';
import { keepWeights } from './weights';

/** The modes of a sweep, as src/sample/kernel.ts names them. */
const FILTER = 0;
const DRAW = 1;

/** A state that goes on as another haplotype cannot be stayed in. `edge` is the number of steps to its left. */
export function cutSplices(trellis: Trellis, edge: usize, filtered: usize): void {
  for (let i = at(trellis.spliceStarts, edge); i < at(trellis.spliceStarts, edge + 1); i++)
    v128.store(filtered + 16 * at(trellis.splices, i), f32x4.splat(0));
}

/** FISH's filter, in which each haplotype takes the other to be a draw from the same marginal. */
function emitMarginally(trellis: Trellis, step: usize, masses: usize): void {
  const classes = trellis.classCount(step);
  for (let a: usize = 0, entry = trellis.pairsAt(step); a < classes; a++) {
    let sum = f32x4.splat(0);
    for (let b: usize = 0; b < classes; b++, entry += 4)
      sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(entry), v128.load(masses + 16 * b)));
    v128.store(trellis.emissionsAt(step) + 16 * a, sum);
  }
}

/** Multiplies the members' `messages` by their emissions into `filtered`, by state. */
export function applyEmission(
  members: usize,
  messages: usize,
  from: usize,
  to: usize,
  emission: v128,
  filtered: usize,
): void {
  const end = messages + 16 * to;
  for (
    let member = members + 2 * from, message = messages + 16 * from;
    message < end;
    member += 2, message += 16
  )
    v128.store(filtered + 16 * usize(load<u16>(member)), f32x4.mul(v128.load(message), emission));
}

/** Turns the messages from `ahead` into each member's posterior, and keeps those that count. */
function weigh(trellis: Trellis, step: usize, filtered: usize, ahead: usize, from: usize): usize {
  const crossed = v128.load(CROSSED);
  const end = ahead + 16 * trellis.stateCount;
  let total = f32x4.splat(0);
  for (let member = trellis.membersAt(step), slot = ahead; slot < end; member += 2, slot += 16) {
    const message = v128.load(slot);
    const posterior = f32x4.mul(
      v128.load(filtered + 16 * usize(load<u16>(member))),
      v128.bitselect(exchanged(message), message, crossed),
    );
    v128.store(slot, posterior);
    total = f32x4.add(total, posterior);
  }
  return keepWeights(trellis, step, ahead, total, from);
}

/**
 * One walk over the steps. Unless it only filters, it redraws each step's labels together with the way in which the
 * haplotypes join those ahead. It gives the log-likelihood of the first lane, but for a constant.
 */
export function sweep(trellis: Trellis, isBackward: bool, mode: i32, weighs: bool): f64 {
  const count = trellis.stateCount;
  const filtered = trellis.room(0);
  const masses = trellis.room(1);
  const sums = trellis.room(2);
  const ahead = trellis.room(4);
  let total = f32x4.splat(f32(count));
  let entries: usize = 0;
  let logLikelihood: f64 = 0;
  let product: f64 = 1;
  fill(filtered, count, 1);
  for (let walked: usize = 0; walked < trellis.stepCount; walked++) {
    const step = isBackward ? trellis.stepCount - 1 - walked : walked;
    const edge = step + usize(isBackward);
    const classes = trellis.classCount(step);
    const members = trellis.membersAt(step);
    const messages = trellis.messagesAt(step);
    const jump = v128.load32_splat(trellis.switches + 4 * edge);
    const stay = f32x4.div(f32x4.mul(f32x4.sub(f32x4.splat(1), jump), f32x4.splat(f32(count))), total);
    cutSplices(trellis, edge, filtered);
    if (weighs) memory.copy(ahead, messages, 16 * count);

    for (let index: usize = 0, member = members, slot = messages; index < classes; index++) {
      let mass = f32x4.splat(0);
      let straight = f32x4.splat(0);
      let crosswise = f32x4.splat(0);
      for (const end = members + 2 * trellis.classEnd(step, index); member < end; member += 2, slot += 16) {
        const predicted = f32x4.add(
          f32x4.mul(v128.load(filtered + 16 * usize(load<u16>(member))), stay),
          jump,
        );
        const message = v128.load(slot);
        v128.store(slot, predicted);
        mass = f32x4.add(mass, predicted);
        straight = f32x4.add(straight, f32x4.mul(predicted, message));
        crosswise = f32x4.add(crosswise, f32x4.mul(predicted, exchanged(message)));
      }
      v128.store(masses + 16 * index, mass);
      v128.store(sums + 32 * index, straight);
      v128.store(sums + 32 * index, crosswise, 16);
    }

    if (mode == FILTER) emitMarginally(trellis, step, masses);
    else {
      drawClasses(trellis, step, sums);
      if (mode == DRAW) drawLabels(trellis, step);
      else emitSoftly(trellis, step, sums);
    }

    total = f32x4.splat(0);
    for (let index: usize = 0, from: usize = 0; index < classes; index++) {
      const emission = v128.load(trellis.emissionsAt(step) + 16 * index);
      const to = trellis.classEnd(step, index);
      total = f32x4.add(total, f32x4.mul(emission, v128.load(masses + 16 * index)));
      applyEmission(members, messages, from, to, emission, filtered);
      from = to;
    }
    if (weighs) entries = weigh(trellis, step, filtered, ahead, entries);
    // Paths are drawn from the filter by the masses of the classes.
    if (mode == FILTER) memory.copy(trellis.emissionsAt(step), masses, 16 * classes);
    product *= f64(f32x4.extract_lane(total, 0)) / f64(count);
    if (product < 1e-200 || product > 1e200) {
      logLikelihood += Math.log(product);
      product = 1;
    }
  }
  return logLikelihood + Math.log(product);
}
