import { allocateChain, viewChain, type SiteChain, type StoredChain } from '../chain.ts';
import { messageKernel } from './kernel.ts';

/** What the families of one piece of work share in the kernel. Making one ends the thread's previous one. */
export class Workspace {
  readonly kernel = messageKernel();
  readonly sites: number;
  readonly chain: StoredChain;
  readonly crossovers: number;
  /** What is believed of a haplotype before the chain has seen it. */
  readonly frequencies: Float32Array;
  /** The meioses that always pass on the first, and the second, haplotype. */
  readonly fixedMeioses: readonly number[];
  readonly #scratch: number;

  constructor(founderCount: number, crossovers: Float32Array, frequencies: Float32Array) {
    this.sites = crossovers.length;
    this.frequencies = frequencies;
    this.chain = allocateChain(this.kernel, this.sites, founderCount);
    this.crossovers = this.kernel.put(crossovers);
    this.fixedMeioses = [0, 1].map((second) => this.filled(2 * this.sites, second));
    this.#scratch = this.kernel.allocate(4 * (this.sites + 1) * (this.chain.width + 4));
  }

  /** The address of `length` floats of one value. */
  filled(length: number, value: number): number {
    const address = this.kernel.allocate(4 * length);
    this.kernel.view(Float32Array, address, length).fill(value);
    return address;
  }

  /** The chain, to read or write until the next allocation. */
  viewChain(): SiteChain {
    return viewChain(this.kernel, this.chain, this.sites);
  }

  /** Updates what the chain says of one haplotype of the member at an address. */
  followHaplotype(member: number, side: number, damping: number, counts: number): void {
    const { sites, chain } = this;
    this.kernel.exports.followHaplotype(
      sites,
      chain.width,
      chain.address,
      member,
      side,
      damping,
      counts,
      this.#scratch,
    );
  }
}
