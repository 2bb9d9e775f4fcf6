import { UsageError, type Warn } from '@weft/core';

/** The FORMAT fields that can be evidence, the best first. */
export const EVIDENCE_FIELDS = ['AD', 'PL', 'GL', 'GP', 'DS', 'GT'] as const;
export type EvidenceField = (typeof EVIDENCE_FIELDS)[number];

/** How the cells of a genotype file become evidence. */
export interface CallOptions {
  /** The only field to use. Without it, each cell gives the best that it has. */
  readonly field?: EvidenceField;
  /** The probability that a called GT is wrong; either other genotype is then as likely. It overrules what is learnt. */
  readonly genotypeError?: number;
  /** Whether to learn from the file how its calls go wrong. */
  readonly learn?: boolean;
  /** Whether the calls go into the output, so that `field` too must be read in their order of alleles. */
  readonly keepsCalls?: boolean;
  /** The phred quality of each read that AD counts. */
  readonly depthQuality?: number;
  /** The most fragments that one AD gives; a deeper one keeps its proportions. */
  readonly maxDepth?: number;
  /** Whether to read samples of more than two copies as diploids. */
  readonly asDiploid?: boolean;
  readonly warn?: Warn;
  /** It takes the warning of lost heterozygotes from `warn`, as that does not apply to inbred lines. */
  readonly warnOfLoss?: Warn;
}

export const DEFAULT_CALL_OPTIONS = { genotypeError: 0.005, depthQuality: 25, maxDepth: 50 } as const;

export function checkCallOptions({ genotypeError = 0.5, depthQuality = 2, maxDepth = 1 }: CallOptions): void {
  if (!(genotypeError >= 0 && genotypeError <= 0.5))
    throw new UsageError('The error rate of calls must be from 0 to 0.5.');
  if (!(depthQuality >= 2 && depthQuality <= 93))
    throw new UsageError('The quality of counted reads must be from 2 to 93.');
  if (!(maxDepth >= 1)) throw new UsageError('The depth cap must be 1 or more.');
}
