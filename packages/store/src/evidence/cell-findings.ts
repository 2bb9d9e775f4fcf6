import type { CellSummary } from '@weft/core';
import type { ContigPloidy } from '@weft/reads';
import { EVIDENCE } from '../records/kinds.ts';
import { readRecords } from '../records/record-file.ts';
import type { EvidenceFile } from './cohort.ts';

/** What a genotype file's cells showed, besides evidence. It is stored, so that a run that reuses it hears the same. */
export interface CellFindings {
  readonly summary?: CellSummary;
  readonly warnings: readonly string[];
  /** Of lost heterozygotes. */
  readonly lossWarning?: string;
  /** By contig, for all the file's samples. */
  readonly ploidies: readonly ContigPloidy[];
  /** `[sample]`: its copies if it has more than two, and else 0. */
  readonly polyploids: Uint8Array;
}

/** None for alignments, or for a genotype file that release 0.1.0 stored. */
export function readCellFindings(stored: EvidenceFile): CellFindings | undefined {
  return readRecords(EVIDENCE, stored, (file) =>
    file.has('cells') ? (file.value('cells') as CellFindings) : undefined,
  );
}
