import { blocksOf, joinBlocks, packBlock, sum, type CompactPanel, type PanelBlock } from 'weft/plugin-kit';

/** Some panels as one, with every allele known. */
export interface Pooled {
  readonly haplotypeCount: number;
  readonly firstBit: number;
  readonly data: Uint32Array;
  /** By bit: the haplotypes with ALT; -1 if none was known. */
  readonly altCounts: Int32Array;
}

/** Calls `visit` with each set bit of a word. */
export function forEachBit(word: number, visit: (bit: number) => void): void {
  for (let rest = word; rest !== 0; rest &= rest - 1) visit(31 - Math.clz32(rest & -rest));
}

/** Adds a block's ALT alleles and its unknown ones to the counts of its sites, which begin at `first`. */
function countAlleles(
  { words, unknown, indices }: PanelBlock,
  first: number,
  alts: Int32Array,
  gaps: Int32Array,
) {
  const sizes = new Uint32Array(words.length);
  for (let i = 0; i < indices.length; i++) sizes[indices[i]]++;
  sizes.forEach((size, word) => {
    forEachBit(words[word], (bit) => (alts[first + bit] += size));
    forEachBit(unknown?.[word] ?? 0, (bit) => (gaps[first + bit] += size));
  });
}

/**
 * Gives each unknown allele that of a neighbour in the order of the positional Burrows-Wheeler transform, which is the known
 * haplotype with the longest match before it, give or take a side. `order` is then sorted by this block's common sites too.
 */
function fillUnknown(
  words: Uint32Array,
  unknown: Uint32Array,
  order: Uint32Array,
  isCommon: (bit: number) => boolean,
) {
  const missing = unknown.reduce((all, own) => all | own, 0);
  const later = new Uint32Array(order.length);
  for (let bit = 0; bit < 32; bit++) {
    const mask = 1 << bit;
    if (missing & mask) {
      // A rare allele would be handed to a whole run of neighbours.
      const isCopied = isCommon(bit);
      const known = order.filter((haplotype) => !(unknown[haplotype] & mask));
      const alts = known.reduce((count, haplotype) => count + Number((words[haplotype] & mask) !== 0), 0);
      let allele = isCopied ? words[known[0]] & mask : 2 * alts > known.length ? mask : 0;
      for (const haplotype of order) {
        if (unknown[haplotype] & mask) words[haplotype] |= allele;
        else if (isCopied) allele = words[haplotype] & mask;
      }
    }
    if (!isCommon(bit)) continue;
    let [refs, alts] = [0, 0];
    for (const haplotype of order) {
      if (words[haplotype] & mask) later[alts++] = haplotype;
      else order[refs++] = haplotype;
    }
    order.set(later.subarray(0, alts), refs);
  }
}

const COMMON = 0.02;

/** One whole panel is taken as it is, in the same memory. */
export function poolPanels(panels: readonly CompactPanel[]): Pooled {
  const parts = panels.map(({ data, haplotypeSamples }) => blocksOf(data, haplotypeSamples.length));
  const haplotypeCount = sum(panels.map(({ haplotypeSamples }) => haplotypeSamples.length));
  const [{ firstBit, data }] = panels;
  const [altCounts, gaps] = [0, 1].map(() => new Int32Array(32 * parts[0].length));
  for (const blocks of parts)
    blocks.forEach((block, index) => countAlleles(block, 32 * index, altCounts, gaps));
  const isPatchy = gaps.some((count) => count > 0 && count < haplotypeCount);
  const marked = (counts: Int32Array) =>
    counts.map((count, bit) => (gaps[bit] === haplotypeCount ? -1 : count));
  if (panels.length === 1 && !isPatchy)
    return { haplotypeCount, firstBit, data, altCounts: marked(altCounts) };

  const order = Uint32Array.from({ length: haplotypeCount }, (_, i) => i);
  const [words, unknown] = [0, 1].map(() => new Uint32Array(haplotypeCount));
  const packed = parts[0].map((_, index) => {
    let at = 0;
    for (const block of parts.map((blocks) => blocks[index])) {
      for (const word of block.indices) {
        words[at] = block.words[word];
        unknown[at++] = block.unknown?.[word] ?? 0;
      }
    }
    const isCommon = (bit: number) => {
      const frequency = altCounts[32 * index + bit] / (haplotypeCount - gaps[32 * index + bit]);
      return Math.min(frequency, 1 - frequency) >= COMMON;
    };
    if (isPatchy) fillUnknown(words, unknown, order, isCommon);
    return packBlock(words);
  });
  const pooled = joinBlocks(packed);
  const filled = new Int32Array(altCounts.length);
  blocksOf(pooled, haplotypeCount).forEach((block, index) => countAlleles(block, 32 * index, filled, gaps));
  return { haplotypeCount, firstBit, data: pooled, altCounts: marked(filled) };
}
