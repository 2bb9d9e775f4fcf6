import { padToVectors } from 'weft/plugin-kit';
import { cellCount, siteCount, type Chain } from '../chain/chain.ts';

/** What the evidence is expected to have done under a chain: the outcome of an E step. */
export interface Counts {
  logLikelihood: number;
  /** `[cell][from][to]`. */
  readonly transitions: Float64Array;
  /** `[site][founder]`. */
  readonly ref: Float64Array;
  readonly alt: Float64Array;
}

export function emptyCounts(chain: Chain): Counts {
  const alleles = siteCount(chain) * chain.founders;
  return {
    logLikelihood: 0,
    transitions: new Float64Array(chain.transitions.length),
    ref: new Float64Array(alleles),
    alt: new Float64Array(alleles),
  };
}

/** The length of the kernel's padded `flows`. */
export const flowCount = (chain: Chain) => cellCount(chain) * padToVectors(chain.founders) ** 2;

/** Adds the transitions that the kernel's `flows` stand for, `copies` times. */
export function addFlows(counts: Counts, chain: Chain, flows: Float32Array, copies: number): void {
  const { founders, transitions } = chain;
  const width = padToVectors(founders);
  for (let cell = 0, at = 0; cell < cellCount(chain); cell++) {
    for (let from = 0; from < founders; from++) {
      const row = (cell * width + from) * width;
      for (let to = 0; to < founders; to++, at++)
        counts.transitions[at] += copies * flows[row + to] * transitions[at];
    }
  }
}
