import { sharedArray, sum, type Span } from './arrays.ts';
import { UNKNOWN_ALLELE, type Panel } from './panel.ts';

/** The sites of a {@link PanelBlock}: one for each bit of a word. */
export const BLOCK_SITES = 32;

/** A panel at 32 consecutive sites, with its equal haplotypes merged. */
export interface PanelBlock {
  /** The distinct haplotypes. Bit `i` is set for ALT at the block's site `i`. */
  readonly words: Uint32Array;
  /** Beside each word, the sites at which its allele is not known, if any word has one. */
  readonly unknown?: Uint32Array;
  /** `[haplotype]`: the index of its word. */
  readonly indices: Uint8Array | Uint16Array | Uint32Array;
}

/** A {@link Panel} in about a quarter of a bit for each allele. {@link blocksOf} opens it. */
export interface CompactPanel extends Omit<Panel, 'alleles'> {
  /** The window's site `s` is bit `(firstBit + s) % 32` of block `(firstBit + s) >> 5`. Other bits mean nothing. */
  readonly firstBit: number;
  /** The blocks, each as {@link packBlock} gives it. */
  readonly data: Uint32Array;
}

const HEAD_WORDS = 2;

const indexType = (distinct: number) =>
  distinct <= 2 ** 8 ? Uint8Array : distinct <= 2 ** 16 ? Uint16Array : Uint32Array;

const packedLength = (distinct: number, hasUnknown: number, haplotypes: number) =>
  HEAD_WORDS +
  distinct * (1 + hasUnknown) +
  Math.ceil((haplotypes * indexType(distinct).BYTES_PER_ELEMENT) / 4);

/** The block at the start of `data`, in the same memory. */
function blockAt(data: Uint32Array, haplotypes: number): PanelBlock {
  const [distinct, hasUnknown] = data;
  const end = HEAD_WORDS + distinct * (1 + hasUnknown);
  return {
    words: data.subarray(HEAD_WORDS, HEAD_WORDS + distinct),
    unknown: hasUnknown ? data.subarray(HEAD_WORDS + distinct, end) : undefined,
    indices: new (indexType(distinct))(data.buffer as ArrayBuffer, data.byteOffset + 4 * end, haplotypes),
  };
}

/** Where each block of `data` starts, and lastly where they end. */
export function blockOffsets(data: Uint32Array, haplotypes: number): number[] {
  const offsets = [0];
  for (let at = 0; at < data.length;) offsets.push((at += packedLength(data[at], data[at + 1], haplotypes)));
  return offsets;
}

/** The blocks of a panel, without a copy. */
export function blocksOf(data: Uint32Array, haplotypes: number): PanelBlock[] {
  return blockOffsets(data, haplotypes)
    .slice(0, -1)
    .map((at) => blockAt(data.subarray(at), haplotypes));
}

/** Room for {@link packBlock}, which a thread keeps. */
let room = { slots: new Int32Array(0), indices: new Uint32Array(0) };

/**
 * One block, from each haplotype's ALT bits and those that are not known: the number of distinct words, 1 if there
 * are `unknown`, and then the arrays of a {@link PanelBlock}, in the narrowest type and padded to 32 bits.
 */
export function packBlock(words: Uint32Array, unknown?: Uint32Array): Uint32Array {
  if (room.indices.length < words.length) {
    const slots = new Int32Array(4 << (31 - Math.clz32(words.length)));
    room = { slots, indices: new Uint32Array(words.length) };
  }
  const { slots, indices } = room;
  const shift = Math.clz32(slots.length) + 1;
  const firsts: number[] = [];
  const used: number[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const gaps = unknown ? unknown[i] : 0;
    let slot = Math.imul(word ^ Math.imul(gaps, 31), 0x9e3779b1) >>> shift;
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const first = firsts[slots[slot] - 1];
      if (words[first] === word && (!unknown || unknown[first] === gaps)) break;
    }
    if (slots[slot] === 0) {
      slots[slot] = firsts.push(i);
      used.push(slot);
    }
    indices[i] = slots[slot] - 1;
  }
  for (const slot of used) slots[slot] = 0;

  const hasUnknown = Number(firsts.some((first) => unknown?.[first]));
  const packed = new Uint32Array(packedLength(firsts.length, hasUnknown, words.length));
  packed.set([firsts.length, hasUnknown]);
  const block = blockAt(packed, words.length);
  block.words.set(firsts.map((first) => words[first]));
  block.unknown?.set(firsts.map((first) => unknown?.[first] ?? 0));
  block.indices.set(indices.subarray(0, words.length));
  return packed;
}

/** Packed blocks as one array that threads share. */
export function joinBlocks(parts: readonly Uint32Array[]): Uint32Array {
  const data = sharedArray(Uint32Array, sum(parts.map(({ length }) => length)));
  parts.reduce((at, part) => (data.set(part, at), at + part.length), 0);
  return data;
}

/** The compact form of a panel. */
export function compactPanel({ name, haplotypeSamples, alleles }: Panel): CompactPanel {
  const { length } = haplotypeSamples;
  const parts: Uint32Array[] = [];
  for (let at = 0; at < alleles.length;) {
    const [words, unknown] = [new Uint32Array(length), new Uint32Array(length)];
    for (let bit = 0; bit < BLOCK_SITES && at < alleles.length; bit++) {
      for (let i = 0; i < length; i++, at++) {
        if (alleles[at] === UNKNOWN_ALLELE) unknown[i] |= 1 << bit;
        else words[i] |= alleles[at] << bit;
      }
    }
    parts.push(packBlock(words, unknown));
  }
  return { name, haplotypeSamples, firstBit: 0, data: joinBlocks(parts) };
}

/** A window's panels in compact form, in whichever form it has them. */
export const compactPanelsOf = (window: {
  readonly panels: readonly Panel[];
  readonly compactPanels?: readonly CompactPanel[];
}): readonly CompactPanel[] => window.compactPanels ?? window.panels.map(compactPanel);

/** The panel at the sites of `span`, in the same memory. */
export function sliceCompactPanel(panel: CompactPanel, span: Span): CompactPanel {
  const offsets = blockOffsets(panel.data, panel.haplotypeSamples.length);
  const [from, to] = [panel.firstBit + span.from, panel.firstBit + span.to];
  return {
    ...panel,
    firstBit: from % BLOCK_SITES,
    data: panel.data.subarray(offsets[Math.floor(from / BLOCK_SITES)], offsets[Math.ceil(to / BLOCK_SITES)]),
  };
}
