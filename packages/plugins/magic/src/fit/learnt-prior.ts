import { sum } from 'weft/plugin-kit';

const ROUNDS = 10;

/** A prior over classes of sites, which each sweep learns from the last. */
export class LearntPrior {
  /** The log-probability of each class. */
  readonly logs: Float64Array;
  readonly #first: Float64Array;
  readonly #counts: Float64Array;

  /** `pseudoCounts` give the first prior, and keep any class from dying out. */
  constructor(pseudoCounts: readonly number[]) {
    this.#first = Float64Array.from(pseudoCounts);
    this.#counts = this.#first.slice();
    this.logs = new Float64Array(pseudoCounts.length);
    this.learn();
  }

  count(index: number, weight: number): void {
    this.#counts[index] += weight;
  }

  learn(): void {
    const total = sum(this.#counts);
    this.#counts.forEach((count, i) => (this.logs[i] = Math.log(count / total)));
    this.#counts.set(this.#first);
  }

  /** Learns from `[site][class]` posteriors under the present prior, by many rounds of EM in place of one. */
  converge(posteriors: Float32Array): void {
    const before = this.logs.slice();
    for (let round = 0; round < ROUNDS; round++) {
      const changes = this.logs.map((log, i) => Math.exp(log - before[i]));
      for (let at = 0; at < posteriors.length; at += changes.length)
        this.#countChanged(posteriors, at, changes);
      this.learn();
    }
  }

  #countChanged(posteriors: Float32Array, at: number, changes: Float64Array): void {
    let total = 0;
    for (let i = 0; i < changes.length; i++) total += changes[i] * posteriors[at + i];
    const scale = 1 / total;
    for (let i = 0; i < changes.length; i++) this.#counts[i] += scale * changes[i] * posteriors[at + i];
  }
}

/** Turns the first `count` log-weights into probabilities. */
export function softmax(weights: Float64Array, count = weights.length): void {
  let top = -Infinity;
  let total = 0;
  for (let i = 0; i < count; i++) top = Math.max(top, weights[i]);
  for (let i = 0; i < count; i++) total += weights[i] = Math.exp(weights[i] - top);
  for (let i = 0; i < count; i++) weights[i] /= total;
}
