import { lazyKernel } from 'weft/plugin-kit';
import binary from '../../build/origins.wasm.js';

/** A place in the kernel's memory. */
export type Address = number;

/** The functions of `assembly/origins.kernel.ts`, which documents them. */
export interface OriginsKernel {
  configure(
    subfamilies: Address,
    count: number,
    rowBytes: number,
    spare: Address,
    a: Address,
    b: Address,
  ): void;
  copyRow(target: Address, source: Address, bytes: number): void;
  begin(message: Address): void;
  advance(message: Address, morgans: number, tolerance: number): void;
  slope(subfamily: number, near: Address, far: Address, most: number): number;
  joinRelabelled(near: Address, far: Address, states: Address): number;
  relabel(target: Address, message: Address, states: Address): void;
  absorb(target: Address, message: Address, likelihoods: Address, altPairs: Address): number;
  combine(target: Address, near: Address, far: Address): void;
  inherit(masses: Address, origins: Address, altPairs: Address): void;
  blur(target: Address, likelihoods: Address, confusion: Address): void;
  confuse(target: Address, masses: Address, confusion: Address): void;
  multiply(target: Address, masses: Address, likelihoods: Address): void;
  weighAfterFaults(target: Address, masses: Address, likelihoods: Address, faults: Address): void;
  allowForFaults(target: Address, likelihoods: Address, faults: Address): void;
  countFaults(counts: Address, masses: Address, likelihoods: Address, before: Address, faults: Address): void;
  scoreAlleles(fits: Address, origins: Address, likelihoods: Address, alleles: Address): number;
  scoreFlipped(
    fits: Address,
    origins: Address,
    likelihoods: Address,
    alleles: Address,
    flipped: Address,
  ): number;
  scoreFaithful(fits: Address, masses: Address, likelihoods: Address): number;
  scoreStrays(fits: Address, likelihoods: Address, ref: number, het: number, alt: number): number;
  scoreBias(fits: Address, masses: Address, likelihoods: Address, homozygote: number, share: number): number;
  countStrays(
    counts: Address,
    masses: Address,
    likelihoods: Address,
    blurred: Address,
    matrix: Address,
  ): void;
}

export const originsKernel = lazyKernel<OriginsKernel>(binary);
