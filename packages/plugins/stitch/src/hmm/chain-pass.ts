import { lazyKernel, padToVectors } from 'weft/plugin-kit';
import binary from '../../build/chain.wasm.js';
import { BASE_LIKELIHOODS, type BinFragments } from './bin-fragments.ts';
import { chainsOf, type FounderChain, type Inference, type Method } from './chain.ts';

type Call = (...numbers: (number | boolean)[]) => void;
type Exports = Record<
  | `set${'Chain' | 'Counts' | 'LikelihoodTable' | 'Planes' | 'Sample' | 'Scratch' | 'Squares'}`
  | `${'pair' | 'single'}${'Forward' | 'Backward'}`
  | `add${'Pair' | 'Haploid' | 'Independent'}Genotypes`
  | 'scoreFragments'
  | 'scoreCells'
  | 'countCells'
  | 'copySites'
  | 'scoreSites'
  | 'countAlleles'
  | 'pairDosages'
  | 'resetOtherHaplotype'
  | 'takeGenotypes',
  Call
>;

/** As in the kernel. */
const ROWS_PER_CELL = 4;

const chainKernel = lazyKernel<Exports>(binary);

/** `[site][founder]`: the observations expected to come from the founder, and those that truly carry ALT. */
export interface ReadCounts {
  readonly allReads: Float32Array;
  readonly altReads: Float32Array;
}

/** `[site][founder]`: over observations, the sum of the squared share that is ALT, and REF, from the founder. */
export type SquaredShares = Readonly<Record<'alt' | 'ref', Float32Array>>;

/** Expected counts under a chain, summed over some samples: all that the M-step needs. */
export interface Counts extends ReadCounts {
  /** `[bin][founder]`: haplotypes that draw the founder on entering the bin. */
  readonly switches: Float32Array;
  /** For each bin, the log-likelihood of its fragments given those before. */
  readonly logLikelihoods: Float64Array;
  readonly haplotypes: number;
}

/** Runs the SIMD forward-backward of one chain over samples, one after another. A thread has one at a time. */
export class ChainPass {
  protected readonly kernel = chainKernel();
  protected readonly chain: FounderChain;
  protected readonly binCount: number;
  protected readonly siteCount: number;
  /** Floats in a padded row of founders, and in a tiled matrix of pairs. */
  protected readonly rowLength: number;
  protected readonly matrixLength: number;
  /** Where the pair chain keeps its matrices, and where single chains keep their rows. */
  protected readonly states: number;
  protected readonly singleStates: readonly [number, number];
  protected readonly forwardSums: number;
  protected readonly inverseTotals: number;
  /** How the current sample is treated. */
  protected method: Method;
  /** Where its genotype likelihoods are, if it has them and no fragments; else 0. */
  protected sampleCells = 0;
  readonly #cells?: NonNullable<BinFragments['cells']> &
    Record<'row' | 'binStarts' | 'mask' | 'offsets' | 'sites', number>;
  readonly #inference: Inference;
  readonly #ploidy: Uint8Array;
  readonly #fragments: readonly [number, number, number];
  readonly #counts: readonly [number, number, number, number];
  #haplotypes = 0;

  constructor(chain: FounderChain, fragments: BinFragments, inference: Inference) {
    const { kernel } = this;
    const bins = (this.binCount = chain.binStarts.length - 1);
    const row = (this.rowLength = padToVectors(chain.founderCount));
    const matrix = (this.matrixLength = inference.method === 'diploid' ? (row * (row + 4)) / 2 : 0);
    const floats = (count: number) => kernel.allocate(4 * count);
    this.chain = chain;
    this.siteCount = chain.binStarts[bins];
    this.method = inference.method;
    this.#inference = inference;
    this.#ploidy = fragments.ploidy;

    // A padding founder copies the first one's alleles, so it never sets a fragment's scale, and is never drawn.
    const alleles = this.#putRows(chain.founderAlleles, true);
    const targets = this.#putRows(chain.switchTargets, false);
    const floor = 1 / inference.maxFragmentRatio;
    kernel.exports.setChain(
      bins,
      4 * row,
      4 * matrix,
      floor,
      alleles,
      kernel.put(chain.switchProbabilities),
      targets,
    );
    kernel.exports.setLikelihoodTable(kernel.put(BASE_LIKELIHOODS));

    const { binOffsets, fragmentOffsets, observations } = fragments;
    this.#fragments = [kernel.put(binOffsets), kernel.put(fragmentOffsets), kernel.put(observations)];
    const { cells } = fragments;
    this.#cells = cells && {
      ...cells,
      row: floats(3 * this.siteCount),
      binStarts: kernel.put(chain.binStarts),
      mask: cells.skipped ? kernel.put(cells.skipped) : kernel.allocate(this.siteCount),
      offsets: floats(bins + 1),
      sites: floats(this.siteCount),
    };
    const most = fragments.ploidy.reduce(
      (count: number, _, sample) =>
        Math.max(count, binOffsets[(sample + 1) * bins] - binOffsets[sample * bins]),
      cells ? ROWS_PER_CELL * this.siteCount : 0,
    );
    this.states = floats(bins * matrix);
    this.singleStates = [floats(bins * row), floats(bins * row)];
    this.forwardSums = floats(bins * row);
    this.inverseTotals = floats(bins);
    kernel.exports.setScratch(
      ...[most * row, most * row, most, bins * Math.max(matrix, row)].map(floats),
      this.states,
      this.forwardSums,
      this.inverseTotals,
      floats(matrix + 4 * row),
    );

    const siteRows = this.siteCount * row;
    const products = Float64Array.from({ length: 2 * bins }, (_, i) => (i % 2 === 0 ? 1 : 0));
    this.#counts = [floats(siteRows), floats(siteRows), floats(bins * row), kernel.put(products)];
    kernel.exports.setCounts(...this.#counts);
    kernel.exports.setSquares(0, 0);
  }

  /** From now on, also sums the squares of the reads' shares. The result gives those sums when called. */
  countSquares(): () => SquaredShares {
    const [alt, ref] = [0, 1].map(() => this.kernel.allocate(4 * this.siteCount * this.rowLength));
    this.kernel.exports.setSquares(alt, ref);
    return () => ({ alt: this.#takeRows(alt, this.siteCount), ref: this.#takeRows(ref, this.siteCount) });
  }

  /** Runs the forward pass of a sample, given as an index into the fragments. */
  forward(sample: number): void {
    const { exports } = this.kernel;
    const [binOffsets, ...rest] = this.#fragments;
    const { method } = this.#inference;
    this.method = chainsOf(method, this.#ploidy[sample]) === 1 ? 'inbred' : method;
    const cells = this.method === 'diploid' ? this.#cells : undefined;
    this.sampleCells = cells?.row ?? 0;
    if (cells) {
      const [length, own] = [3 * this.siteCount, cells.samples[sample]];
      this.kernel
        .view(Float32Array, cells.row, length)
        .set(cells.values.subarray(own * length, (own + 1) * length));
      exports.setSample(cells.offsets, 0, cells.sites, true);
      exports.scoreCells(cells.row, cells.binStarts, cells.mask);
    } else {
      exports.setSample(binOffsets + 4 * sample * this.binCount, ...rest, false);
      exports.scoreFragments();
    }
    if (this.method === 'diploid') return exports.pairForward();
    exports.resetOtherHaplotype(this.chain.founderCount, this.method === 'inbred');
    exports.singleForward(this.singleStates[0], this.method === 'inbred' ? 1 : 0);
  }

  /** Completes the sample's posteriors. With `counting`, it adds them to the {@link counts}, but for `negligible` pairs. */
  backward(counting: boolean, negligible = 1e-5): void {
    const { exports } = this.kernel;
    const [one, other] = this.singleStates;
    if (this.method === 'diploid') exports.pairBackward(counting, negligible);
    else if (this.method === 'inbred') exports.singleBackward(one, counting, false);
    else {
      // The first haplotype was run against the average founder; now each is run against the other.
      exports.singleBackward(one, false, true);
      exports.singleForward(other, 0);
      exports.singleBackward(other, counting, true);
      exports.singleForward(one, 0.5);
      exports.singleBackward(one, counting, false);
    }
    if (!counting) return;
    if (this.sampleCells) exports.countCells();
    else exports.countAlleles(this.method === 'diploid' ? 2 : 1);
    this.#haplotypes += this.method === 'inbred' ? 1 : 2;
  }

  /** After {@link backward}, writes `[bin][founder]`, the expected number of chains, to `out` from `at`. */
  founderDosages(out: Float32Array, at: number): void {
    const { kernel, binCount, rowLength } = this;
    const { founderCount } = this.chain;
    if (this.method === 'diploid') kernel.exports.pairDosages(this.singleStates[0]);
    const [one, other] = this.singleStates.map((rows) =>
      kernel.view(Float32Array, rows, binCount * rowLength),
    );
    const both = this.method === 'pseudo-haploid';
    for (let row = 0; row < one.length; row += rowLength) {
      for (let k = row; k < row + founderCount; k++) out[at++] = both ? one[k] + other[k] : one[k];
    }
  }

  /** The counts so far. The read counts are written to `into`, if given. */
  counts(into?: ReadCounts): Counts {
    const [altReads, allReads, switches, likelihoods] = this.#counts;
    const running = this.kernel.view(Float64Array, likelihoods, 2 * this.binCount);
    return {
      altReads: this.#takeRows(altReads, this.siteCount, into?.altReads),
      allReads: this.#takeRows(allReads, this.siteCount, into?.allReads),
      switches: this.#takeRows(switches, this.binCount),
      logLikelihoods: new Float64Array(this.binCount).map(
        (_, bin) => Math.log(running[2 * bin]) + running[2 * bin + 1],
      ),
      haplotypes: this.#haplotypes,
    };
  }

  #putRows(values: Float32Array, repeatFirst: boolean): number {
    const [founderCount, row] = [this.chain.founderCount, this.rowLength];
    if (founderCount === row) return this.kernel.put(values);
    const rows = values.length / founderCount;
    const address = this.kernel.allocate(4 * rows * row);
    const padded = this.kernel.view(Float32Array, address, rows * row);
    for (let i = 0; i < rows; i++) {
      for (let k = 0; k < row; k++) {
        padded[i * row + k] =
          k < founderCount ? values[i * founderCount + k] : repeatFirst ? values[i * founderCount] : 0;
      }
    }
    return address;
  }

  #takeRows(address: number, rows: number, values?: Float32Array): Float32Array {
    const [founderCount, row] = [this.chain.founderCount, this.rowLength];
    const padded = this.kernel.view(Float32Array, address, rows * row);
    values ??= new Float32Array(rows * founderCount);
    if (founderCount === row) values.set(padded);
    else
      for (let i = 0; i < rows; i++)
        for (let k = 0; k < founderCount; k++) values[i * founderCount + k] = padded[i * row + k];
    return values;
  }
}
