// Where two samples share both haplotypes, as twins do everywhere and full sibs in a quarter of the genome, each would copy
// the other's phase, whatever it is, and be sure of it. So there they are hidden from each other.
import { NO_CALL, sharedArray, type Span } from 'weft/plugin-kit';
import { centimorgansAt, type Reference } from '../panel/reference.ts';
import type { Hiding } from '../sample/hidden.ts';

/** What a stretch needs: so many shared heterozygotes, less so many for each call that differs; and the length of a usual copy. */
const TWINS = { heterozygotes: 8, perDifference: 10, switches: 1 };

/** `[sample][block][3]`: the bits of the calls with one ALT, of those with two, and of all. */
export function callBits(calls: Int8Array, sites: number, firstBit: number): Int32Array {
  const blocks = Math.ceil((firstBit + sites) / 32);
  const bits = sharedArray(Int32Array, 3 * (calls.length / sites) * blocks);
  for (let cell = 0, row = 0; cell < calls.length; row += 3 * blocks) {
    for (let bit = firstBit; bit < firstBit + sites; bit++, cell++) {
      const at = row + 3 * (bit >> 5);
      if (calls[cell] === NO_CALL) continue;
      if (calls[cell] > 0) bits[at + calls[cell] - 1] |= 1 << bit;
      bits[at + 2] |= 1 << bit;
    }
  }
  return bits;
}

function countBits(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Hides from `sample` the stretches in which another of the cohort, which begins the reference, has its genotypes. */
export function twinStretches(reference: Reference, bits: Int32Array, sample: number): Hiding {
  const { centimorgans, firstBit, switchRate } = reference;
  const blocks = Math.ceil((firstBit + centimorgans.length) / 32);
  const placeOf = (block: number) => centimorgansAt(reference, 32 * block);
  // In a short window, half of it is long enough.
  const least = Math.min(TWINS.switches / switchRate, (placeOf(blocks) - placeOf(0)) / 2);
  function stretchesWith(other: number): Span[] {
    const spans: Span[] = [];
    let [from, to, score, best] = [0, 0, 0, 0];
    for (
      let block = 0, a = 3 * blocks * sample, b = 3 * blocks * other;
      block < blocks;
      block++, a += 3, b += 3
    ) {
      const differing = ((bits[a] ^ bits[b]) | (bits[a + 1] ^ bits[b + 1])) & bits[a + 2] & bits[b + 2];
      score += countBits(bits[a] & bits[b]) - TWINS.perDifference * countBits(differing);
      if (score >= best) [best, to] = [score, block + 1];
      if (score >= Math.max(0, best - 2 * TWINS.perDifference) && block + 1 < blocks) continue;
      // The blocks on either side hold its ends.
      if (best >= TWINS.heterozygotes && placeOf(to) - placeOf(from) >= least)
        spans.push({ from: Math.max(spans.at(-1)?.to ?? 0, from - 1), to: Math.min(blocks, to + 1) });
      [from, to, score, best] = [block + 1, block + 1, 0, 0];
    }
    return spans.filter((span) => span.from < span.to);
  }
  const known = new Map<number, Span[]>();
  return (haplotype) => {
    const other = haplotype >> 1;
    if (3 * blocks * other >= bits.length) return [];
    const spans = known.get(other) ?? stretchesWith(other);
    known.set(other, spans);
    return spans;
  };
}
