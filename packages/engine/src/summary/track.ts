import { sum, thinned, type TrackBin } from '@weft/core';
import type { CoreFit } from '../join/exports.ts';

const MOST_BINS = 1000;
const LEAST_BIN_SITES = 5;

interface Bin {
  readonly contig: string;
  readonly start: number;
  end: number;
  sites: number;
  /** Between each of its sites and the one before. */
  basePairs: number;
  centimorgans?: number;
  usage?: number[];
}

/** Gathers founder usage and the switch rate along the genome, in bins of equal numbers of sites. */
export class Track {
  readonly #binSites: number;
  readonly #bins: Bin[] = [];

  constructor(siteCount: number) {
    this.#binSites = Math.max(LEAST_BIN_SITES, Math.ceil(siteCount / MOST_BINS));
  }

  add({ sites: { contig, positions }, founders, steps }: CoreFit): void {
    const usage = founders?.usage;
    const count = founders?.names.length ?? 0;
    if (!usage && !steps) return;
    positions.forEach((position, site) => {
      let bin = this.#bins.at(-1);
      const before = bin?.contig === contig ? bin.end : undefined;
      if (!bin || before === undefined || bin.sites === this.#binSites) {
        this.#bins.push((bin = { contig, start: position, end: position, sites: 0, basePairs: 0 }));
      }
      bin.end = position;
      bin.sites++;
      if (steps && before !== undefined) {
        bin.basePairs += position - before;
        bin.centimorgans = (bin.centimorgans ?? 0) + steps[site];
      }
      if (!usage) return;
      bin.usage ??= [];
      for (let k = 0; k < count; k++) bin.usage[k] = (bin.usage[k] ?? 0) + usage[site * count + k];
    });
  }

  bins(): TrackBin[] {
    // Each contig ends in a bin that is not full, and there may be thousands of contigs.
    return thinned(this.#bins, 1.2 * MOST_BINS).map(
      ({ contig, start, end, basePairs, centimorgans, usage }) => ({
        contig,
        start,
        end,
        ...(usage && { usage: usage.map((share) => share / (sum(usage) || 1)) }),
        ...(centimorgans !== undefined &&
          basePairs > 0 && { centimorgansPerMegabase: (1e6 * centimorgans) / basePairs }),
      }),
    );
  }
}
