// Likelihoods do not tell how many reads gave them, so a genotype file's AD is summed by site and stored beside them.
import { SiteCounts } from '@weft/reads';
import { EVIDENCE } from '../records/kinds.ts';
import { readRecords } from '../records/record-file.ts';
import { chunkName, chunksOf, type EvidenceFile } from './cohort.ts';
import type { Selection } from './load-evidence.ts';

export const countsName = (chunk: string) => `counts/${chunk}`;

/** Of all the file's samples. */
export function loadSiteCounts(stored: EvidenceFile, { contig, span }: Selection): SiteCounts {
  const counts = new SiteCounts(span.to - span.from);
  readRecords(EVIDENCE, stored, (file) => {
    for (const chunk of chunksOf(span, stored.chunkSites)) {
      const name = countsName(chunkName(contig, chunk.index));
      const from = Math.max(chunk.from, span.from);
      for (const [i, column] of (file.has(name) ? (file.value(name) as Float64Array[]) : []).entries())
        counts.columns[i].set(column.subarray(from - chunk.from, span.to - chunk.from), from - span.from);
    }
  });
  return counts;
}
