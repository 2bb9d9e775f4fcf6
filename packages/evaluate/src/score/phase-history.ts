/** For each sample of a contig, whether two files agreed at its last heterozygote of each pair of phase sets. */
export class PhaseHistory {
  /** Of the sets that each sample was last in, which are nearly always those of its next heterozygote. */
  readonly #sides: Int8Array;
  readonly #trueSets: Int32Array;
  readonly #imputedSets: Int32Array;
  /** Of its other sets, since those of long or linked reads interleave. */
  readonly #earlier: Map<string, number>[] = [];

  constructor(samples: number) {
    this.#sides = new Int8Array(samples);
    this.#trueSets = new Int32Array(samples);
    this.#imputedSets = new Int32Array(samples);
  }

  /** Notes a side, 1 or -1, and gives the one before it in the same sets; 0 if it is their first. */
  exchange(sample: number, trueSet: number, imputedSet: number, side: number): number {
    let before = this.#sides[sample];
    if (trueSet !== this.#trueSets[sample] || imputedSet !== this.#imputedSets[sample]) {
      const earlier = (this.#earlier[sample] ??= new Map<string, number>());
      earlier.set(`${this.#trueSets[sample]} ${this.#imputedSets[sample]}`, before);
      before = earlier.get(`${trueSet} ${imputedSet}`) ?? 0;
      this.#trueSets[sample] = trueSet;
      this.#imputedSets[sample] = imputedSet;
    }
    this.#sides[sample] = side;
    return before;
  }
}
