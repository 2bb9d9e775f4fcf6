// What src/hmm/layout.ts writes into memory.

/** The bytes of a {@link State} and of a {@link Subfamily}. */
export const STATE: usize = 28;
const SUBFAMILY: usize = 36;

@unmanaged
export class State {
  maternal!: usize;
  paternal!: usize;
  /** Byte offsets into a site's `altPairs`: of each haplotype, and of the pair. */
  maternalMoment!: usize;
  paternalMoment!: usize;
  pairMoment!: usize;
  start!: f32;
  inverseStart!: f32;
}

@unmanaged
export class Subfamily {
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
export let subfamilyCount: usize = 0;
/** The bytes of a row of all offspring. */
export let width: usize = 0;
/** Two rows of all offspring, for sums in passing. */
export let spare: usize = 0;
/** Two areas that each hold any subfamily's states and sums. */
export let front: usize = 0;
export let back: usize = 0;

export function configure(
  subfamilies: usize,
  count: usize,
  rowBytes: usize,
  rows: usize,
  a: usize,
  b: usize,
): void {
  table = subfamilies;
  subfamilyCount = count;
  width = rowBytes;
  spare = rows;
  front = a;
  back = b;
}

export function subfamilyAt(index: usize): Subfamily {
  return changetype<Subfamily>(table + index * SUBFAMILY);
}

export function stateAt(subfamily: Subfamily, index: usize): State {
  return changetype<State>(subfamily.states + index * STATE);
}

/** The row of one state in a message. */
export function rowOf(message: usize, subfamily: Subfamily, state: usize): usize {
  return message + subfamily.offset + state * subfamily.row;
}
