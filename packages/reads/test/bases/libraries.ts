// Sequencing libraries with known faults. A molecule is damaged along its own strand, and only then aligned.
import { Random, range } from '@weft/core';
import { makeRead } from '@weft/testing/alignments';

const SPACING = 10;
const COMPLEMENT = { A: 'T', C: 'G', G: 'C', T: 'A' };
const otherStrand = (bases) => bases.map((base) => COMPLEMENT[base]).reverse();
const fading = (distance) => 0.4 * Math.exp(-distance / 4);

/** The chances of C>T and of G>A, by the distances from the 5′ and the 3′ end. */
export const DAMAGE = {
  none: () => [0, 0],
  doubleStranded: (from5, from3) => [fading(from5), fading(from3)],
  singleStranded: (from5, from3) => [fading(Math.min(from5, from3)), 0],
  bisulfite: () => [0.9, 0],
  pbat: () => [0, 0.9],
};

/** Sites with these pairs of alleles in turn, on a genome that is otherwise A. */
export function sitesOf(count, pairs = ['CT', 'GA', 'CA', 'GT', 'TC', 'AG', 'AC', 'TG', 'CG', 'AT']) {
  const positions = Uint32Array.from(range(0, count), (site) => 100 + SPACING * site);
  const [ref, alt] = [0, 1].map((allele) =>
    range(0, count).map((site) => pairs[site % pairs.length][allele]),
  );
  return { contig: 'chr1', positions, ref, alt };
}

/** The reads of a sample whose molecules carry `alleleAt(site, random)`: by default it is heterozygous throughout. */
export function libraryOf(sites, settings = {}) {
  const {
    molecules = 3000,
    damage = DAMAGE.none,
    error = 0,
    quality = 40,
    paired = false,
    seed = 1,
  } = settings;
  const { alleleAt = (site, random) => (random.below(2) ? sites.alt : sites.ref)[site] } = settings;
  const random = new Random(seed);
  const length = paired ? 80 : 50;
  return range(0, molecules).flatMap((molecule) => {
    const start = 50 + random.below(SPACING * sites.positions.length);
    const isReverse = random.below(2) === 1;
    const forward = range(start + 1, start + 1 + length).map((position) => {
      const site = (position - 100) / SPACING;
      return sites.ref[site] ? alleleAt(site, random) : 'A';
    });
    const damaged = (isReverse ? otherStrand(forward) : forward).map((base, i) => {
      const [toT, toA] = base === 'C' || base === 'G' ? damage(i, length - 1 - i) : [0, 0];
      const left =
        base === 'C' && random.uniform() < toT ? 'T' : base === 'G' && random.uniform() < toA ? 'A' : base;
      return random.uniform() < error ? 'ACGT'.replace(left, '')[random.below(3)] : left;
    });
    const bases = (isReverse ? otherStrand(damaged) : damaged).join('');
    const read = (from, to, flags, more = {}) =>
      makeRead({
        name: `m${molecule}`,
        start: start + from,
        bases: bases.slice(from, to),
        qualities: Array(to - from).fill(quality),
        flags,
        ...more,
      });
    if (!paired) return read(0, length, isReverse ? 16 : 0);
    return [
      read(0, 50, isReverse ? 163 : 99, { mateStart: start + 30, templateLength: length }),
      read(30, length, isReverse ? 83 : 147, { mateStart: start, templateLength: -length }),
    ];
  });
}
