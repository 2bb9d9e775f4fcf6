import { argmax, type Random } from 'weft/plugin-kit';
import type { BinFragments } from './bin-fragments.ts';
import type { FounderChain, Inference } from './chain.ts';
import { ChainPass } from './chain-pass.ts';
import { planeLength, toPlanes } from './planes.ts';

/** A {@link ChainPass} that also gives genotypes and founder paths. */
export class ChainDecoder extends ChainPass {
  readonly #genotypes: number;

  constructor(chain: FounderChain, fragments: BinFragments, inference: Inference) {
    super(chain, fragments, inference);
    const { kernel, siteCount } = this;
    const { founderCount } = chain;
    const [plane, planes] = [planeLength(siteCount), toPlanes(chain.founderAlleles, founderCount)];
    const [likelihoods, sums] = [kernel.allocate(12 * plane), kernel.allocate(12 * plane)];
    kernel.exports.setPlanes(
      4 * plane,
      founderCount,
      kernel.put(chain.binStarts),
      kernel.put(planes),
      likelihoods,
      sums,
    );
    this.#genotypes = kernel.allocate(12 * plane);
  }

  /**
   * After `backward`: the sample's `[site][3]` genotype probabilities, valid until the next call. Its own reads
   * at a site weigh in within each founder pair, so a deep sample keeps alleles that no founder has. Given the
   * `mean` of `count` other chains' probabilities, it returns the mean of all.
   */
  genotypes(others?: { mean: Float32Array; count: number }): Float32Array {
    const { exports } = this.kernel;
    const genotypes = this.kernel.view(Float32Array, this.#genotypes, 3 * this.siteCount);
    if (others) genotypes.set(others.mean);
    if (this.sampleCells) exports.copySites(this.sampleCells, this.siteCount);
    else exports.scoreSites();
    if (this.method === 'diploid') exports.addPairGenotypes();
    else if (this.method === 'inbred') exports.addHaploidGenotypes(this.singleStates[0]);
    else exports.addIndependentGenotypes(...this.singleStates);
    exports.takeGenotypes(this.siteCount, this.#genotypes, 1 / (1 + (others?.count ?? 0)));
    return genotypes;
  }

  /** After `backward`: the posterior of founders `a` and `b` in a bin, in either order. */
  pairProbability(bin: number, a: number, b: number): number {
    const read = (address: number, index: number) =>
      this.kernel.view(Float32Array, address + 4 * index, 1)[0];
    const [one, other] = this.singleStates;
    const row = bin * this.rowLength;
    if (this.method === 'inbred') return a === b ? read(one, row + a) : 0;
    const ordered = (x: number, y: number) =>
      this.method === 'diploid'
        ? read(this.states, this.#pairIndex(bin, x, y))
        : read(one, row + x) * read(other, row + y);
    return a === b ? ordered(a, a) : ordered(a, b) + ordered(b, a);
  }

  /** After `backward`: `[bin][2]`, each bin's most probable founders. Only single chains keep them in phase. */
  likeliestFounders(): Uint16Array {
    const { kernel, binCount, rowLength, matrixLength } = this;
    const { founderCount } = this.chain;
    const founders = new Uint16Array(2 * binCount);
    if (this.method !== 'diploid') {
      const rows = this.singleStates.map((address) =>
        kernel.view(Float32Array, address, binCount * rowLength),
      );
      return founders.map((_, i) => {
        const from = (i >> 1) * rowLength;
        return argmax(rows[this.method === 'inbred' ? 0 : i & 1].subarray(from, from + founderCount));
      });
    }
    const matrices = kernel.view(Float32Array, this.states, binCount * matrixLength);
    for (let bin = 0; bin < binCount; bin++) {
      for (let a = 0, best = 0; a < founderCount; a++) {
        for (let b = a; b < founderCount; b++) {
          const probability = matrices[this.#pairIndex(bin, a, b)] * (a === b ? 1 : 2);
          if (probability > best) [best, founders[2 * bin], founders[2 * bin + 1]] = [probability, a, b];
        }
      }
    }
    return founders;
  }

  /** Between `forward` and `backward`: `[bin][2]` founders drawn from the posterior. Single chains give none. */
  drawPaths(count: number, random: Random): Uint16Array[] {
    return this.method === 'diploid' ? Array.from({ length: count }, () => this.#drawPath(random)) : [];
  }

  /** Where a pair is among the tiled matrices. */
  #pairIndex(bin: number, x: number, y: number): number {
    const [a, b] = [Math.min(x, y), Math.max(x, y)];
    const tile = ((a >> 2) * (this.rowLength / 2 - (a >> 2) - 1)) / 2 + (b >> 2);
    return bin * this.matrixLength + 16 * tile + 4 * (a & 3) + (b & 3);
  }

  /** Walks back through the forward probabilities. */
  #drawPath(random: Random): Uint16Array {
    const { kernel, binCount, rowLength, matrixLength } = this;
    const { founderCount, switchProbabilities, switchTargets } = this.chain;
    const matrices = kernel.view(Float32Array, this.states, binCount * matrixLength);
    const sums = kernel.view(Float32Array, this.forwardSums, binCount * rowLength);
    const inverses = kernel.view(Float32Array, this.inverseTotals, binCount);
    const weights = new Float64Array(founderCount);
    const drawAny = (bin: number) =>
      random.weighted(sums.subarray(bin * rowLength, bin * rowLength + founderCount));
    const drawBeside = (bin: number, partner: number) => {
      for (let k = 0; k < founderCount; k++) weights[k] = matrices[this.#pairIndex(bin, k, partner)];
      return random.weighted(weights);
    };

    const path = new Uint16Array(2 * binCount);
    let a = drawAny(binCount - 1);
    let b = drawBeside(binCount - 1, a);
    path.set([a, b], 2 * binCount - 2);
    for (let bin = binCount - 2; bin >= 0; bin--) {
      const q = switchProbabilities[bin + 1];
      const drewA = q * switchTargets[(bin + 1) * founderCount + a];
      const drewB = q * switchTargets[(bin + 1) * founderCount + b];
      const neither = (1 - q) * (1 - q) * matrices[this.#pairIndex(bin, a, b)] * inverses[bin];
      const onlyA = drewA * (1 - q) * sums[bin * rowLength + b];
      const onlyB = drewB * (1 - q) * sums[bin * rowLength + a];
      const draw = random.uniform() * (neither + onlyA + onlyB + drewA * drewB) - neither;
      if (draw >= onlyA + onlyB) a = drawAny(bin);
      if (draw >= onlyA) b = drawBeside(bin, a);
      else if (draw >= 0) a = drawBeside(bin, b);
      path[2 * bin] = a;
      path[2 * bin + 1] = b;
    }
    return path;
  }
}
