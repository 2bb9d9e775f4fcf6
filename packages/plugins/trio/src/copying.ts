import { DAMPING, FamilyMessages, Workspace, type Observed, type Trained } from '@weft/family-hmm';
import { crossoverProbabilities, padToVectors, range, type Family, type Window } from 'weft/plugin-kit';

/** The haplotypes that training found, for families to copy from. */
export interface HaplotypePool {
  /** Whose each haplotype is, by {@link ownerOf}. A panel's are nobody's. */
  readonly owners: readonly string[];
  /** `[site][haplotype]`: the probability of ALT, in 255ths. */
  readonly alleles: Uint8Array;
  /** Each site's probability of a switch before it, in the chain that found them. Saved models have it by this name. */
  readonly jumps: Float32Array;
}

/** The chance of differing from the haplotype that is copied. Tuned on the development trios. */
const MISMATCH = 2e-3;
/** Haplotypes with no more than the sites' frequencies, for stretches that are like nothing in the pool. */
const LEAST_BLANKS = 1;
/** Not 0, which would let a backward probability overflow. */
const NEVER = 1e-12;
/** Tuned on the development trios. */
const ROUNDS = { known: 1, knownThoroughly: 2, new: 6 };

/** Names a founder's haplotype across windows and runs: by its sample, or else by its first child's name. */
function ownerOf(family: Family, member: number, side: number, names: readonly string[]): string {
  const path = [side];
  while (family[member].sample < 0) {
    const child = family.findIndex(({ parents }) => parents?.includes(member));
    path.push(family[child].parents?.indexOf(member) ?? 0);
    member = child;
  }
  return `${path.join('')} ${names[family[member].sample]}`;
}

/** A real haplotype has one allele, and doubtful ones match everything a little. */
function sharpened(alt: number): number {
  return (alt * alt) / (alt * alt + (1 - alt) * (1 - alt));
}

/** Gathers the haplotypes of the founders and the panel. */
export function poolOf(
  { families, panel, switchProbabilities }: Trained,
  names: readonly string[],
): HaplotypePool {
  const haplotypes = [
    ...families.flatMap((messages) =>
      messages.family.flatMap(({ sides }, member) =>
        sides.map((side) => ({
          messages,
          member,
          side,
          owner: ownerOf(messages.family, member, side, names),
        })),
      ),
    ),
    ...panel.map((messages) => ({ messages, member: 0, side: 1, owner: '' })),
  ];
  const alleles = new Uint8Array(switchProbabilities.length * haplotypes.length);
  haplotypes.forEach(({ messages, member, side }, column) => {
    const alts = messages.haplotype(member, side);
    for (let site = 0; site < alts.length; site++)
      alleles[site * haplotypes.length + column] = 255 * sharpened(alts[site]) + 0.5;
  });
  return { owners: haplotypes.map(({ owner }) => owner), alleles, jumps: switchProbabilities };
}

/** The index of the pool that a family was trained in, or else of the first. */
export function homeOf(pools: readonly HaplotypePool[], family: Family, names: readonly string[]): number {
  const owner = ownerOf(family, 0, family[0].sides[0] ?? 0, names);
  return Math.max(
    0,
    pools.findIndex(({ owners }) => owners.includes(owner)),
  );
}

/** Decodes families on a chain whose founders are the haplotypes of a pool, less those of the couple at hand. */
export class Copier {
  readonly #pool: HaplotypePool;
  readonly #names: readonly string[];
  readonly #columns: Map<string, number>;
  readonly #space: Workspace;

  constructor(pool: HaplotypePool, window: Window) {
    const count = pool.owners.length;
    const width = padToVectors(count + LEAST_BLANKS);
    const frequencies = pool.jumps.map((_, site) => {
      let alts = 0.5;
      for (let at = site * count; at < (site + 1) * count; at++) alts += pool.alleles[at] / 255;
      return alts / (count + 1);
    });
    this.#pool = pool;
    this.#names = window.samples;
    this.#columns = new Map(pool.owners.map((owner, column) => [owner, column]));
    this.#space = new Workspace(width, crossoverProbabilities(window), frequencies);
    const { alleles, switchTo, noSwitch } = this.#space.viewChain();
    pool.jumps.forEach((probability, site) => {
      noSwitch[site] = 1 - probability;
      switchTo.fill((1 - noSwitch[site]) / width, site * width, (site + 1) * width);
      alleles.fill(frequencies[site], site * width + count, (site + 1) * width);
      for (let k = 0; k < count; k++) alleles[site * width + k] = this.#allele(site, k);
    });
  }

  /** The family's messages, once they have settled. They hold until this thread makes another workspace. */
  decode(family: Family, observed: Observed, isThorough: boolean): FamilyMessages {
    const messages = new FamilyMessages(this.#space, family, observed, isThorough);
    const columns = family.map(({ sides }, member) =>
      sides.flatMap((side) => this.#columns.get(ownerOf(family, member, side, this.#names)) ?? []),
    );
    // Starting from the trained haplotypes finds a better optimum than starting afresh, and sooner.
    columns.forEach((own, member) => {
      if (own.length === 0) return;
      const [first, second = first] = own.map((column) =>
        this.#pool.jumps.map((_, site) => this.#allele(site, column)),
      );
      messages.setHaplotypes(member, first, second);
    });
    messages.settle();
    const known = family.every(({ sides }, member) => columns[member].length === sides.length);
    const ifKnown = isThorough ? ROUNDS.knownThoroughly : ROUNDS.known;
    for (const round of range(0, known ? ifKnown : ROUNDS.new)) {
      for (const couple of messages.couples) {
        const own = couple.flatMap((member) => columns[member]);
        this.#show(own, false);
        for (const member of couple) messages.follow(member, round > 0 ? DAMPING : 0);
        this.#show(own, true);
      }
      messages.settle();
    }
    return messages;
  }

  #allele(site: number, column: number): number {
    const { alleles, owners } = this.#pool;
    return MISMATCH + ((1 - 2 * MISMATCH) * alleles[site * owners.length + column]) / 255;
  }

  #show(columns: readonly number[], visible: boolean): void {
    const { founderCount: width, alleles, switchTo, noSwitch } = this.#space.viewChain();
    for (let site = 0; site < noSwitch.length; site++) {
      for (const column of columns) {
        alleles[site * width + column] = visible ? this.#allele(site, column) : 0.5;
        switchTo[site * width + column] = visible ? switchTo[(site + 1) * width - 1] : NEVER;
      }
    }
  }
}
