import { lowerBound, type Sites } from '@weft/core';
import type { ContigSites } from '@weft/formats/sites';
import { loadSites } from '@weft/store';
import type { Job } from '../job/job.ts';

/** Finds what the windows left for each sample at a site of the input, with one window in memory at a time. */
export class CellFinder {
  readonly #job: Job;
  readonly #cellsOf: (window: number) => Int8Array;
  /** For each contig's name, the indices of its windows. */
  readonly #windows = new Map<string, number[]>();
  #open?: { index: number; sites: Sites; cells: Int8Array };

  /** `cellsOf` gives `[site of the core][sample]`. */
  constructor(job: Job, cellsOf: (window: number) => Int8Array) {
    [this.#job, this.#cellsOf] = [job, cellsOf];
    job.windows.forEach(({ contig }, index) => {
      const { name } = job.cohort.contigs[contig];
      this.#windows.set(name, [...(this.#windows.get(name) ?? []), index]);
    });
  }

  /** The window that reports a site, and its cells there. */
  at(sites: ContigSites, site: number) {
    const position = sites.positions[site];
    const isAlike = (ref: string, alt: string) =>
      ref === sites.allele(site, 0) && alt === sites.allele(site, 1);
    // Structural variants that differ only in their length are told apart by their order.
    let earlier = 0;
    for (let i = site - 1; sites.positions[i] === position; i--)
      earlier += Number(isAlike(sites.allele(i, 0), sites.allele(i, 1)));
    for (const index of this.#windows.get(sites.contig) ?? []) {
      const window = this.#job.windows[index];
      if (position < window.start || position > window.end) continue;
      const { sites: own, cells } = this.#load(index);
      for (let i = lowerBound(own.positions, position); own.positions[i] === position; i++) {
        if (!isAlike(own.ref[i], own.alt[i]) || earlier-- > 0) continue;
        const count = this.#job.cohort.samples.length;
        return { window, cells: cells.subarray(i * count, (i + 1) * count) };
      }
    }
    return undefined;
  }

  #load(index: number) {
    if (this.#open?.index === index) return this.#open;
    const { contig, core } = this.#job.windows[index];
    return (this.#open = {
      index,
      cells: this.#cellsOf(index),
      sites: loadSites(this.#job.cohort.sites, contig, core),
    });
  }
}
