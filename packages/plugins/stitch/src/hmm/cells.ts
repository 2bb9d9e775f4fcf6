// Where the evidence is genotype likelihoods, the pair chain reads them as they are. The rest of the model needs
// only what each cell shows.
import { allocateFragments, trimFragments, type Fragments, type GenotypeLikelihoods } from 'weft/plugin-kit';

/** A genotype that leads by this much is as good as two chromosomes seen; one read leads by 2. */
const CLEAR_LEAD = 8;
const MOST_QUALITY = 60;

/** Adds the REF and ALT chromosomes that a sample's cells show to the `[site][2]` counts, and returns the sum of their squares. */
export function addChromosomes(cells: Float32Array, ploidy: number, alleles: Float32Array): number {
  let squares = 0;
  for (let at = 0, site = 0; at < cells.length; at += 3, site += 2) {
    const ref = cells[at];
    const alt = cells[at + 2];
    const het = ploidy === 1 ? 0 : cells[at + 1];
    const homozygote = ref > alt ? ref : alt;
    if (het > homozygote) {
      const each = het >= CLEAR_LEAD * homozygote ? 1 : 0.5;
      alleles[site] += each;
      alleles[site + 1] += each;
      squares += 4 * each * each;
    } else if (ref !== alt) {
      const seen = homozygote >= CLEAR_LEAD * het ? ploidy : 1;
      alleles[ref > alt ? site : site + 1] += seen;
      squares += seen * seen;
    }
  }
  return squares;
}

/**
 * The cells of `samples` as fragments, in their order, for those that have one chain; the others get none. One read
 * says all that such a cell can: its quality solves (1 - ε) / (ε / 3) = the ratio of the homozygotes' likelihoods.
 */
export function singleChainReads(
  { values }: GenotypeLikelihoods,
  siteCount: number,
  samples: readonly number[],
  hasOneChain: (sample: number) => boolean,
): Fragments {
  const most = siteCount * samples.filter(hasOneChain).length;
  const reads = allocateFragments(samples.length, most, most);
  let count = 0;
  samples.forEach((sample, row) => {
    for (
      let site = 0, at = 3 * sample * siteCount, end = hasOneChain(sample) ? siteCount : 0;
      site < end;
      site++, at += 3
    ) {
      const ratio = Math.max(values[at], values[at + 2]) / Math.min(values[at], values[at + 2]);
      if (!(ratio > 1.25)) continue;
      reads.sites[count] = site;
      reads.alleles[count] = Number(values[at + 2] > values[at]);
      reads.qualities[count++] = Math.min(MOST_QUALITY, Math.round(10 * Math.log10(1 + ratio / 3)));
      reads.fragmentOffsets[count] = count;
    }
    reads.sampleOffsets[row + 1] = count;
  });
  return trimFragments(reads);
}
