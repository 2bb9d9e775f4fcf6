import type { Sites } from '@weft/core';
import { TableWriter } from '../tables/index.ts';
import type { Piece } from './piece.ts';
import { STATISTIC_NAMES, statisticsText } from './statistics.ts';

/** Where the sites' statistics go, for a format that has no place for them. */
export const statisticsPath = (path: string) => `${path.replace(/\.gz$/i, '')}.per_snp_stats.txt.gz`;

/** A variant's identifier, `contig:position:REF:ALT`. */
export function variantId({ contig, positions, ref, alt }: Sites, site: number): string {
  return `${contig}:${positions[site]}:${ref[site]}:${alt[site]}`;
}

/** A marker's own name or else its identifier, as one word of a file that is split at spaces or commas. */
export function markerName(sites: Sites, site: number): string {
  const name = sites.ids?.[site] ?? '.';
  return name === '.' || name === ''
    ? variantId(sites, site)
    : name.replace(/[\s\p{Cc},]/gu, encodeURIComponent);
}

/** The table of the sites' statistics that goes beside the genotypes at `path`. */
export class StatisticsTable extends TableWriter {
  constructor(path: string) {
    super(statisticsPath(path), ['CHR', 'POS', 'ID', 'REF', 'ALT', ...STATISTIC_NAMES]);
  }

  append({ sites, statistics }: Piece, nameOf: typeof variantId): void {
    sites.positions.forEach((position, site) => {
      const values = statisticsText(statistics, site);
      const identity = [sites.contig, position, nameOf(sites, site), sites.ref[site], sites.alt[site]];
      this.add([...identity, ...STATISTIC_NAMES.map((_, i) => values.at(i))]);
    });
  }
}
