// A few hundred states stand for a whole panel, as each may be one haplotype after another (Browning et al. 2018).
import { panelBlocks, type Reference } from '../panel/reference.ts';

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

/** Fills `[block][state]` with the states' alleles. Rows are padded with copies of the first. */
export function gatherWords(reference: Reference, { first, splices }: Mosaics, out: Uint32Array): void {
  const { rows } = reference;
  const blocks = panelBlocks(reference);
  const starts = new Int32Array(first.length).map((_, state) => first[state] * blocks.length);
  const width = out.length / blocks.length;
  for (let block = 0, next = 0, at = 0; block < blocks.length; block++, at += width) {
    for (; next < splices.length && splices[next].block === block; next++)
      starts[splices[next].state] = splices[next].haplotype * blocks.length;
    const { words } = blocks[block];
    for (let state = 0; state < starts.length; state++) out[at + state] = words[rows[starts[state] + block]];
    for (let state = starts.length; state < width; state++) out[at + state] = out[at];
  }
}
