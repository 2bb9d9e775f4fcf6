import { range, type Family } from 'weft/plugin-kit';
import type { Observed, Phaser } from '../evidence.ts';
import type { Workspace } from './workspace.ts';

/** Two parents and their children, with their addresses in the kernel. */
interface Mating {
  readonly parents: readonly number[];
  readonly childCount: number;
  readonly messages: number;
  readonly children: number;
  readonly scratch: number;
  /** The meioses that are inferred, in the lots that are followed at once. */
  readonly meioses: readonly (readonly number[])[];
}

/** The three arrays of a member, each `[site][4]` over the ordered genotypes 0|0, 0|1, 1|0 and 1|1. */
const [OWN, ABOVE, BELOW] = [0, 1, 2];

/**
 * Belief propagation in one family. Each founder's haplotypes follow the chain, each meiosis is a chain of two
 * states, and at each site the matings are peeled. The cost is linear in K, sites and members.
 */
export class FamilyMessages {
  readonly family: Family;
  /** The founders, two by two and mates together. What a couple shows must not be used to predict it. */
  readonly couples: readonly (readonly number[])[];
  /** Whether a mating is peeled before its meioses too, and after each parent's. It costs twice as much, and gains nothing. */
  readonly #isThorough: boolean;
  readonly #space: Workspace;
  readonly #members: readonly number[];
  readonly #matings: readonly Mating[];
  readonly #matingsOf: Mating[][];
  readonly #phasers: readonly (Phaser | undefined)[];
  /** Whether haplotypes were set that the matings have not been told of. */
  #isStale = false;

  constructor(space: Workspace, family: Family, { likelihoodsOf, phaserOf }: Observed, isThorough = false) {
    this.#isThorough = isThorough;
    this.family = family;
    this.#space = space;
    this.#members = family.map(() => space.filled(12 * space.sites, 1));
    family.forEach(({ sample, haploid }, member) => {
      if (sample >= 0) setLikelihoods(this.#view(member, OWN), likelihoodsOf(sample), haploid);
      this.setHaplotypes(member, space.frequencies, space.frequencies);
    });
    this.#phasers = family.map(({ sample, haploid }) =>
      sample < 0 || haploid ? undefined : phaserOf?.(sample),
    );
    this.#matings = this.#layOutMatings();
    this.#matingsOf = family.map(() => []);
    for (const mating of this.#matings) {
      for (const parent of new Set(mating.parents)) this.#matingsOf[parent].push(mating);
    }
    const founders = [...new Set([...this.#matings.flatMap(({ parents }) => parents), 0])].filter(
      (member) => family[member].sides.length > 0,
    );
    this.couples = range(0, Math.ceil(founders.length / 2)).map((i) => founders.slice(2 * i, 2 * i + 2));
    this.#peel(this.#matings);
    this.settle();
  }

  /** Brings the whole family up to date with its founders' haplotypes. */
  settle(): void {
    this.#phasers.forEach((phase, i) =>
      phase?.(this.#view(i, OWN), this.#view(i, ABOVE), this.#view(i, BELOW)),
    );
    if (this.#isStale || this.#phasers.some(Boolean)) this.#peel(this.#matings);
    this.#isStale = false;
    this.#spread();
  }

  /** Sets the probability of ALT on each haplotype of a founder, before its own data. */
  setHaplotypes(member: number, first: ArrayLike<number>, second: ArrayLike<number>): void {
    const above = this.#view(member, ABOVE);
    this.#isStale = true;
    for (let site = 0; site < first.length; site++) {
      const [p, q] = [first[site], second[site]];
      above[4 * site] = (1 - p) * (1 - q);
      above[4 * site + 1] = (1 - p) * q;
      above[4 * site + 2] = p * (1 - q);
      above[4 * site + 3] = p * q;
    }
  }

  /**
   * Runs a founder's haplotypes through the chain, and tells its mates and children. One goes at a time: two
   * haplotypes updated at once would both claim the same allele.
   */
  follow(founder: number, damping: number, counts = 0): void {
    for (const side of this.family[founder].sides) {
      this.#space.followHaplotype(this.#members[founder], side, damping, counts);
    }
    this.#peel(this.#matingsOf[founder]);
  }

  /** Carries news along the meioses, up the pedigree and down again. A trio or a duo has none to carry. */
  #spread(): void {
    if (this.#matings.every(({ meioses }) => meioses.flat().length === 0)) return;
    const { kernel, sites, crossovers } = this.#space;
    const areSeveral = this.#matings.length > 1;
    const down = areSeveral && !this.#isThorough ? this.#matings.slice(1) : this.#matings;
    for (const mating of [...this.#matings.toReversed(), ...down]) {
      if (areSeveral && this.#isThorough) this.#peel([mating]);
      for (const meioses of mating.meioses) {
        for (const meiosis of meioses) kernel.exports.followMeiosis(sites, meiosis, crossovers);
        this.#peel([mating]);
      }
    }
  }

  /** `[site][4]`: a member's ordered genotypes given all data or, without `own`, all but its own at that site. */
  belief(member: number, own: boolean): Float32Array {
    const [data, above, below] = [OWN, ABOVE, BELOW].map((part) => this.#view(member, part));
    const belief = new Float32Array(above.length);
    for (let at = 0; at < belief.length; at += 4) {
      let total = 0;
      for (let i = at; i < at + 4; i++) total += belief[i] = above[i] * below[i] * (own ? data[i] : 1);
      for (let i = at; i < at + 4; i++) belief[i] /= total;
    }
    return belief;
  }

  /** For each site, the posterior probability of ALT on one haplotype of a member. */
  haplotype(member: number, side: number): Float32Array {
    const belief = this.belief(member, true);
    const alts = new Float32Array(this.#space.sites);
    for (let site = 0; site < alts.length; site++)
      alts[site] = belief[4 * site + 2 - side] + belief[4 * site + 3];
    return alts;
  }

  #view(member: number, part: number): Float32Array {
    const { kernel, sites } = this.#space;
    return kernel.view(Float32Array, this.#members[member] + 16 * sites * part, 4 * sites);
  }

  #peel(matings: readonly Mating[]): void {
    const { kernel, sites } = this.#space;
    for (const { parents, messages, children, childCount, scratch } of matings) {
      const [father, mother] = parents.map((parent) => this.#members[parent]);
      kernel.exports.peel(sites, father, mother, messages, children, childCount, scratch);
    }
  }

  #layOutMatings(): Mating[] {
    const { family } = this;
    const space = this.#space;
    const sibships = new Map<string, { parents: readonly number[]; children: number[] }>();
    family.forEach(({ parents }, child) => {
      if (!parents) return;
      const sibship = sibships.get(parents.join()) ?? { parents, children: [] };
      sibships.set(parents.join(), sibship);
      sibship.children.push(child);
    });
    const anchored = new Set<number>();
    return [...sibships.values()].map(({ parents, children }) => {
      const meioses: number[][] = [[], []];
      const meiosisOf = (parent: number, side: number) => {
        if (family[parent].haploid) return space.fixedMeioses[1];
        // A founder's haplotypes have no order of their own, so the first is what its first child received.
        // A crossover in that meiosis is a switch of both.
        if (!family[parent].parents && !anchored.has(parent)) {
          anchored.add(parent);
          return space.fixedMeioses[0];
        }
        const meiosis = space.filled(2 * space.sites, 0.5);
        meioses[side].push(meiosis);
        return meiosis;
      };
      const links = children.flatMap((child) => [this.#members[child], ...parents.map(meiosisOf)]);
      return {
        parents,
        childCount: children.length,
        messages: space.filled(8 * space.sites, 1),
        children: space.kernel.put(Int32Array.from(links)),
        scratch: space.kernel.allocate(80 * children.length),
        // Parents that are related, or both unseen, can each have given either haplotype, and must not both choose at once.
        meioses:
          this.#isThorough ||
          areRelated(family, parents) ||
          parents.every((parent) => family[parent].sample < 0)
            ? meioses
            : [meioses.flat()],
      };
    });
  }
}

function areRelated(family: Family, parents: readonly number[]): boolean {
  const [his, hers] = parents.map((parent) => {
    const line = new Set([parent]);
    for (const member of line) for (const ancestor of family[member].parents ?? []) line.add(ancestor);
    return line;
  });
  return [...his].some((member) => hers.has(member));
}

function setLikelihoods(own: Float32Array, likelihoods: Float32Array, haploid: boolean): void {
  for (let from = 0, to = 0; to < own.length; from += 3, to += 4) {
    own[to] = likelihoods[from];
    own[to + 1] = likelihoods[from + (haploid ? 2 : 1)];
    own[to + 2] = likelihoods[from + (haploid ? 0 : 1)];
    own[to + 3] = likelihoods[from + 2];
  }
}

/** From a belief over ordered genotypes to `[site][3]`, for 0, 1 and 2 ALT alleles. */
export function unordered(belief: Float32Array, haploid: boolean): Float32Array {
  const genotypes = new Float32Array((3 * belief.length) / 4);
  for (let from = 0, to = 0; from < belief.length; from += 4, to += 3) {
    genotypes[to] = belief[from] + (haploid ? belief[from + 2] : 0);
    genotypes[to + 1] = haploid ? 0 : belief[from + 1] + belief[from + 2];
    genotypes[to + 2] = belief[from + 3] + (haploid ? belief[from + 1] : 0);
  }
  return genotypes;
}
