import { sum } from '@weft/core';

/** Enough to find the share of bad sites to within a tenth where it is 1%, and few enough to store with each batch. */
const MOST_WATCHED = 8192;

/** What the reads of all samples show at evenly spaced sites of the run. */
export interface WatchedSites {
  /** As in {@link BaseCounts}. */
  readonly chances: Uint32Array;
  readonly strays: Uint32Array;
  /** Bases that are no allele, but what conversion makes of one. */
  readonly converted: Uint32Array;
}

/** Counts at some sites across samples, which tells what is wrong with a site from what is wrong with a sample. */
export class SiteWatch {
  readonly counts: WatchedSites;
  readonly #shift: number;

  constructor(siteCount: number) {
    this.#shift = Math.max(0, Math.ceil(Math.log2(siteCount / MOST_WATCHED)));
    const zeros = () => new Uint32Array(Math.ceil(siteCount / 2 ** this.#shift));
    this.counts = { chances: zeros(), strays: zeros(), converted: zeros() };
  }

  /** Where the counts of a site, numbered through all contigs, are; -1 if it is not watched. */
  slotOf(site: number): number {
    const slot = site >>> this.#shift;
    return slot << this.#shift === site ? slot : -1;
  }
}

/** Adds the counts of another batch of the run to `total`. */
export function addWatchedSites(total: WatchedSites, { chances, strays, converted }: WatchedSites): void {
  for (let slot = 0; slot < chances.length; slot++) {
    total.chances[slot] += chances[slot];
    total.strays[slot] += strays[slot];
    total.converted[slot] += converted[slot];
  }
}

/**
 * The stray bases for each chance that are the fault of sites, such as those with a third allele or with misaligned
 * reads. A site is at fault if it has far more than twice its share.
 */
export function strayRateOfSites({ chances, strays }: WatchedSites): number {
  const overall = sum(strays) / Math.max(1, sum(chances));
  let rate = overall;
  for (let round = 0; round < 3; round++) {
    let [soundStrays, soundChances] = [0, 0];
    for (let slot = 0; slot < chances.length; slot++) {
      const expected = rate * chances[slot];
      if (strays[slot] > 2 * expected + 3 * Math.sqrt(expected) + 2) continue;
      soundStrays += strays[slot];
      soundChances += chances[slot];
    }
    rate = soundStrays / Math.max(1, soundChances);
  }
  return Math.max(0, overall - rate);
}

/** How many converted bases share a site with a typical one. They are then one piece of evidence, and not several. */
export function conversionsPerSite({ converted }: WatchedSites): number {
  return Math.max(
    1,
    converted.reduce((total, count) => total + count * count, 0) / Math.max(1, sum(converted)),
  );
}
