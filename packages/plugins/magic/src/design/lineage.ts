// The exact process of any member of a pedigree, by recursion over tuples of haplotypes (Zheng, Boer and
// van Eeuwijk 2018).
import { MOST_HAPLOTYPES, type ExplicitProcess, type Origin } from '../process/process.ts';

/** A founder with its two haplotypes, or an individual with the indices of its parents. */
export type Member = { readonly haplotypes: Origin } | { readonly parents: readonly [number, number] };

/** Members with every parent before its children. */
export type Lineage = readonly Member[];

/** Weights by tuple of founder haplotypes, which are the digits of the key. */
type Weights = Map<number, number>;

/** Thrown when the recursion has used up its allowance. */
export class TooIntricate extends Error {}

/** Thrown to unwind the stack of a deep pedigree. `solve` takes up the tuple at which it stopped. */
class TooDeep extends Error {
  readonly solve: () => Weights;

  constructor(solve: () => Weights) {
    super();
    this.solve = solve;
  }
}

/** The tuples that may wait on the stack. */
const MOST_DEPTH = 200;
/** What a tuple costs besides its sums. */
const TUPLE_COST = 30;

const encode = (haplotypes: readonly number[]) =>
  haplotypes.reduce((key, haplotype) => key * MOST_HAPLOTYPES + haplotype, 0);
const digit = (key: number, place: number) => Math.floor(key / MOST_HAPLOTYPES ** place) % MOST_HAPLOTYPES;

/**
 * Haplotype `2i` is the one that member `i` has from its mother, and `2i + 1` from its father, so a greater
 * number is never an ancestor of a smaller. Founder haplotype `h` is `-1 - h`.
 */
export class LineageSolver {
  readonly #lineage: Lineage;
  readonly #founderHaplotypes = new Map<string, Weights>();
  readonly #junctions = new Map<string, Weights>();
  #allowance: number;
  #depth = 0;

  /** `allowance` is the number of sums after which it gives up. */
  constructor(lineage: Lineage, allowance = Infinity) {
    this.#lineage = lineage;
    this.#allowance = allowance;
  }

  /** The process of a member or, if `doubled`, of its maternal haplotype taken twice. */
  process(member: number, doubled = false): ExplicitProcess {
    const [maternal, paternal] = this.#haplotypesOf(member);
    const pair = [maternal, doubled ? maternal : paternal];
    const origin = (key: number, place: number): Origin => [digit(key, place + 1), digit(key, place)];
    const sorted = (weights: Weights) => [...weights].sort(([a], [b]) => a - b);
    return {
      kind: 'explicit',
      states: sorted(this.#inStages(() => this.#jointFounders(pair))).map(([key, probability]) => ({
        origin: origin(key, 0),
        probability,
      })),
      junctions: sorted(this.#inStages(() => this.#jointJunctions(pair))).map(([key, density]) => ({
        from: origin(key, 2),
        to: origin(key, 0),
        density,
      })),
    };
  }

  /** Solves the deepest tuples first, so that any number of generations fits on the stack. */
  #inStages(solve: () => Weights): Weights {
    for (const waiting = [solve]; ;) {
      this.#depth = 0;
      try {
        const result = waiting[waiting.length - 1]();
        if (waiting.pop() === solve) return result;
      } catch (error) {
        if (!(error instanceof TooDeep)) throw error;
        waiting.push(error.solve);
      }
    }
  }

  #haplotypesOf(index: number): number[] {
    const member = this.#lineage[index];
    return 'haplotypes' in member ? member.haplotypes.map((own) => -1 - own) : [2 * index, 2 * index + 1];
  }

  /** The two haplotypes of the parent that made `haplotype`; none for a founder's. */
  #sources(haplotype: number): number[] {
    const member = haplotype < 0 ? undefined : this.#lineage[haplotype >> 1];
    return member && 'parents' in member ? this.#haplotypesOf(member.parents[haplotype & 1]) : [];
  }

  /** The probability of each tuple of founder haplotypes (φ). */
  #jointFounders(tuple: readonly number[]): Weights {
    return this.#remembered(this.#founderHaplotypes, tuple, (result, youngest) => {
      if (youngest < 0) result.set(encode(tuple.map((haplotype) => -1 - haplotype)), 1);
      for (const source of this.#sources(youngest)) {
        for (const [key, probability] of this.#jointFounders(replaced(tuple, youngest, source))) {
          this.#addHalf(result, key, probability);
        }
      }
    });
  }

  /** The density of junctions from each pair of founder haplotypes to each other (J). */
  #jointJunctions(pair: readonly number[]): Weights {
    return this.#remembered(this.#junctions, pair, (result, youngest) => {
      this.#sources(youngest).forEach((source, side, sources) => {
        const left = replaced(pair, youngest, source);
        for (const [key, density] of this.#jointJunctions(left)) this.#addHalf(result, key, density);
        // A fresh crossover, from `source` to the parent's other haplotype.
        for (const [key, probability] of this.#jointFounders([...left, sources[1 - side]])) {
          const from = [digit(key, 2), digit(key, 1)];
          const to = from.map((own, i) => (pair[i] === youngest ? digit(key, 0) : own));
          if (encode(from) !== encode(to)) this.#addHalf(result, encode([...from, ...to]), probability);
        }
      });
    });
  }

  #remembered(
    memory: Map<string, Weights>,
    tuple: readonly number[],
    fill: (result: Weights, youngest: number) => void,
  ): Weights {
    const name = tuple.join();
    let result = memory.get(name);
    if (!result) {
      if ((this.#allowance -= TUPLE_COST) < 0) throw new TooIntricate();
      if (++this.#depth > MOST_DEPTH) throw new TooDeep(() => this.#remembered(memory, tuple, fill));
      fill((result = new Map<number, number>()), Math.max(...tuple));
      this.#depth--;
      memory.set(name, result);
    }
    return result;
  }

  #addHalf(weights: Weights, key: number, weight: number): void {
    this.#allowance--;
    weights.set(key, (weights.get(key) ?? 0) + weight / 2);
  }
}

function replaced(tuple: readonly number[], old: number, haplotype: number): number[] {
  return tuple.map((own) => (own === old ? haplotype : own));
}
