import { clamp, sharedArray } from 'weft/plugin-kit';
import type { HaplotypeChain } from './chain.ts';

/**
 * A chain with a byte for each probability, on a log scale that is good to 3%. Saved models are mostly these,
 * and training is far less exact than that.
 */
export interface PackedChain {
  /** The stored names of `founderCount` and `binStarts`. */
  readonly founders: number;
  readonly cellStarts: Uint32Array;
  readonly transitions: Uint8Array;
  readonly alleles: Uint8Array;
}

/** Transitions reach down to e⁻¹⁴, about one in a million. */
const TRANSITION_STEP = 14 / 255;
/** The log-odds of ALT reach 8 either way. */
const ALLELE_STEP = 8 / 127;

const TRANSITIONS = Float32Array.from({ length: 256 }, (_, code) => Math.exp(-code * TRANSITION_STEP));
const ALLELES = Float32Array.from(
  { length: 256 },
  (_, code) => 1 / (1 + Math.exp((127 - code) * ALLELE_STEP)),
);

export function packChain({ founderCount, binStarts, transitions, alleles }: HaplotypeChain): PackedChain {
  return {
    founders: founderCount,
    cellStarts: binStarts,
    transitions: encode(transitions, (p) => -Math.log(p) / TRANSITION_STEP),
    alleles: encode(alleles, (p) => 127 + Math.log(p / (1 - p)) / ALLELE_STEP),
  };
}

function encode(values: Float32Array, scale: (value: number) => number): Uint8Array {
  const codes = sharedArray(Uint8Array, values.length);
  for (let i = 0; i < values.length; i++) codes[i] = clamp(Math.round(scale(values[i])), 0, 255);
  return codes;
}

export function unpackChain(packed: PackedChain): HaplotypeChain {
  const { founders: founderCount, cellStarts: binStarts } = packed;
  const alleles = new Float32Array(packed.alleles.length);
  for (let i = 0; i < alleles.length; i++) alleles[i] = ALLELES[packed.alleles[i]];
  const transitions = new Float32Array(packed.transitions.length);
  for (let row = 0; row < transitions.length; row += founderCount) {
    let total = 0;
    for (let i = row; i < row + founderCount; i++) total += TRANSITIONS[packed.transitions[i]];
    for (let i = row; i < row + founderCount; i++)
      transitions[i] = TRANSITIONS[packed.transitions[i]] / total;
  }
  return { founderCount, binStarts, transitions, alleles };
}
