// A vector's four lanes are the two haplotypes of one Gibbs chain, and then those of another.

/** The counts and addresses of one sample. src/sample/kernel.ts writes them, and says what each is, in this order. */
@unmanaged
export class Trellis {
  stateCount: usize;
  width: usize;
  stepCount: usize;
  blockCount: usize;
  binCount: usize;

  stepUnits: usize;
  unitObservations: usize;
  bits: usize;
  factors: usize;
  oddsRatios: usize;
  switches: usize;
  binStarts: usize;
  binSteps: usize;
  binShares: usize;

  dictionary: usize;
  dictionaryStarts: usize;
  rows: usize;

  words: usize;
  spliceStarts: usize;
  splices: usize;

  varying: usize;
  members: usize;
  classStarts: usize;
  classEnds: usize;
  tableStarts: usize;
  tables: usize;
  emissions: usize;

  messages: usize;
  weightSpans: usize;
  weightStates: usize;
  weights: usize;
  alts: usize;
  totals: usize;
  scratch: usize;

  firstClass(step: usize): usize {
    return at(this.classStarts, step);
  }

  classCount(step: usize): usize {
    return at(this.classStarts, step + 1) - at(this.classStarts, step);
  }

  /** Where a class of a step ends among the step's members. */
  classEnd(step: usize, index: usize): usize {
    return load<u16>(this.classEnds + 2 * (this.firstClass(step) + index));
  }

  /** The states of a step in the order of their classes, as `u16`. */
  membersAt(step: usize): usize {
    return this.members + 2 * step * this.stateCount;
  }

  /** A vector for each member. */
  messagesAt(step: usize): usize {
    return this.messages + 16 * step * this.stateCount;
  }

  /** A vector for each class. */
  emissionsAt(step: usize): usize {
    return this.emissions + 16 * this.firstClass(step);
  }

  /** `[class][class]`: the likelihood of a step's evidence given the classes of both haplotypes. Its units follow. */
  pairsAt(step: usize): usize {
    return this.tables + at(this.tableStarts, step);
  }

  wordsAt(block: usize): usize {
    return this.words + 4 * block * this.width;
  }

  /** One of eight stretches of scratch, each with a vector for every state. */
  room(index: usize): usize {
    return this.scratch + 16 * index * this.width;
  }
}

export function at(array: usize, index: usize): usize {
  return load<u32>(array + 4 * index);
}

/** Exchanges the two haplotypes of each chain. */
export function exchanged(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 1, 0, 3, 2);
}

export function fill(vectors: usize, count: usize, value: f32): void {
  for (let i: usize = 0; i < count; i++) v128.store(vectors + 16 * i, f32x4.splat(value));
}

/** No likelihood is less than this share of the greatest, so that no product is a denormal, which is slow. */
export const LEAST_LIKELIHOOD: f32 = 1e-12;
