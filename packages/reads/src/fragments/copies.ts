// Unmarked PCR duplicates count one molecule twice, which makes a heterozygote look homozygous. Pairs with the same
// ends need not be duplicates, though: in amplicons and GBS they are different molecules, and show both alleles.
import { FLAG, type Alignment } from '@weft/formats/bam/reader';
import { alleleOf, FragmentList } from './fragment-list.ts';
import { IntList } from './int-list.ts';
import type { SampleMolecules } from './sample-molecules.ts';

/** A hash of the two ends of a read's pair; 0 if it has none. */
export function placeOf({ flags, start, mateStart, templateLength }: Alignment): number {
  if (!(flags & FLAG.paired) || templateLength === 0 || mateStart < 0) return 0;
  return (Math.imul(Math.abs(templateLength), 0x9e3779b1) + Math.min(start, mateStart)) | 0;
}

/**
 * Pairs in one place are copies if they disagree less than a quarter as often as other overlapping pairs. With 8
 * disagreements expected, different molecules pass for copies three times in a thousand.
 */
const COPIES = { mostDisagreement: 0.25, leastExpected: 8 };

/** For each fragment, the first in its place; nothing if all are their own firsts. */
function originalsOf({ fragments, places }: SampleMolecules): Int32Array | undefined {
  const [offsets, sites] = [fragments.offsets.values, fragments.sites.values];
  const mask = (2 << (32 - Math.clz32(fragments.count))) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const originals = new Int32Array(fragments.count);
  let hasCopies = false;
  for (let f = 0; f < originals.length; f++) {
    const place = places.values[f];
    originals[f] = f;
    if (place === 0) continue;
    let slot = (Math.imul(place, 0x85ebca6b) >>> 7) & mask;
    while (table[slot] >= 0 && places.values[table[slot]] !== place) slot = (slot + 1) & mask;
    // Hashes of far places can be equal, so the two must also overlap.
    const other = table[slot];
    if (
      other >= 0 &&
      sites[offsets[f]] <= sites[offsets[other + 1] - 1] &&
      sites[offsets[other]] <= sites[offsets[f + 1] - 1]
    ) {
      originals[f] = other;
      hasCopies = true;
    } else table[slot] = f;
  }
  return hasCopies ? originals : undefined;
}

function areCopies({ fragments }: SampleMolecules, originals: Int32Array): boolean {
  const [offsets, sites, calls] = [fragments.offsets.values, fragments.sites.values, fragments.calls.values];
  const [alike, others] = [0, 1].map(() => ({ pairs: 0, disagreeing: 0 }));
  /** By site, the allele of the last original there. */
  const alleles = new Map<number, number>();
  originals.forEach((original, f) => {
    for (let i = offsets[f], j = offsets[original]; i < offsets[f + 1]; i++) {
      while (j + 1 < offsets[original + 1] && sites[j] < sites[i]) j++;
      const [tally, allele] =
        original === f
          ? [others, alleles.get(sites[i])]
          : [alike, sites[j] === sites[i] ? alleleOf(calls[j]) : undefined];
      if (original === f) alleles.set(sites[i], alleleOf(calls[i]));
      if (allele === undefined) continue;
      tally.pairs++;
      tally.disagreeing += allele ^ alleleOf(calls[i]);
    }
  });
  const expected = (alike.pairs * others.disagreeing) / Math.max(1, others.pairs);
  return (
    Math.min(expected, others.disagreeing) >= COPIES.leastExpected &&
    alike.disagreeing < COPIES.mostDisagreement * expected
  );
}

/** A sample's molecules with each that was copied once only; the same, if its pairs are no copies. */
export function dropCopies(sample: SampleMolecules): Pick<SampleMolecules, 'fragments' | 'lots'> {
  const originals = originalsOf(sample);
  if (!originals || !areCopies(sample, originals)) return sample;
  const { offsets, sites, calls } = sample.fragments;
  const kept = { fragments: new FragmentList(), lots: new IntList() };
  originals.forEach((original, f) => {
    if (original !== f) return;
    for (let i = offsets.values[f]; i < offsets.values[f + 1]; i++)
      kept.fragments.add(sites.values[i], calls.values[i]);
    kept.fragments.close();
    kept.lots.push(sample.lots.values[f]);
  });
  return kept;
}
