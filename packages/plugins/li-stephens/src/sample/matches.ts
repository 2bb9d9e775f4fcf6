// An allele that no copy explains arose since the haplotype parted from its nearest relative in the panel. The longer ago
// that was, the shorter their match, and the likelier the allele.
import { centimorgansAt, type Reference } from '../panel/reference.ts';
import type { Sampler } from './kernel.ts';

/** On the development panels the shorter match had the allele 56 times in 100, and this makes the confidence say so. */
const TRUST = 0.4;
const LEAST_CENTIMORGANS = 1e-3;

/** For each of `sites`, from -1 to 1: how much likelier its ALT is on the first haplotype than on the second. */
export function ageTilts(
  reference: Reference,
  sampler: Sampler,
  probabilities: Float32Array,
  altFirst: Float32Array,
  sites: readonly number[],
): Map<number, number> {
  if (sites.length === 0) return new Map();
  const { firstBit, centimorgans, altCounts, haplotypeCount } = reference;
  const { words, width } = sampler.words;
  const blocks = words.length / width;
  const [first, second, compared] = [0, 1, 2].map(() => new Uint32Array(blocks));
  for (let site = 0, bit = firstBit; site < centimorgans.length; site++, bit++) {
    const [het, alt] = [probabilities[3 * site + 1] > 0.5, probabilities[3 * site + 2] > 0.5];
    if (alt || (het && altFirst[site] > 0.5)) first[bit >> 5] |= 1 << bit;
    if (alt || (het && altFirst[site] <= 0.5)) second[bit >> 5] |= 1 << bit;
    if (het || Math.min(altCounts[bit], haplotypeCount - altCounts[bit]) > 1) compared[bit >> 5] |= 1 << bit;
  }
  for (const site of sites) compared[(firstBit + site) >> 5] &= ~(1 << (firstBit + site));

  function longestMatch(haplotype: Uint32Array, bit: number): number {
    const below = ~(-1 << bit);
    let longest = 0;
    for (let state = 0; state < width; state++) {
      const clashes = (block: number) => (words[block * width + state] ^ haplotype[block]) & compared[block];
      let [left, right] = [bit >> 5, bit >> 5];
      let [onLeft, onRight] = [clashes(left) & below, clashes(right) & ~below];
      while (onLeft === 0 && left > 0) onLeft = clashes(--left);
      while (onRight === 0 && right + 1 < blocks) onRight = clashes(++right);
      const from = 32 * left + 31 - Math.clz32(onLeft);
      const to = 32 * right + (onRight === 0 ? 32 : 31 - Math.clz32(onRight & -onRight));
      longest = Math.max(longest, centimorgansAt(reference, to) - centimorgansAt(reference, from));
    }
    return longest;
  }
  return new Map(
    sites.map((site) => {
      const bit = firstBit + site;
      const [older, other] = [first, second].map((own) => 1 / (LEAST_CENTIMORGANS + longestMatch(own, bit)));
      const isAltNew = 2 * altCounts[bit] <= haplotypeCount;
      return [site, ((isAltNew ? TRUST : -TRUST) * (older - other)) / (older + other)];
    }),
  );
}
