import type { AccuracyEstimate, FrequencyBin, SitePoint } from '@weft/core';
import { estimateAccuracy, meanLogLikelihood, type HeldOutTally } from '@weft/fitting';
import type { FinishedStripe } from '../window/encode-stripe.ts';
import { MOST_POINTS } from './thin.ts';

const BIN_EDGES = [0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5];
/** The filter of Davies et al. (2016). */
const GOOD = { info: 0.4, hardyWeinberg: 1e-6 };
/** The minor allele frequency from which accuracy is estimated. */
const COMMON = 0.05;
/** The estimate rests on how dosages vary between samples: with one it is 0, however good they are. */
const LEAST_SAMPLES = 5;

/** Gathers what a summary says of the sites, in a fixed amount of memory. */
export class SiteSummary {
  readonly points: SitePoint[] = [];
  readonly #stride: number;
  readonly #bins = BIN_EDGES.slice(1).map(() => ({ sites: 0, info: 0, goodSites: 0 }));
  readonly #claimed = { sites: 0, total: 0 };
  #seen = 0;

  constructor(siteCount: number) {
    this.#stride = Math.ceil(siteCount / MOST_POINTS);
  }

  add({ sites: { contig, positions }, statistics }: FinishedStripe): void {
    const { altFrequency, info, hardyWeinberg, dosageVariance, posteriorVariance, pileup } = statistics;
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
      const variance = dosageVariance[site] + posteriorVariance[site];
      if (minor >= COMMON && variance > 0) {
        this.#claimed.sites++;
        this.#claimed.total += dosageVariance[site] / variance;
      }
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

  accuracy(heldOut: HeldOutTally, sampleCount: number): AccuracyEstimate | undefined {
    if (this.#claimed.sites === 0 || sampleCount < LEAST_SAMPLES) return undefined;
    const claimedR2 = this.#claimed.total / this.#claimed.sites;
    return {
      r2: estimateAccuracy(claimedR2, heldOut),
      claimedR2,
      heldOutObservations: heldOut.observations,
      heldOutLogLikelihood: meanLogLikelihood(heldOut),
    };
  }
}
