import { range, sharedArray } from 'weft/plugin-kit';
import type { BinFragments } from '../bin-fragments.ts';
import type { FounderChain, Inference } from '../chain.ts';
import { ChainPass, type Counts, type ReadCounts, type SquaredShares } from '../chain-pass.ts';
import { blockCount, placeBlock, type Run } from './blocks.ts';
import { maximiseAlleles } from './maximise.ts';
import type { AllelePrior } from './prior.ts';

/** Counts, and what else was asked for. */
export interface Expectation extends Counts {
  /** For each block, `[sample][bin][founder]`. */
  readonly dosages: readonly Float32Array[];
  readonly squares?: SquaredShares;
}

/** What an E-step gives besides counts. */
type Extra = 'dosages' | 'squares' | undefined;

interface BlockRequest {
  readonly chain: FounderChain;
  readonly fragments: BinFragments;
  readonly inference: Inference;
  readonly extra: Extra;
  /** The block's counts of the last round, in shared memory. They are replaced by this round's. */
  readonly own: ReadCounts;
  /** If given, the founders are first refitted to `total` less `own`. */
  readonly crossFit?: { readonly total: ReadCounts; readonly prior: AllelePrior };
}

function expectBlock({ chain, fragments, inference, extra, own, crossFit }: BlockRequest) {
  const founderAlleles = crossFit ? new Float32Array(chain.founderAlleles.length) : chain.founderAlleles;
  if (crossFit) maximiseAlleles(founderAlleles, crossFit.total, crossFit.prior, own);
  const pass = new ChainPass({ ...chain, founderAlleles }, fragments, inference);
  const withDosages = extra === 'dosages';
  const squares = extra === 'squares' ? pass.countSquares() : undefined;
  const perSample = chain.switchTargets.length;
  const dosages = new Float32Array(withDosages ? fragments.ploidy.length * perSample : 0);
  for (let sample = 0; sample < fragments.ploidy.length; sample++) {
    pass.forward(sample);
    pass.backward(true);
    if (withDosages) pass.founderDosages(dosages, sample * perSample);
  }
  const { switches, logLikelihoods, haplotypes } = pass.counts(own);
  return { switches, logLikelihoods, haplotypes, dosages, squares: squares?.() };
}

/** The steps that a model must declare in order to train a chain. */
export const TRAINING_STEPS = { placeBlock, expectBlock };

/** The E-steps of one fit. It keeps each block's read counts from one round to the next. */
export class Expectations {
  readonly #run: Run;
  readonly #prior: AllelePrior;
  readonly #total: ReadCounts;
  readonly #byBlock: ReadCounts[];

  constructor(run: Run, samples: number, prior: AllelePrior) {
    const allocate = () => allocateReads(prior.allReads.length);
    this.#run = run;
    this.#prior = prior;
    this.#total = allocate();
    this.#byBlock = range(0, blockCount(samples)).map(allocate);
  }

  /**
   * One E-step; its read counts hold until the next. With `crossFit`, each block meets founders that were fitted to
   * the other blocks' last counts alone. Otherwise a sample finds its own reads in the founders, and stays with
   * whichever it first fell to.
   */
  async next(
    chain: FounderChain,
    blocks: readonly BinFragments[],
    request: { inference: Inference; extra: Extra; crossFit: boolean },
  ): Promise<Expectation> {
    const total = this.#total;
    const crossFit = request.crossFit ? { total, prior: this.#prior } : undefined;
    const parts = await Promise.all(
      blocks.map((fragments, block) =>
        this.#run(expectBlock, { ...request, chain, fragments, own: this.#byBlock[block], crossFit }),
      ),
    );
    for (const key of ['altReads', 'allReads'] as const)
      sumInto(
        total[key],
        this.#byBlock.map((own) => own[key]),
      );
    const squares = parts.flatMap((part) => part.squares ?? []);
    return {
      ...total,
      switches: parts.map((part) => part.switches).reduce(addInto),
      logLikelihoods: parts
        .map((part) => part.logLikelihoods)
        .reduce((a, b) => a.map((value, bin) => value + b[bin])),
      haplotypes: parts.reduce((count, part) => count + part.haplotypes, 0),
      dosages: parts.map((part) => part.dosages),
      ...(squares.length > 0 && {
        squares: squares.reduce((a, b) => ({ alt: addInto(a.alt, b.alt), ref: addInto(a.ref, b.ref) })),
      }),
    };
  }
}

function allocateReads(size: number): ReadCounts {
  return { altReads: sharedArray(Float32Array, size), allReads: sharedArray(Float32Array, size) };
}

function addInto(total: Float32Array, part: Float32Array): Float32Array {
  for (let i = 0; i < total.length; i++) total[i] += part[i];
  return total;
}

/** Four parts at a time, as the time goes by the passes over `total`. */
function sumInto(total: Float32Array, parts: readonly Float32Array[]): void {
  const whole = parts.length - (parts.length % 4);
  total.fill(0);
  for (let next = 0; next < whole; next += 4) {
    const [a, b, c, d] = parts.slice(next, next + 4);
    for (let i = 0; i < total.length; i++) total[i] += a[i] + b[i] + (c[i] + d[i]);
  }
  for (const part of parts.slice(whole)) addInto(total, part);
}
