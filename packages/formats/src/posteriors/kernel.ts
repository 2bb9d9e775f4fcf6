import { lazyKernel } from '@weft/core';
import binary from '../../build/posteriors.wasm.js';

/** The loops over genotypes; `assembly/posteriors` describes each. */
export const posteriorsKernel = lazyKernel<{
  quantise(probabilities: number, phase: number, count: number, cells: number): void;
  summarise(cells: number, ploidy: number, count: number, least: number, tally: number, totals: number): void;
  formatCells(
    cells: number,
    ploidy: number,
    count: number,
    least: number,
    calls: number,
    founderDosages: number,
    founderCount: number,
    depths: number,
    altFirst: number,
    text: number,
  ): number;
}>(binary);
