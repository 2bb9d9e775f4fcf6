// The weights of the last sweep again, by the chain in which a state also has an age. Here the lanes are the four ages.
import { fill, Trellis } from './layout';
import { applyEmission, cutSplices } from './sweep';
import { keepWeights } from './weights';

/** By edge: the chance at each age to stay, and then `[from][to]` that of a switch. */
const TRANSITION_BYTES: usize = 80;

function across(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** Walks one haplotype's chain. Forwards, it leaves `table` filtered; backwards, it writes its `lane` of `posteriors`. */
function walk(
  trellis: Trellis,
  transitions: usize,
  lane: usize,
  isBackward: bool,
  table: usize,
  posteriors: usize,
): void {
  const count = trellis.stateCount;
  const filtered = trellis.room(0);
  const predicted = trellis.room(1);
  const masses = trellis.room(2);
  // The first edge is a certain switch, so any of its rows is the prior of the ages.
  const perPrior = f32x4.div(f32x4.splat(1), v128.load(transitions, 16));
  let total = f32x4.splat(1);
  fill(filtered, count, 0);
  for (let walked: usize = 0; walked < trellis.stepCount; walked++) {
    const step = isBackward ? trellis.stepCount - 1 - walked : walked;
    const edge = step + usize(isBackward);
    const transition = transitions + TRANSITION_BYTES * edge;
    const members = trellis.membersAt(step);
    const scale = f32x4.splat(1 / across(total));
    const stay = f32x4.mul(f32x4.mul(v128.load(transition), scale), f32x4.splat(f32(count)));
    let jump = f32x4.splat(0);
    v128.store(masses, f32x4.mul(total, scale));
    for (let age: usize = 0; age < 4; age++)
      jump = f32x4.add(
        jump,
        f32x4.mul(v128.load32_splat(masses + 4 * age), v128.load(transition + 16 * age, 16)),
      );
    cutSplices(trellis, edge, filtered);
    total = f32x4.splat(0);
    for (let index: usize = 0, from: usize = 0; index < trellis.classCount(step); index++) {
      const emission = v128.load32_splat(trellis.emissionsAt(step) + 16 * index + lane);
      const to = trellis.classEnd(step, index);
      for (let i = from; i < to; i++) {
        const message = f32x4.add(
          f32x4.mul(v128.load(filtered + 16 * usize(load<u16>(members + 2 * i))), stay),
          jump,
        );
        const joint = f32x4.mul(message, emission);
        const entry: usize = 16 * (step * count + i);
        v128.store(predicted + 16 * i, message);
        total = f32x4.add(total, joint);
        if (isBackward)
          store<f32>(
            posteriors + entry + lane,
            across(f32x4.mul(f32x4.mul(message, perPrior), v128.load(table + entry))),
          );
        else v128.store(table + entry, joint);
      }
      applyEmission(members, predicted, from, to, emission, filtered);
      from = to;
    }
  }
}

/** `table` and `posteriors` each have room for a vector for every step and state. */
export function weighByAge(trellis: Trellis, transitions: usize, table: usize, posteriors: usize): void {
  for (let lane: usize = 0; lane < 16; lane += 4) {
    walk(trellis, transitions, lane, false, table, posteriors);
    walk(trellis, transitions, lane, true, table, posteriors);
  }
  for (let step: usize = 0, entries: usize = 0; step < trellis.stepCount; step++) {
    const posterior = posteriors + 16 * step * trellis.stateCount;
    let total = f32x4.splat(0);
    for (let i: usize = 0; i < trellis.stateCount; i++)
      total = f32x4.add(total, v128.load(posterior + 16 * i));
    entries = keepWeights(trellis, step, posterior, total, entries);
  }
}
