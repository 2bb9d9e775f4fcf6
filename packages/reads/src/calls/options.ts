import type { Warn } from '@weft/core';

/** The FORMAT fields that can be evidence, the best first. */
export const EVIDENCE_FIELDS = ['AD', 'PL', 'GL', 'GT'] as const;
export type EvidenceField = (typeof EVIDENCE_FIELDS)[number];

/** How the cells of a genotype file become evidence. */
export interface CallOptions {
  /** The only field to use. Without it, each cell gives the best that it has. */
  readonly field?: EvidenceField;
  /** The probability that a called GT is wrong; either other genotype is then as likely. */
  readonly genotypeError?: number;
  /** The phred quality of each read that AD counts. */
  readonly depthQuality?: number;
  /** The most fragments that one AD gives; a deeper one keeps its proportions. */
  readonly maxDepth?: number;
  readonly warn?: Warn;
}

export const DEFAULT_CALL_OPTIONS = { genotypeError: 0.005, depthQuality: 25, maxDepth: 50 } as const;
