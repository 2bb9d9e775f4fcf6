import { padToVectors } from 'weft/plugin-kit';
import { binCount, siteCount, type HaplotypeChain } from '../chain/chain.ts';

/** What the evidence is expected to have done under a chain: the outcome of an E step. */
export interface Counts {
  logLikelihood: number;
  /** `[bin][from][to]`. */
  readonly transitions: Float64Array;
  /** `[site][founder]`. */
  readonly ref: Float64Array;
  readonly alt: Float64Array;
}

export function emptyCounts(chain: HaplotypeChain): Counts {
  const alleles = siteCount(chain) * chain.founderCount;
  return {
    logLikelihood: 0,
    transitions: new Float64Array(chain.transitions.length),
    ref: new Float64Array(alleles),
    alt: new Float64Array(alleles),
  };
}

/** The length of the kernel's padded `flows`. */
export const flowCount = (chain: HaplotypeChain) => binCount(chain) * padToVectors(chain.founderCount) ** 2;

/** Adds the transitions that the kernel's `flows` stand for, `copies` times. */
export function addFlows(counts: Counts, chain: HaplotypeChain, flows: Float32Array, copies: number): void {
  const { founderCount, transitions } = chain;
  const width = padToVectors(founderCount);
  for (let bin = 0, at = 0; bin < binCount(chain); bin++) {
    for (let from = 0; from < founderCount; from++) {
      const row = (bin * width + from) * width;
      for (let to = 0; to < founderCount; to++, at++)
        counts.transitions[at] += copies * flows[row + to] * transitions[at];
    }
  }
}
