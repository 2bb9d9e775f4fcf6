import { observationsOf, type Sites } from '@weft/core';
import { conversionsPerSite, SiteWatch, strayRateOfSites } from '../bases/site-watch.ts';
import { addBaseCounts, type BaseCounts } from '../bases/tally.ts';
import type { ReadFilters } from '../filters.ts';
import { extractFragments } from '../fragments/extract.ts';
import { packSites } from '../fragments/packed-sites.ts';
import { screenSites, SiteCounts } from '../screen/index.ts';

/** An alignment file that has the candidates' contig. */
export interface PooledFile {
  readonly path: string;
  /** Its name for the contig. */
  readonly contig: string;
  readonly samples: readonly string[];
}

/** What the samples' reads, taken apart, say of some candidates. */
export interface Review {
  /** For each site, an index into `SITE_FILTERS`. */
  readonly filters: Uint8Array;
  /** By the sample's name. */
  readonly bases: ReadonlyMap<string, BaseCounts>;
  readonly conversionsPerSite: number;
  readonly strayRateOfSites: number;
}

/** Pooled reads cannot show that each sample is a mixture, so the files are read again, at the candidates alone. */
export async function reviewCandidates(
  sites: Sites,
  files: readonly PooledFile[],
  reading: { readonly filters: ReadFilters; readonly reference: string },
): Promise<Review> {
  const siteCount = sites.positions.length;
  const counts = new SiteCounts(siteCount);
  const bases = new Map<string, BaseCounts>();
  const watch = { sites: new SiteWatch(siteCount), firstSites: [0] };
  const packed = packSites(sites);
  // A sample's files are read one after another, so that few samples wait for the rest of their reads.
  const ordered = files.toSorted(({ samples: [a] }, { samples: [b] }) => Number(a > b) - Number(a < b));
  const lastFiles = new Map(ordered.flatMap((file) => file.samples.map((name) => [name, file])));
  const waiting = new Map<string, Uint16Array>();
  for (const file of siteCount > 0 ? ordered : []) {
    const extraction = { ...reading, path: file.path, sites: [{ ...packed, contig: file.contig }], watch };
    for await (const found of extractFragments(extraction)) {
      const { fragments } = found;
      found.bases().forEach((own, row) => {
        const name = file.samples[row];
        const before = bases.get(name);
        bases.set(name, before ? addBaseCounts(before, own) : own);
        const cells = waiting.get(name) ?? new Uint16Array(2 * siteCount);
        const { from, to } = observationsOf(fragments, row);
        for (let i = from; i < to; i++) cells[2 * fragments.sites[i] + fragments.alleles[i]]++;
        if (lastFiles.get(name) !== file) return void waiting.set(name, cells);
        waiting.delete(name);
        addSample(counts, cells);
      });
    }
  }
  return {
    filters: screenSites(counts, sites.positions),
    bases,
    conversionsPerSite: conversionsPerSite(watch.sites.counts),
    strayRateOfSites: strayRateOfSites(watch.sites.counts),
  };
}

function addSample(counts: SiteCounts, cells: Uint16Array): void {
  for (let at = 0; at < cells.length; at += 2)
    if (cells[at] + cells[at + 1] > 0) counts.addCell(at / 2, cells[at], cells[at + 1]);
}
