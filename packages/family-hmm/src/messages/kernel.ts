import { lazyKernel, type Kernel } from 'weft/plugin-kit';
import binary from '../../build/messages.wasm.js';

/** The functions of `assembly/messages.kernel.ts`, which documents them. Arrays are passed by address. */
interface Exports {
  peel(
    sites: number,
    father: number,
    mother: number,
    messages: number,
    children: number,
    childCount: number,
    scratch: number,
  ): void;
  followMeiosis(sites: number, meiosis: number, crossovers: number): void;
  followHaplotype(
    sites: number,
    width: number,
    chain: number,
    member: number,
    side: number,
    damping: number,
    counts: number,
    scratch: number,
  ): void;
  exchangeCounts(bytes: number, sum: number, finished: number, next: number): void;
  estimateChain(
    sites: number,
    founderCount: number,
    counts: number,
    haplotypes: number,
    expectedSwitches: number,
    pseudocount: number,
    chain: number,
  ): void;
}

export type MessageKernel = Kernel<Exports>;

/** This thread's kernel, emptied. */
export const messageKernel = lazyKernel<Exports>(binary);
