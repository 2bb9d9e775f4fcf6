// A few hundred states stand for a whole panel, as each may be one haplotype after another (Browning et al. 2018).
import type { PanelBlock } from 'weft/plugin-kit';

type Indices = PanelBlock['indices'];

/** From `block` on, a state is this haplotype. */
export interface Splice {
  readonly block: number;
  readonly state: number;
  readonly haplotype: number;
}

export interface Mosaics {
  /** By state: the haplotype that it begins as. */
  readonly first: Uint32Array;
  /** By ascending block. */
  readonly splices: readonly Splice[];
}

const NEVER = -1;

/**
 * Lays the haplotypes that each stretch wants into states, which begin as `fillers`. A new one takes the state that has been
 * unwanted for longest, from halfway through that gap. Those that come last in a stretch's list are left out if all are taken.
 * `stateOf` has -1 for each haplotype of the panel, and is left so.
 */
export function layMosaics(
  wanted: readonly (readonly number[])[],
  stretchStarts: Uint32Array,
  fillers: Uint32Array,
  stateOf: Int32Array,
): Mosaics {
  const count = fillers.length;
  const [first, current] = [fillers.slice(), fillers.slice()];
  const lastWanted = new Int32Array(count).fill(NEVER);
  // A ring of the states, from the longest unwanted on. `count` is its head.
  const after = Int32Array.from({ length: count + 1 }, (_, i) => (i + 1) % (count + 1));
  const before = after.map((_, i) => (i + count) % (count + 1));
  const splices: Splice[] = [];
  fillers.forEach((haplotype, state) => (stateOf[haplotype] = state));
  wanted.forEach((haplotypes, stretch) => {
    for (const haplotype of haplotypes) {
      let state = stateOf[haplotype];
      if (state < 0) {
        state = after[count];
        if (lastWanted[state] === stretch) break;
        if (lastWanted[state] === NEVER) first[state] = haplotype;
        else splices.push({ block: stretchStarts[(lastWanted[state] + stretch + 1) >> 1], state, haplotype });
        stateOf[current[state]] = -1;
        stateOf[(current[state] = haplotype)] = state;
      }
      lastWanted[state] = stretch;
      after[before[state]] = after[state];
      before[after[state]] = before[state];
      after[(before[state] = before[count])] = state;
      before[(after[state] = count)] = state;
    }
  });
  for (const haplotype of current) stateOf[haplotype] = -1;
  return { first, splices: splices.sort((a, b) => a.block - b.block) };
}

/** Fills `[state][block]` with each state's indices among the blocks' words, from the panel's `rows`. */
export function gatherRows(rows: Indices, { first, splices }: Mosaics, out: Indices): void {
  const blocks = out.length / first.length;
  const ends = new Uint32Array(first.length).fill(blocks);
  function copy(state: number, haplotype: number, from: number): void {
    out.set(
      rows.subarray(haplotype * blocks + from, haplotype * blocks + ends[state]),
      state * blocks + from,
    );
    ends[state] = from;
  }
  for (const { block, state, haplotype } of splices.toReversed()) copy(state, haplotype, block);
  first.forEach((haplotype, state) => copy(state, haplotype, 0));
}
