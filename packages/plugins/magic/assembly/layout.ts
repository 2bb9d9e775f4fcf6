// What src/hmm/layout.ts writes into memory.

/** The bytes of a {@link State} and of a {@link Brood}. */
export const STATE: usize = 28;
const BROOD: usize = 36;

@unmanaged
export class State {
  maternal!: usize;
  paternal!: usize;
  /** Byte offsets into a site's founder moments: of each label, and of the pair. */
  maternalMoment!: usize;
  paternalMoment!: usize;
  pairMoment!: usize;
  start!: f32;
  inverseStart!: f32;
}

@unmanaged
export class Brood {
  /** Where its offspring start in a row of all offspring, in bytes. */
  lanes!: usize;
  /** The bytes of one of its own rows. */
  row!: usize;
  /** Where its rows start in a message, which has a row for each state. */
  offset!: usize;
  stateCount!: usize;
  states!: usize;
  sumCount!: usize;
  /** The sums, then the states, of I + Q / rate: for each a count of terms, then `[row, weight]` pairs. */
  program!: usize;
  /** No state is left faster than this. */
  rate!: f32;
  offspring!: i32;
}

let table: usize = 0;
export let broodCount: usize = 0;
/** The bytes of a row of all offspring. */
export let width: usize = 0;
/** Two rows of all offspring, for sums in passing. */
export let spare: usize = 0;
/** Two areas that each hold any brood's states and sums. */
export let front: usize = 0;
export let back: usize = 0;

export function configure(
  broods: usize,
  count: usize,
  rowBytes: usize,
  rows: usize,
  a: usize,
  b: usize,
): void {
  table = broods;
  broodCount = count;
  width = rowBytes;
  spare = rows;
  front = a;
  back = b;
}

export function broodAt(index: usize): Brood {
  return changetype<Brood>(table + index * BROOD);
}

export function stateAt(brood: Brood, index: usize): State {
  return changetype<State>(brood.states + index * STATE);
}

/** The row of one state in a message. */
export function rowOf(message: usize, brood: Brood, state: usize): usize {
  return message + brood.offset + state * brood.row;
}
