import { range, sum } from 'weft/plugin-kit';
import { copyChain, emptyChain, type SiteChain } from '../chain.ts';
import type { Fold } from './folds.ts';
import type { Workspace } from './workspace.ts';

/** What the M-step draws its estimates towards. */
export interface ChainPrior {
  readonly founderCount: number;
  /** Each site's probability of a switch, by the map. */
  readonly expectedSwitches: Float32Array;
  /** 0 to learn it site by site. */
  readonly pseudocount: number;
}

/** The expected REF alleles, ALT alleles and switches of each fold, in the kernel. One fold is always left out. */
export class FoldCounts {
  readonly #space: Workspace;
  readonly #folds: readonly Fold[];
  readonly #prior: ChainPrior;
  readonly #bytes: number;
  readonly #byFold: readonly number[];
  /** The sum over all folds but the one that is left out. */
  readonly #others: number;
  readonly #expectedSwitches: number;
  #leftOut = 0;

  constructor(space: Workspace, folds: readonly Fold[], prior: ChainPrior) {
    const { kernel, sites, chain } = space;
    [this.#space, this.#folds, this.#prior] = [space, folds, prior];
    this.#bytes = 3 * Float32Array.BYTES_PER_ELEMENT * sites * chain.width;
    this.#byFold = range(0, folds.length).map(() => kernel.allocate(this.#bytes));
    this.#others = kernel.allocate(this.#bytes);
    this.#expectedSwitches = kernel.put(prior.expectedSwitches);
  }

  /** Leaves a fold out and clears its counts. It gives their address, for the E-step to fill again. */
  recount(fold: number): number {
    const [finished, next] = [this.#byFold[this.#leftOut], this.#byFold[fold]];
    this.#space.kernel.exports.exchangeCounts(this.#bytes, this.#others, finished, next);
    this.#leftOut = fold;
    return next;
  }

  /** Sets the workspace's chain from the prior, before anything is counted. */
  estimateFromPrior(): void {
    this.#estimate(0);
  }

  /** The M-step: sets the workspace's chain from the folds that are not left out. */
  estimateFromOthers(): void {
    this.#estimate(
      sum(this.#folds.map(({ haplotypes }) => haplotypes)) - this.#folds[this.#leftOut].haplotypes,
    );
  }

  /** A copy of the chain that the other folds give. No count is lost. */
  chainWithout(fold: number): SiteChain {
    const own = this.#space.kernel.view(Uint8Array, this.#byFold[fold], this.#bytes);
    const counts = own.slice();
    this.recount(fold);
    own.set(counts);
    this.estimateFromOthers();
    const chain = emptyChain(this.#space.sites, this.#prior.founderCount);
    copyChain(this.#space.viewChain(), chain);
    return chain;
  }

  #estimate(haplotypes: number): void {
    const { kernel, sites, chain } = this.#space;
    const { founderCount, pseudocount } = this.#prior;
    kernel.exports.estimateChain(
      sites,
      founderCount,
      this.#others,
      haplotypes,
      this.#expectedSwitches,
      pseudocount,
      chain.address,
    );
  }
}
