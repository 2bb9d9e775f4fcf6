import { lowerBound, range, type Random } from 'weft/plugin-kit';
import { thread, type Pbwt } from '../panel/pbwt.ts';
import { minorFrequency, panelBlocks, type Reference } from '../panel/reference.ts';
import { Hidden, type Hiding } from './hidden.ts';
import { LANES, type Sampler } from './kernel.ts';
import { layMosaics, type Mosaics } from './mosaics.ts';
import { addBestFitting } from './scan.ts';
import type { Steps } from './steps.ts';
import type { Units } from './units.ts';

// These were tuned on the development panels. Each haplotype that is wanted shortens the stay of the others, so few are.
const RARE = { frequency: 0.002, count: 8 };
const MOST_CARRIERS = 8;
/** The states for each neighbour that is taken on either side of a haplotype. */
const STATES_PER_NEIGHBOUR = 256;
const LIKELY = 0.05;
/** An observation shows an allele if a factor favours it by this much. */
const SHOWN = 4;

/** Chooses one sample's states, again and again, from what its chains have come to. */
export class StateChooser {
  readonly #reference: Reference;
  readonly #steps: Steps;
  readonly #random: Random;
  readonly #hidden: Hidden;
  readonly #stateOf: Int32Array;
  /** For each rare allele that the sample shows, its block and its carriers. */
  readonly #shown: { block: number; carriers: number[] }[] = [];
  readonly #own: Float32Array;
  #last?: Mosaics;
  #choices = 0;
  readonly stateCount: number;

  /** No state is ever one of the `banned` haplotypes, nor one where `hiding` says so. `own` is `[site][3]`: the sample's likelihoods. */
  constructor(
    reference: Reference,
    units: Units,
    steps: Steps,
    {
      random,
      banned,
      hiding,
      own,
      states = reference.states,
    }: { states?: number; own: Float32Array; random: Random; banned: readonly number[]; hiding?: Hiding },
  ) {
    [this.#reference, this.#steps, this.#random] = [reference, steps, random];
    this.#own = own;
    this.#hidden = new Hidden(
      reference.haplotypeCount,
      panelBlocks(reference).length,
      random,
      banned,
      hiding,
    );
    const allowed = reference.haplotypeCount - banned.length;
    this.stateCount = reference.pbwt ? Math.min(states, allowed) : allowed;
    this.#stateOf = new Int32Array(reference.pbwt ? reference.haplotypeCount : 0).fill(-1);
    if (reference.pbwt) this.#findCarriers(units);
  }

  #findCarriers({ bits, factors }: Units): void {
    const reference = this.#reference;
    const blocks = panelBlocks(reference);
    const rare = Math.max(RARE.frequency, RARE.count / reference.haplotypeCount);
    const done = new Set<number>();
    for (let i = 0; i < bits.length; i++) {
      const bit = bits[i];
      if (minorFrequency(reference, bit) > rare) continue;
      const minor = Number(2 * reference.altCounts[bit] < reference.haplotypeCount);
      const [own, other] = [4 * i + 2 * minor, 4 * i + 2 - 2 * minor];
      if (
        (factors[own] < SHOWN * factors[other] && factors[own + 1] < SHOWN * factors[other + 1]) ||
        done.has(bit)
      )
        continue;
      done.add(bit);
      const { words, indices } = blocks[bit >> 5];
      const carriers: number[] = [];
      words.forEach((word, index) => {
        if (((word >>> bit) & 1) !== minor) return;
        for (let at = indices.indexOf(index); at >= 0; at = indices.indexOf(index, at + 1)) carriers.push(at);
      });
      this.#shown.push({ block: bit >> 5, carriers });
    }
  }

  #fillers(): Uint32Array {
    const { haplotypeCount } = this.#reference;
    if (2 * this.stateCount > haplotypeCount) {
      const all = range(0, haplotypeCount).filter((haplotype) => !this.#hidden.banned.includes(haplotype));
      return Uint32Array.from(
        all.length > this.stateCount ? this.#random.shuffled(all).slice(0, this.stateCount) : all,
      );
    }
    const drawn = new Set<number>();
    while (drawn.size < this.stateCount) {
      const haplotype = this.#random.below(haplotypeCount);
      if (!this.#hidden.banned.includes(haplotype)) drawn.add(haplotype);
    }
    return Uint32Array.from(drawn);
  }

  /** Adds the haplotypes that the chains copy now. */
  #addLikely(
    wanted: number[][],
    { stretchStarts }: Pbwt,
    sampler: Sampler,
    { first, splices }: Mosaics,
  ): void {
    const { blocks } = this.#steps;
    const haplotypes = first.slice();
    const added = new Int32Array(first.length).fill(-1);
    let [next, stretch] = [0, 0];
    sampler.forEachLikely(LIKELY, (step, state) => {
      for (; next < splices.length && splices[next].block <= blocks[step]; next++)
        haplotypes[splices[next].state] = splices[next].haplotype;
      while (stretchStarts[stretch + 1] <= blocks[step]) stretch++;
      if (added[state] < stretch) wanted[stretch].push(haplotypes[state]);
      added[state] = stretch;
    });
  }

  /** Adds those whose matches with the chains' haplotypes are longest, nearest first. */
  #addNeighbours(wanted: number[][], pbwt: Pbwt, { alts }: Sampler): void {
    const count = this.#reference.haplotypeCount;
    const ranks = range(0, LANES).map((lane) => thread(pbwt, (bit) => alts[LANES * bit + lane] > 0.5));
    const depth = Math.ceil(this.stateCount / STATES_PER_NEIGHBOUR);
    wanted.forEach((own, stretch) => {
      const row = stretch * count;
      for (let away = 0; away < depth; away++) {
        for (let lane = 0; lane < LANES; lane++) {
          const rank = ranks[lane][stretch];
          if (rank + away < count) own.push(pbwt.order[row + rank + away]);
          if (rank > away) own.push(pbwt.order[row + rank - away - 1]);
        }
      }
    });
  }

  /** The first states, or with `sampler`, the next. Its weights and alleles must be those of the last states. */
  choose(sampler?: Sampler): Mosaics {
    const { pbwt } = this.#reference;
    const hidden = this.#hidden;
    if (!pbwt) return hidden.mask({ first: this.#fillers(), splices: [] });
    const { stretchStarts } = pbwt;
    const wanted = range(1, stretchStarts.length).map((): number[] => []);
    if (sampler && this.#last) this.#addLikely(wanted, pbwt, sampler, this.#last);
    for (const { block, carriers } of this.#shown) {
      const some =
        carriers.length > MOST_CARRIERS ? this.#random.shuffled(carriers).slice(0, MOST_CARRIERS) : carriers;
      wanted[lowerBound(stretchStarts, block + 1) - 1].push(...some);
    }
    addBestFitting(wanted, this.#reference, pbwt, {
      own: this.#own,
      hidden,
      alts: sampler?.alts,
      random: this.#random,
      isBackward: this.#choices++ % 2 === 1,
    });
    if (sampler) this.#addNeighbours(wanted, pbwt, sampler);
    const allowed = wanted.map((own, stretch) =>
      own.filter((haplotype) => !hidden.has(haplotype, stretchStarts[stretch], stretchStarts[stretch + 1])),
    );
    return (this.#last = hidden.mask(layMosaics(allowed, stretchStarts, this.#fillers(), this.#stateOf)));
  }
}
