// Of a step's posterior over states, only the few that matter are kept.
import { Trellis } from './layout';

/** A state is kept if some haplotype gives it this share of an even spread. */
const LEAST_SHARE: f32 = 0.1;

/** Keeps those of `posterior`, a vector for each member, that count, from entry `from` on. It gives the next free entry. */
export function keepWeights(
  trellis: Trellis,
  step: usize,
  posterior: usize,
  total: v128,
  from: usize,
): usize {
  const members = trellis.membersAt(step);
  const states = trellis.weightStates;
  const weights = trellis.weights;
  const count = trellis.stateCount;
  const least = f32x4.mul(total, f32x4.splat(LEAST_SHARE / f32(count)));
  let to = from;
  for (let i: usize = 0; i < count; i++) {
    const weight = v128.load(posterior + 16 * i);
    v128.store(weights + 16 * to, weight);
    store<u16>(states + 2 * to, load<u16>(members + 2 * i));
    to += usize(v128.any_true(f32x4.gt(weight, least)));
  }
  let kept = f32x4.splat(0);
  for (let i = from; i < to; i++) kept = f32x4.add(kept, v128.load(weights + 16 * i));
  const scale = f32x4.div(f32x4.splat(1), kept);
  // Less would show in no genotype, and might become a denormal.
  for (let i = from; i < to; i++) {
    const weight = v128.load(weights + 16 * i);
    v128.store(
      weights + 16 * i,
      f32x4.mul(v128.and(weight, f32x4.gt(weight, f32x4.mul(least, f32x4.splat(1e-4)))), scale),
    );
  }
  noteSpan(trellis, step, from, to);
  return to;
}

export function noteSpan(trellis: Trellis, step: usize, from: usize, to: usize): void {
  store<u32>(trellis.weightSpans + 8 * step, from);
  store<u32>(trellis.weightSpans + 8 * step, to, 4);
}
