import { argmax, type Random } from 'weft/plugin-kit';
import type { CellFragments } from './cell-fragments.ts';
import type { FounderChain, Inference } from './chain.ts';
import { ChainPass } from './chain-pass.ts';
import { planeLength, toPlanes } from './planes.ts';

/** A {@link ChainPass} that also gives genotypes and founder paths. */
export class ChainDecoder extends ChainPass {
  readonly #genotypes: number;

  constructor(chain: FounderChain, fragments: CellFragments, inference: Inference) {
    super(chain, fragments, inference);
    const { kernel, siteCount } = this;
    const { founderCount } = chain;
    const [plane, planes] = [planeLength(siteCount), toPlanes(chain.founderAlleles, founderCount)];
    const [likelihoods, sums] = [kernel.allocate(12 * plane), kernel.allocate(12 * plane)];
    kernel.exports.setPlanes(
      4 * plane,
      founderCount,
      kernel.put(chain.cellStarts),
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
    exports.scoreSites();
    if (this.method === 'diploid') exports.addPairGenotypes();
    else if (this.method === 'inbred') exports.addHaploidGenotypes(this.singleStates[0]);
    else exports.addIndependentGenotypes(...this.singleStates);
    exports.takeGenotypes(this.siteCount, this.#genotypes, 1 / (1 + (others?.count ?? 0)));
    return genotypes;
  }

  /** After `backward`: the posterior of founders `a` and `b` in a cell, in either order. */
  pairProbability(cell: number, a: number, b: number): number {
    const read = (address: number, index: number) =>
      this.kernel.view(Float32Array, address + 4 * index, 1)[0];
    const [one, other] = this.singleStates;
    const row = cell * this.rowLength;
    if (this.method === 'inbred') return a === b ? read(one, row + a) : 0;
    const ordered = (x: number, y: number) =>
      this.method === 'diploid'
        ? read(this.states, this.#pairIndex(cell, x, y))
        : read(one, row + x) * read(other, row + y);
    return a === b ? ordered(a, a) : ordered(a, b) + ordered(b, a);
  }

  /** After `backward`: `[cell][2]`, each cell's most probable founders. Only single chains keep them in phase. */
  likeliestFounders(): Uint16Array {
    const { kernel, cellCount, rowLength, matrixLength } = this;
    const { founderCount } = this.chain;
    const founders = new Uint16Array(2 * cellCount);
    if (this.method !== 'diploid') {
      const rows = this.singleStates.map((address) =>
        kernel.view(Float32Array, address, cellCount * rowLength),
      );
      return founders.map((_, i) => {
        const from = (i >> 1) * rowLength;
        return argmax(rows[this.method === 'inbred' ? 0 : i & 1].subarray(from, from + founderCount));
      });
    }
    const matrices = kernel.view(Float32Array, this.states, cellCount * matrixLength);
    for (let cell = 0; cell < cellCount; cell++) {
      for (let a = 0, best = 0; a < founderCount; a++) {
        for (let b = a; b < founderCount; b++) {
          const probability = matrices[this.#pairIndex(cell, a, b)] * (a === b ? 1 : 2);
          if (probability > best) [best, founders[2 * cell], founders[2 * cell + 1]] = [probability, a, b];
        }
      }
    }
    return founders;
  }

  /** Between `forward` and `backward`: `[cell][2]` founders drawn from the posterior. Single chains give none. */
  drawPaths(count: number, random: Random): Uint16Array[] {
    return this.method === 'diploid' ? Array.from({ length: count }, () => this.#drawPath(random)) : [];
  }

  /** Where a pair is among the tiled matrices. */
  #pairIndex(cell: number, x: number, y: number): number {
    const [a, b] = [Math.min(x, y), Math.max(x, y)];
    const tile = ((a >> 2) * (this.rowLength / 2 - (a >> 2) - 1)) / 2 + (b >> 2);
    return cell * this.matrixLength + 16 * tile + 4 * (a & 3) + (b & 3);
  }

  /** Walks back through the forward probabilities. */
  #drawPath(random: Random): Uint16Array {
    const { kernel, cellCount, rowLength, matrixLength } = this;
    const { founderCount, switchProbabilities, switchTargets } = this.chain;
    const matrices = kernel.view(Float32Array, this.states, cellCount * matrixLength);
    const sums = kernel.view(Float32Array, this.forwardSums, cellCount * rowLength);
    const inverses = kernel.view(Float32Array, this.inverseTotals, cellCount);
    const weights = new Float64Array(founderCount);
    const drawAny = (cell: number) =>
      random.weighted(sums.subarray(cell * rowLength, cell * rowLength + founderCount));
    const drawBeside = (cell: number, partner: number) => {
      for (let k = 0; k < founderCount; k++) weights[k] = matrices[this.#pairIndex(cell, k, partner)];
      return random.weighted(weights);
    };

    const path = new Uint16Array(2 * cellCount);
    let a = drawAny(cellCount - 1);
    let b = drawBeside(cellCount - 1, a);
    path.set([a, b], 2 * cellCount - 2);
    for (let cell = cellCount - 2; cell >= 0; cell--) {
      const q = switchProbabilities[cell + 1];
      const drewA = q * switchTargets[(cell + 1) * founderCount + a];
      const drewB = q * switchTargets[(cell + 1) * founderCount + b];
      const neither = (1 - q) * (1 - q) * matrices[this.#pairIndex(cell, a, b)] * inverses[cell];
      const onlyA = drewA * (1 - q) * sums[cell * rowLength + b];
      const onlyB = drewB * (1 - q) * sums[cell * rowLength + a];
      const draw = random.uniform() * (neither + onlyA + onlyB + drewA * drewB) - neither;
      if (draw >= onlyA + onlyB) a = drawAny(cell);
      if (draw >= onlyA) b = drawBeside(cell, a);
      else if (draw >= 0) a = drawBeside(cell, b);
      path[2 * cell] = a;
      path[2 * cell + 1] = b;
    }
    return path;
  }
}
