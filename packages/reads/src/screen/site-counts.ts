import { observationsOf, range, type Fragments } from '@weft/core';

/** What the reads of a cohort show at each of some sites. */
export class SiteCounts {
  /** `[site]`: the reads of all samples. */
  readonly depths: Float64Array;
  /** `[site]`: the samples with reads, and the sum of their shares of ALT. */
  readonly samples: Float64Array;
  readonly altShares: Float64Array;
  /** `[site]`: the samples with two reads or more, by weight, and the weighted share of their pairs of reads that differ. */
  readonly pairs: Float64Array;
  readonly mixedPairs: Float64Array;
  /** All of those, which is what is stored. */
  readonly columns: readonly Float64Array[];

  constructor(sites: number) {
    this.columns = Array.from({ length: 5 }, () => new Float64Array(sites));
    [this.depths, this.samples, this.altShares, this.pairs, this.mixedPairs] = this.columns;
  }

  /** Of all the samples, unless some are given. */
  static of(
    fragments: Fragments,
    siteCount: number,
    samples: readonly number[] = range(0, fragments.sampleOffsets.length - 1),
  ): SiteCounts {
    const counts = new SiteCounts(siteCount);
    const reads = new Uint32Array(2 * siteCount);
    for (const sample of samples) counts.#addSample(fragments, sample, reads);
    return counts;
  }

  /** `reads` is all zeros, before and after. */
  #addSample(fragments: Fragments, sample: number, reads: Uint32Array): void {
    const { sites, alleles, qualities } = fragments;
    const { from, to } = observationsOf(fragments, sample);
    for (let i = from; i < to; i++) if (qualities[i] > 0) reads[2 * sites[i] + alleles[i]]++;
    for (let i = from; i < to; i++) {
      const at = 2 * sites[i];
      if (reads[at] + reads[at + 1] > 0) this.addCell(sites[i], reads[at], reads[at + 1]);
      reads[at] = reads[at + 1] = 0;
    }
  }

  /** Adds one sample's reads at a site; there must be some. */
  addCell(site: number, ref: number, alt: number): void {
    const depth = ref + alt;
    this.depths[site] += depth;
    this.samples[site]++;
    this.altShares[site] += alt / depth;
    if (depth < 2) return;
    // Many reads of a diploid say about three times what two do.
    const weight = 3 - 4 / depth;
    this.pairs[site] += weight;
    this.mixedPairs[site] += (weight * 2 * ref * alt) / (depth * (depth - 1));
  }

  /** With half an allele of each kind added. */
  altFrequency(site: number): number {
    return (this.altShares[site] + 0.5) / (this.samples[site] + 1);
  }
}
