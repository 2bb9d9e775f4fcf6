import { range, sharedArray, sum } from 'weft/plugin-kit';
import type { BinFragments } from '../bin-fragments.ts';
import type { FounderChain, Inference } from '../chain.ts';
import { ChainPass, type Counts, type ReadCounts, type SquaredShares } from '../chain-pass.ts';
import type { Run } from './blocks.ts';
import { maximiseAlleles, type WeightedReads } from './maximise.ts';
import type { AllelePrior } from './prior.ts';

/** What a block's E-step gives, besides its read counts. */
interface BlockCounts extends Omit<Counts, keyof ReadCounts | 'logLikelihoods'> {
  readonly logLikelihood: number;
  readonly squares?: SquaredShares;
}

/** An E-step whose blocks are still to be added up. */
export interface Expectation {
  /** Of the blocks that it visited. */
  readonly visited: readonly BlockCounts[];
  /** `[sample][bin][founder]` for each of them, if asked for. */
  readonly dosages: readonly Float32Array[];
  /** Of all blocks, each from its last visit. */
  readonly reads: readonly WeightedReads[];
  /** Where their sum goes, and the next E-step looks for it. */
  readonly total: ReadCounts;
}

/** What an E-step is asked. */
export interface ExpectationRequest {
  readonly inference: Inference;
  /** What it gives besides counts. */
  readonly extra?: 'dosages' | 'squares';
  readonly crossFit: boolean;
  /** It visits one block in so many, and the next E-step goes on from there. */
  readonly parts?: number;
}

interface BlockRequest extends Pick<ExpectationRequest, 'inference' | 'extra'> {
  readonly chain: FounderChain;
  readonly fragments: BinFragments;
  /** The block's last counts, in shared memory. They are replaced by this round's. */
  readonly own: WeightedReads;
  /** Shared memory for the block's dosages, if they are wanted. */
  readonly dosages?: Float32Array;
  /** If given, the founders are first refitted to `total` less `own`. */
  readonly crossFit?: { readonly total: ReadCounts; readonly prior: AllelePrior };
}

// These constants were tuned on the development cohorts.
/** Founder pairs below this posterior take no share of a sample's reads. */
const NEGLIGIBLE_PAIR = 1e-3;
/** What is left of a block's counts after a round without it. */
const FADING = 0.5;

/** A step. */
export function expectBlock({
  chain,
  fragments,
  inference,
  extra,
  own,
  dosages,
  crossFit,
}: BlockRequest): BlockCounts {
  const founderAlleles = crossFit ? new Float32Array(chain.founderAlleles.length) : chain.founderAlleles;
  if (crossFit) maximiseAlleles(founderAlleles, crossFit.total, crossFit.prior, own);
  const pass = new ChainPass({ ...chain, founderAlleles }, fragments, inference);
  const squares = extra === 'squares' ? pass.countSquares() : undefined;
  const [samples, perSample] = [fragments.ploidy.length, chain.switchTargets.length];
  for (let sample = 0; sample < samples; sample++) {
    pass.forward(sample);
    pass.backward(true, NEGLIGIBLE_PAIR);
    if (dosages) pass.founderDosages(dosages, sample * perSample);
  }
  const { switches, logLikelihoods, haplotypes } = pass.counts(own);
  return { switches, logLikelihood: sum(logLikelihoods), haplotypes, squares: squares?.() };
}

/** The E-steps of one fit. It keeps each block's read counts from one visit to the next. */
export class Expectations {
  /** The read counts of the last update. */
  readonly total: ReadCounts;
  readonly #run: Run;
  readonly #prior: AllelePrior;
  readonly #logLikelihoods: number[] = [];
  readonly #dosages: Float32Array[] = [];
  #reads: WeightedReads[];
  #nextBlock = 0;

  constructor(run: Run, blocks: number, prior: AllelePrior) {
    const allocate = () => allocateReads(prior.allReads.length);
    this.#run = run;
    this.#prior = prior;
    this.total = allocate();
    this.#reads = range(0, blocks).map(() => ({ ...allocate(), weight: 0 }));
  }

  /** The cohort's, from each block's last visit; nothing until all have had one. */
  get logLikelihood(): number | undefined {
    return this.#logLikelihoods.length === this.#reads.length ? sum(this.#logLikelihoods) : undefined;
  }

  /** Drops the counts so far, as a repair has changed the founders that they describe. */
  forget(): void {
    this.#reads = this.#reads.map((own) => ({ ...own, weight: 0 }));
  }

  /**
   * One E-step. With `crossFit`, each block meets founders that were fitted to the other blocks' last counts alone.
   * Otherwise a sample finds its own reads in the founders, and stays with whichever it first fell to.
   */
  async next(
    chain: FounderChain,
    blocks: readonly BinFragments[],
    { inference, extra, parts = 1, ...request }: ExpectationRequest,
  ): Promise<Expectation> {
    const { total } = this;
    const crossFit = request.crossFit ? { total, prior: this.#prior } : undefined;
    const chosen = range(0, Math.ceil(blocks.length / parts)).map(() => this.#nextBlock++ % blocks.length);
    const dosages = (extra === 'dosages' ? chosen : []).map(
      (block) =>
        (this.#dosages[block] ??= sharedArray(
          Float32Array,
          blocks[block].ploidy.length * chain.switchTargets.length,
        )),
    );
    const visited = await Promise.all(
      chosen.map((block, i) =>
        this.#run(expectBlock, {
          dosages: dosages.at(i),
          inference,
          extra,
          chain,
          fragments: blocks[block],
          own: this.#reads[block],
          crossFit,
        }),
      ),
    );
    chosen.forEach((block, i) => (this.#logLikelihoods[block] = visited[i].logLikelihood));
    this.#reads = this.#reads.map((own, block) => ({
      ...own,
      weight: chosen.includes(block) ? 1 : FADING * own.weight,
    }));
    return { visited, dosages, reads: this.#reads, total };
  }
}

function allocateReads(size: number): ReadCounts {
  return { altReads: sharedArray(Float32Array, size), allReads: sharedArray(Float32Array, size) };
}
