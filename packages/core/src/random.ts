/** Mixes a 32-bit value so that neighbouring inputs give unrelated outputs. */
function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return (x ^ (x >>> 15)) >>> 0;
}

const GOLDEN_RATIO = 0x9e3779b9;

/** A seed for one named piece of work, so that its result does not depend on what ran before it. */
export function deriveSeed(seed: number, ...labels: readonly (number | string)[]): number {
  let hash = scramble(seed + GOLDEN_RATIO);
  for (const character of labels.join('/')) hash = scramble(hash + GOLDEN_RATIO + character.charCodeAt(0));
  return hash;
}

/** A seeded stream of random numbers, the same on every machine. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = scramble(seed) | 0;
  }

  /** Uniform in [0, 1). */
  uniform(): number {
    this.#state = (this.#state + GOLDEN_RATIO) | 0;
    return scramble(this.#state) / 2 ** 32;
  }

  /** A whole number in [0, limit). */
  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  exponential(mean = 1): number {
    return -mean * Math.log(1 - this.uniform());
  }

  /** Standard normal. */
  normal(): number {
    return Math.sqrt(this.exponential(2)) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** An index drawn in proportion to `weights`, which need not sum to 1. */
  weighted(weights: ArrayLike<number>): number {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    let rest = this.uniform() * total;
    for (let i = 0; i < weights.length - 1; i++) if ((rest -= weights[i]) < 0) return i;
    return weights.length - 1;
  }

  /** A copy of `items` in random order. */
  shuffled<T>(items: Iterable<T>): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
