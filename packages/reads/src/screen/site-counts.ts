import { clamp, observationsOf, range, type Fragments } from '@weft/core';

/** The frequencies of ALT at which diploid genotypes are tried, and the share of their reads that is wrong. */
const FREQUENCIES = [0.02, 0.06, 0.15, 0.3, 0.5, 0.7, 0.85, 0.94, 0.98];
const STRAY = 0.005;
/** A deeper cell counts as so many reads, as real alleles are less even than coins. */
const MOST_READS = 12;
/** An allele that all samples show less often than this is an error of reading. */
const LEAST_SHARE = 0.1;

/** `[ref][alt][frequency]`: the log-likelihood of a cell's reads under random mating. */
const AS_DIPLOID = range(0, MOST_READS + 1).map((ref) =>
  range(0, MOST_READS + 1).map((alt) => {
    const given = (share: number) => share ** alt * (1 - share) ** ref;
    return FREQUENCIES.map((p) =>
      Math.log((1 - p) ** 2 * given(STRAY) + 2 * p * (1 - p) * given(0.5) + p * p * given(1 - STRAY)),
    );
  }),
);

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
  /** `[site]`: those samples' reads of REF and of ALT; and `[frequency][site]`, their log-likelihood as diploids. */
  readonly #refs: Float64Array;
  readonly #alts: Float64Array;
  readonly #asDiploids: readonly Float64Array[];
  /** All of those, which is what is stored. */
  readonly columns: readonly Float64Array[];

  constructor(sites: number) {
    this.columns = Array.from({ length: 7 + FREQUENCIES.length }, () => new Float64Array(sites));
    [
      this.depths,
      this.samples,
      this.altShares,
      this.pairs,
      this.mixedPairs,
      this.#refs,
      this.#alts,
      ...this.#asDiploids
    ] = this.columns;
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
    const reads = Math.min(depth, MOST_READS);
    const alts = Math.round((alt * reads) / depth);
    const logs = AS_DIPLOID[reads - alts][alts];
    this.#refs[site] += reads - alts;
    this.#alts[site] += alts;
    for (let k = 0; k < logs.length; k++) this.#asDiploids[k][site] += logs[k];
  }

  /** The log of how much better one share of ALT in all samples explains a site's reads than diploid genotypes do. */
  sameness(site: number): number {
    const [refs, alts] = [this.#refs[site], this.#alts[site]];
    const share = clamp(alts / (refs + alts) || 0, LEAST_SHARE, 1 - LEAST_SHARE);
    return (
      refs * Math.log(1 - share) +
      alts * Math.log(share) -
      Math.max(...this.#asDiploids.map((logs) => logs[site]))
    );
  }

  /** With half an allele of each kind added. */
  altFrequency(site: number): number {
    return (this.altShares[site] + 0.5) / (this.samples[site] + 1);
  }
}
