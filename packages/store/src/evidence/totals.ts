import type { Fragments } from '@weft/core';
import type { ReadCounts } from '@weft/reads';

/** How much an evidence file holds. */
export interface EvidenceTotals {
  /** By the name of the chunk; only of fragments. */
  readonly observations: Readonly<Record<string, number>>;
  /** `[input][its sample]`: the observations of reads, or the sites at which a genotype file has data. */
  readonly bySample: readonly (readonly number[])[];
  /** `[input][its sample]`; only of alignments. */
  readonly reads?: readonly (readonly ReadCounts[])[];
}

export function observationsByChunk(
  { sites }: Fragments,
  siteCount: number,
  chunkSites: number,
): Uint32Array {
  const counts = new Uint32Array(Math.ceil(siteCount / chunkSites));
  for (let i = 0; i < sites.length; i++) counts[(sites[i] / chunkSites) | 0]++;
  return counts;
}
