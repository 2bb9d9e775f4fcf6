import type { FrequencyBin, SitePoint } from '@weft/core';
import { MOST_POINTS } from '../job/most-points.ts';
import type { FinishedStripe } from '../window/encode-stripe.ts';

const BIN_EDGES = [0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5];
/** The filter of Davies et al. (2016). */
const GOOD = { info: 0.4, hardyWeinberg: 1e-6 };

/** Gathers what a summary says of the sites, in a fixed amount of memory. */
export class SiteSummary {
  readonly points: SitePoint[] = [];
  readonly #stride: number;
  readonly #bins = BIN_EDGES.slice(1).map(() => ({ sites: 0, info: 0, goodSites: 0 }));
  #seen = 0;

  constructor(siteCount: number) {
    this.#stride = Math.ceil(siteCount / MOST_POINTS);
  }

  add({ sites: { contig, positions }, statistics }: FinishedStripe): void {
    const { altFrequency, info, hardyWeinberg, pileup } = statistics;
    positions.forEach((position, site) => {
      const frequency = altFrequency[site];
      const minor = Math.min(frequency, 1 - frequency);
      const bin =
        this.#bins[
          Math.max(
            0,
            BIN_EDGES.findLastIndex((edge) => edge <= minor && edge < 0.5),
          )
        ];
      bin.sites++;
      bin.info += info[site];
      bin.goodSites += Number(info[site] > GOOD.info && hardyWeinberg[site] > GOOD.hardyWeinberg);
      if (this.#seen++ % this.#stride !== 0) return;
      const hasReads = pileup && pileup.ref[site] + pileup.alt[site] > 0;
      this.points.push({
        contig,
        position,
        frequency,
        info: info[site],
        hwe: hardyWeinberg[site],
        ...(hasReads && { pileupFrequency: pileup.altFrequency[site] }),
      });
    });
  }

  frequencyBins(): FrequencyBin[] {
    return this.#bins.map(({ sites, info, goodSites }, i) => ({
      from: BIN_EDGES[i],
      to: BIN_EDGES[i + 1],
      sites,
      goodSites,
      meanInfo: sites > 0 ? info / sites : 0,
    }));
  }
}
