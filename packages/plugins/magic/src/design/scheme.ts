// Inbreeding and junction densities of regular mating schemes, generation by generation (Zheng, Boer and
// van Eeuwijk 2014).
import { mapExpansion, type Junctions } from '../process/process.ts';

/** One generation after the founders have been brought together. */
export type Mating = 'random' | 'sib' | 'self' | 'double';

/** Two haplotypes: those of one individual, or one from each of two mates. */
interface Pair {
  /** The probability that they descend from two founder haplotypes (α₂ within, β₂ between). */
  readonly distinct: number;
  /** The probability that a third haplotype, from one more individual, descends from a third (α₃, β₃). */
  readonly threeDistinct: number;
  readonly shared: number;
  readonly apart: number;
}

interface Generation {
  readonly expansion: number;
  readonly within: Pair;
  readonly between: Pair;
}

/** The next generation, when two mates have the same parent for a haplotype with chance `coalescence` (s). */
function mate({ expansion, within, between }: Generation, coalescence: 0 | 0.5): Generation {
  const apart = between.apart + within.threeDistinct;
  const mix = (sameParent: number, otherParent: number) =>
    (coalescence / 2) * sameParent + (1 - coalescence) * otherParent;
  return {
    expansion: expansion + within.distinct,
    within: {
      distinct: between.distinct,
      threeDistinct: coalescence * within.threeDistinct + (1 - 2 * coalescence) * between.threeDistinct,
      shared: between.shared,
      apart,
    },
    between: {
      distinct: mix(within.distinct, between.distinct),
      threeDistinct: between.threeDistinct,
      shared: mix(within.shared + expansion, between.shared),
      apart: mix(within.apart, apart),
    },
  };
}

/** The generation with mates drawn from a population so large that they are unrelated. */
function unrelated({ expansion, within }: Generation, haplotypeCount: number): Generation {
  const [second, third] = [1 - 1 / haplotypeCount, 1 - 2 / haplotypeCount];
  return {
    expansion,
    within: { ...within, threeDistinct: within.distinct * third },
    between: { distinct: second, threeDistinct: second * third, shared: 0, apart: expansion * third },
  };
}

/** The offspring of one parent, whose two haplotypes come from the same gamete with chance `same`. */
function selfed({ expansion, within }: Generation, same: 0 | 1): Generation {
  const next = expansion + within.distinct;
  const pair = {
    distinct: ((1 - same) * within.distinct) / 2,
    threeDistinct: 0,
    shared: same ? next : (within.shared + expansion) / 2,
    apart: ((1 - same) * within.apart) / 2,
  };
  return { expansion: next, within: pair, between: pair };
}

/**
 * The founders are paired off until one individual holds them all, or only once if their number is not a
 * power of two. `matings` follow.
 */
export function schemeJunctions(
  founderCount: number,
  outbred: boolean,
  matings: readonly Mating[],
): Junctions {
  const haplotypeCount = outbred ? 2 * founderCount : founderCount;
  const own = Number(outbred);
  let generation: Generation = {
    expansion: 0,
    within: { distinct: own, threeDistinct: own, shared: 0, apart: 0 },
    between: { distinct: 1, threeDistinct: 1, shared: 0, apart: 0 },
  };
  const crosses = Number.isInteger(Math.log2(founderCount)) ? Math.log2(founderCount) : 1;
  for (let cross = 1; cross <= crosses; cross++) generation = mate(generation, cross === crosses ? 0.5 : 0);
  for (const mating of matings) {
    if (mating === 'random') generation = mate(unrelated(generation, haplotypeCount), 0.5);
    else if (mating === 'sib') generation = mate(generation, 0.5);
    else generation = selfed(generation, mating === 'double' ? 1 : 0);
  }
  const { distinct, shared, apart } = generation.within;
  const partial = { inbreeding: 1 - distinct, shared, parting: 0, apart };
  return { ...partial, parting: Math.max(0, generation.expansion - mapExpansion(partial)) / 2 };
}
