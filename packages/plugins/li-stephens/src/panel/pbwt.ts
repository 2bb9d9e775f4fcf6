// The positional Burrows-Wheeler transform (Durbin 2014), taken a stretch of up to 32 common sites at a time. After each
// stretch the haplotypes stand sorted by their alleles read backwards, so that neighbours share the longest matches.
import {
  blocksOf,
  lowerBound,
  packBlock,
  range,
  sharedArray,
  thinned,
  type PanelBlock,
} from 'weft/plugin-kit';
import { forEachBit } from './pool.ts';

export interface Pbwt {
  /** The first block of each stretch, and then the number of blocks. */
  readonly stretchStarts: Uint32Array;
  /** The bits of the sites that it sorts by, and where each stretch's begin among them. */
  readonly bits: Uint32Array;
  readonly bitStarts: Uint32Array;
  /** `[stretch][rank]`: the haplotype, and its rank after the stretch before. */
  readonly order: Uint32Array;
  readonly earlier: Uint32Array;
  /** Each stretch's distinct keys, ascending, with the first rank of each; and where each stretch's begin. */
  readonly keys: Uint32Array;
  readonly keyRanks: Uint32Array;
  readonly keyStarts: Uint32Array;
  readonly scanned: Scanned;
}

/** The keys of some haplotypes, evenly spread, by which they can be held against a sample's evidence. */
export interface Scanned {
  readonly haplotypes: Uint32Array;
  /** Each stretch's distinct keys, and where they begin. */
  readonly keys: Uint32Array;
  readonly keyStarts: Uint32Array;
  /** `[stretch][haplotype]`: which of those it has. */
  readonly indices: Uint16Array;
}

/** A scan's time grows with this. Of the development panels' 20,000, scanning 8,000 cost an array 0.04 of r² at the rarest sites. */
const MOST_SCANNED = 32_768;

const KEY_BITS = 32;

/** `masks` has the common sites of each block. A stretch also ends where `mustEnd` says so of its first block and the next. */
function cutStretches(masks: Uint32Array, mustEnd: (first: number, next: number) => boolean) {
  const [stretchStarts, bitStarts, bits]: number[][] = [[0], [0], []];
  masks.forEach((mask, block) => {
    const own: number[] = [];
    forEachBit(mask, (bit) => own.push(32 * block + bit));
    const held = bits.length - bitStarts[bitStarts.length - 1];
    if (
      held > 0 &&
      (held + own.length > KEY_BITS || mustEnd(stretchStarts[stretchStarts.length - 1], block))
    ) {
      stretchStarts.push(block);
      bitStarts.push(bits.length);
    }
    bits.push(...own);
  });
  return {
    stretchStarts: Uint32Array.from([...stretchStarts, masks.length]),
    bitStarts: Uint32Array.from([...bitStarts, bits.length]),
    bits: Uint32Array.from(bits),
  };
}

/** Each haplotype's alleles at `bits` as a number, in which the last site counts most. */
function fillKeys(blocks: readonly PanelBlock[], bits: Uint32Array, keys: Uint32Array): void {
  keys.fill(0);
  for (let from = 0, to = 0; from < bits.length; from = to) {
    const { words, indices } = blocks[bits[from] >> 5];
    const parts = new Uint32Array(words.length);
    for (; to < bits.length && bits[to] >> 5 === bits[from] >> 5; to++) {
      for (let word = 0; word < words.length; word++) parts[word] |= ((words[word] >>> bits[to]) & 1) << to;
    }
    for (let i = 0; i < keys.length; i++) keys[i] |= parts[indices[i]];
  }
}

export function buildPbwt(
  blocks: readonly PanelBlock[],
  masks: Uint32Array,
  mustEnd: (first: number, next: number) => boolean,
): Pbwt {
  const count = blocks[0].indices.length;
  const { stretchStarts, bitStarts, bits } = cutStretches(masks, mustEnd);
  const stretches = stretchStarts.length - 1;
  const [order, earlier] = [0, 1].map(() => sharedArray(Uint32Array, stretches * count));
  const [keys, keyRanks, keyStarts]: number[][] = [[], [], [0]];
  const own = new Uint32Array(count);
  const haplotypes = Uint32Array.from(thinned(range(0, count), MOST_SCANNED));
  const scannedIndices = sharedArray(Uint16Array, stretches * haplotypes.length);
  const [scannedKeys, scannedStarts]: number[][] = [[], [0]];
  let before = own.map((_, i) => i);
  for (let stretch = 0, row = 0; stretch < stretches; stretch++, row += count) {
    fillKeys(blocks, bits.subarray(bitStarts[stretch], bitStarts[stretch + 1]), own);
    const [{ words, indices }] = blocksOf(packBlock(own), count);
    const [some] =
      haplotypes.length === count
        ? [{ words, indices }]
        : blocksOf(packBlock(haplotypes.map((i) => own[i])), haplotypes.length);
    scannedIndices.set(some.indices, stretch * haplotypes.length);
    for (const key of some.words) scannedKeys.push(key);
    scannedStarts.push(scannedKeys.length);
    const next = new Uint32Array(words.length);
    for (let i = 0; i < count; i++) next[indices[i]]++;
    let rank = 0;
    for (const word of words.map((_, i) => i).sort((a, b) => words[a] - words[b])) {
      keys.push(words[word]);
      keyRanks.push(rank);
      [next[word], rank] = [rank, rank + next[word]];
    }
    keyStarts.push(keys.length);
    for (let i = 0; i < count; i++) {
      const at = row + next[indices[before[i]]]++;
      order[at] = before[i];
      earlier[at] = i;
    }
    before = order.subarray(row, row + count);
  }
  const [sortedKeys, ranks, starts] = [keys, keyRanks, keyStarts].map((list) => Uint32Array.from(list));
  return {
    stretchStarts,
    bits,
    bitStarts,
    order,
    earlier,
    keys: sortedKeys,
    keyRanks: ranks,
    keyStarts: starts,
    scanned: {
      haplotypes,
      keys: Uint32Array.from(scannedKeys),
      keyStarts: Uint32Array.from(scannedStarts),
      indices: scannedIndices,
    },
  };
}

/** The rank that another haplotype would have after each stretch. Its cost grows only as the logarithm of the panel. */
export function thread(pbwt: Pbwt, hasAlt: (bit: number) => boolean): Uint32Array {
  const { bits, bitStarts, earlier, keys, keyRanks, keyStarts } = pbwt;
  const ranks = new Uint32Array(bitStarts.length - 1);
  const count = earlier.length / ranks.length;
  for (let stretch = 0, rank = 0; stretch < ranks.length; ranks[stretch++] = rank) {
    let key = 0;
    for (let i = bitStarts[stretch]; i < bitStarts[stretch + 1]; i++)
      if (hasAlt(bits[i])) key |= 1 << (i - bitStarts[stretch]);
    key >>>= 0;
    const [first, end] = [keyStarts[stretch], keyStarts[stretch + 1]];
    const at = first + lowerBound(keys.subarray(first, end), key);
    const rankAt = (index: number) => (index < end ? keyRanks[index] : count);
    const equals =
      at < end && keys[at] === key
        ? earlier.subarray(stretch * count + rankAt(at), stretch * count + rankAt(at + 1))
        : [];
    rank = rankAt(at) + lowerBound(equals, rank);
  }
  return ranks;
}
