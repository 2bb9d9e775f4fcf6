// FISH's backward pass: pairs of paths, drawn from the messages of a forward filter.
import { drawAmong, drawClasses, DRAWN } from './labels';
import { at, Trellis } from './layout';
import { uniform } from './random';
import { noteSpan } from './weights';

/** By lane: the state at the step ahead; its class at this one; and the weight of staying in it. */
const STATES = memory.data(16, 16);
const CLASSES = memory.data(16, 16);
const STAYS = memory.data(16, 16);

function isSpliced(trellis: Trellis, edge: usize, state: usize): bool {
  for (let i = at(trellis.spliceStarts, edge); i < at(trellis.spliceStarts, edge + 1); i++)
    if (at(trellis.splices, i) == state) return true;
  return false;
}

/** The place of a state among a step's members, eight at a time. */
function placeOf(members: usize, state: usize): usize {
  let place: usize = 0;
  let found = 0;
  for (; found == 0; place += 8)
    found = i16x8.bitmask(i16x8.eq(v128.load(members + 2 * place), i16x8.splat(i16(state))));
  return place - 8 + ctz(found);
}

/** Draws a pair of paths for each chain, and leaves them as the weights. */
export function drawPaths(trellis: Trellis): void {
  const sums = trellis.room(2);
  memory.fill(STATES, 0, 16);
  for (let step = trellis.stepCount; step-- > 0;) {
    const members = trellis.membersAt(step);
    const messages = trellis.messagesAt(step);
    const masses = trellis.emissionsAt(step);
    const jump = load<f32>(trellis.switches + 4 * (step + 1));
    for (let index: usize = 0; index < trellis.classCount(step); index++) {
      v128.store(sums + 32 * index, f32x4.mul(v128.load(masses + 16 * index), f32x4.splat(jump)));
      v128.store(sums + 32 * index, f32x4.splat(0), 16);
    }
    for (let lane: usize = 0; lane < 16; lane += 4) {
      const state: usize = load<u32>(STATES + lane);
      const place = placeOf(members, state);
      let index: usize = 0;
      while (trellis.classEnd(step, index) <= place) index++;
      const stay: f32 = isSpliced(trellis, step + 1, state)
        ? 0
        : (1 - jump) * f32(trellis.stateCount) * load<f32>(messages + 16 * place);
      store<f32>(sums + 32 * index + lane, load<f32>(sums + 32 * index + lane) + stay);
      store<u32>(CLASSES + lane, index);
      store<f32>(STAYS + lane, stay);
    }
    drawClasses(trellis, step, sums);
    memory.fill(trellis.weights + 64 * step, 0, 64);
    for (let lane: usize = 0; lane < 16; lane += 4) {
      const index: usize = load<u32>(DRAWN + lane);
      const stays =
        index == load<u32>(CLASSES + lane) &&
        uniform() * load<f32>(sums + 32 * index + lane) < load<f32>(STAYS + lane);
      if (!stays) {
        const from: usize = index == 0 ? 0 : trellis.classEnd(step, index - 1);
        const size = trellis.classEnd(step, index) - from;
        const place = from + drawAmong(messages + 16 * from, size, load<f32>(masses + 16 * index));
        store<u32>(STATES + lane, load<u16>(members + 2 * place));
      }
      store<u16>(trellis.weightStates + 8 * step + lane / 2, load<u32>(STATES + lane));
      store<f32>(trellis.weights + 64 * step + 5 * lane, 1);
    }
    noteSpan(trellis, step, 4 * step, 4 * step + 4);
  }
}
