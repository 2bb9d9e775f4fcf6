// Moves messages along the chromosome. The chain is reversible, so one operator serves both directions.
import { back, Subfamily, subfamilyAt, subfamilyCount, front, rowOf, spare, stateAt, width } from './layout';
import { addProduct, addRow, clearRow, scaleRow, sumOfLogs, VECTOR } from './rows';

/** A longer step is taken in pieces, to keep the series short. */
const MOST_JUMPS: f32 = 4;
const LEAST: f32 = 1e-30;

/** Adds the combination at `program` of the rows at `source` to `target`, and gives the next one's address. */
function addCombination(target: usize, program: usize, source: usize, weight: f32, row: usize): usize {
  const end = program + 4 + 8 * load<u32>(program);
  for (let term = program + 4; term < end; term += 8) {
    addRow(target, source + load<usize>(term) * row, weight * load<f32>(term, 4), row);
  }
  return end;
}

/** `target = keep * base + weight * (I + Q / rate) source`. `source` must have room for the sums. */
function jump(subfamily: Subfamily, target: usize, base: usize, keep: f32, source: usize, weight: f32): void {
  const row = subfamily.row;
  let program = subfamily.program;
  for (let k: usize = 0; k < subfamily.sumCount; k++) {
    const sum = source + (subfamily.stateCount + k) * row;
    clearRow(sum, row);
    program = addCombination(sum, program, source, 1, row);
  }
  scaleRow(target, base, keep, subfamily.stateCount * row);
  for (let s: usize = 0; s < subfamily.stateCount; s++) {
    program = addCombination(target + s * row, program, source, weight, row);
  }
}

/** Uniformisation: the Poisson mixture of 0, 1, 2... jumps, summed by Horner's rule. No term is negative. */
function advanceSubfamily(subfamily: Subfamily, rows: usize, jumps: f32, tolerance: f32): void {
  let terms = 1;
  for (let next = (jumps * jumps) / 2; next > tolerance; next *= jumps / f32(terms + 1)) terms++;
  const none = Mathf.exp(-jumps);
  let source = front;
  scaleRow(source, rows, none, subfamily.stateCount * subfamily.row);
  for (let k = terms; k > 0; k--) {
    const target = k == 1 ? rows : source == front ? back : front;
    jump(subfamily, target, rows, none, source, jumps / f32(k));
    source = target;
  }
}

/** `message = exp(Q morgans) message`, leaving out terms below `tolerance`. */
export function advance(message: usize, morgans: f32, tolerance: f32): void {
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    const jumps = subfamily.rate * morgans;
    const pieces = i32(Mathf.ceil(jumps / MOST_JUMPS));
    for (let i = 0; i < pieces; i++)
      advanceSubfamily(subfamily, message + subfamily.offset, jumps / f32(pieces), tolerance);
  }
}

/** Sets a message to the stationary distribution. */
export function begin(message: usize): void {
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    for (let s: usize = 0; s < subfamily.stateCount; s++) {
      const start = f32x4.splat(stateAt(subfamily, s).start);
      const row = rowOf(message, subfamily, s);
      for (let i: usize = 0; i < subfamily.row; i += VECTOR) v128.store(row + i, start);
    }
  }
}

/** Each offspring's likelihood, up to a factor, when the data on its two sides meet here. */
function meet(subfamily: Subfamily, target: usize, near: usize, far: usize): void {
  clearRow(target, subfamily.row);
  for (let s: usize = 0; s < subfamily.stateCount; s++) {
    addProduct(
      target,
      near + s * subfamily.row,
      rowOf(far, subfamily, s),
      stateAt(subfamily, s).inverseStart,
      subfamily.row,
    );
  }
}

/**
 * The derivative of one subfamily's log-likelihood by the distance between `near` and `far`, per Morgan.
 * No offspring adds more than `most`.
 */
export function slope(index: usize, near: usize, far: usize, most: f32): f64 {
  const subfamily = subfamilyAt(index);
  scaleRow(front, near + subfamily.offset, 1, subfamily.stateCount * subfamily.row);
  jump(subfamily, back, front, 0, front, 1);
  meet(subfamily, spare, front, far);
  meet(subfamily, spare + width, back, far);
  let total: f64 = 0;
  for (let i = 0; i < subfamily.offspring; i++) {
    const ratio = load<f32>(spare + width + 4 * i) / max(LEAST, load<f32>(spare + 4 * i));
    total += min(most, subfamily.rate * (ratio - 1));
  }
  return total;
}

/** The log-likelihood, up to a constant, if each state of `near` were the one that `states` gives. */
export function joinRelabelled(near: usize, far: usize, states: usize): f64 {
  clearRow(spare, width);
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    for (let s: usize = 0; s < subfamily.stateCount; s++, states += 4) {
      const source = rowOf(near, subfamily, load<u32>(states));
      addProduct(
        spare + subfamily.lanes,
        source,
        rowOf(far, subfamily, s),
        stateAt(subfamily, s).inverseStart,
        subfamily.row,
      );
    }
  }
  return sumOfLogs(spare, LEAST, width);
}

/** Copies a message, taking each state from the one that `states` gives. */
export function relabel(target: usize, message: usize, states: usize): void {
  for (let b: usize = 0; b < subfamilyCount; b++) {
    const subfamily = subfamilyAt(b);
    for (let s: usize = 0; s < subfamily.stateCount; s++, states += 4) {
      scaleRow(rowOf(target, subfamily, s), rowOf(message, subfamily, load<u32>(states)), 1, subfamily.row);
    }
  }
}
