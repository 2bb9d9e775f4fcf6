import { range } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { pairCount, pairIndex } from '../hmm/markers.ts';
import type { Direction, OriginHmm } from '../hmm/origin-hmm.ts';
import { founderHaplotypes } from '../population/founders.ts';
import type { OriginChain } from '../process/chain.ts';
import { originKey } from '../process/process.ts';
import type { FounderAlleles } from './founder-alleles.ts';
import type { FounderEvidence } from './founder-evidence.ts';

/** An exchange of haplotypes that the design cannot tell from the original. */
interface Swap {
  /** Each haplotype's new name. */
  readonly haplotypes: readonly number[];
  /** The two founders that change places, or one twice if its haplotypes do. */
  readonly founders: readonly [number, number];
  /** For each state of each subfamily, the state that it becomes. */
  readonly states: Address;
  /** What the founders' own data would gain over the sites passed. */
  founderGain: number;
}

/** A smaller gain in log-likelihood is not acted on. */
const LEAST_GAIN = 1;
/** A swap that the founders' own data oppose by more than this is not tried. */
const MOST_LOSS = 100;

/**
 * Mends the fault that no single site can: founders, or a parent's haplotypes, that trade names from some
 * point on. Every offspring then seems to recombine there, so renaming all that lies behind gains much.
 */
export class HaplotypeSwaps {
  /** The swaps made in the present sweep. */
  made = 0;
  readonly #hmm: OriginHmm;
  readonly #alleles: FounderAlleles;
  readonly #evidence: FounderEvidence;
  readonly #swaps: Swap[] = [];
  readonly #unchanged: Address;
  #direction: Direction = 1;

  constructor(
    hmm: OriginHmm,
    chains: readonly OriginChain[],
    alleles: FounderAlleles,
    evidence: FounderEvidence,
  ) {
    this.#hmm = hmm;
    this.#alleles = alleles;
    this.#evidence = evidence;
    const put = (states: readonly number[]) => hmm.kernel.put(Uint32Array.from(states));
    this.#unchanged = put(chains.flatMap(({ origins }) => range(0, origins.length)));
    const renamers = chains.map(stateRenamer);
    const founders = founderHaplotypes(evidence.founders);
    founders.forEach(([a, b], first) => {
      founders.slice(evidence.founders.outbred ? first : first + 1).forEach(([c, d]) => {
        const haplotypes = range(0, hmm.haplotypeCount);
        if (a === c) [haplotypes[a], haplotypes[b]] = [b, a];
        else [haplotypes[a], haplotypes[b], haplotypes[c], haplotypes[d]] = [c, d, a, b];
        if (!renamers.every((rename) => rename(haplotypes))) return;
        const states = put(renamers.flatMap((rename) => rename(haplotypes) ?? []));
        const second = founders.findIndex(([haplotype]) => haplotype === c);
        this.#swaps.push({ haplotypes, founders: [first, second], states, founderGain: 0 });
      });
    });
  }

  /** Call it before each sweep. */
  begin(direction: Direction): void {
    this.#direction = direction;
    this.made = 0;
    for (const swap of this.#swaps) swap.founderGain = 0;
  }

  /** Call it once a site's alleles are refitted. */
  pass(site: number): void {
    const evidence = this.#evidence;
    const alleles = this.#alleles.likeliest[site];
    for (const swap of this.#swaps) {
      const a = swap.founders[0];
      const b = swap.founders[1];
      const ofA = evidence.genotypeIn(alleles, a);
      const ofB = evidence.genotypeIn(alleles, b);
      if (ofA === ofB) continue;
      const exchanged = evidence.ofGenotype(site, a, ofB) + evidence.ofGenotype(site, b, ofA);
      swap.founderGain += exchanged - evidence.ofGenotype(site, a, ofA) - evidence.ofGenotype(site, b, ofB);
    }
  }

  /** Makes the best swap of the sites up to `site`, if any gains. */
  mend(site: number, near: Address, far: Address): void {
    const { calls } = this.#hmm;
    let best: Swap | undefined;
    let bestGain = LEAST_GAIN;
    let present: number | undefined;
    for (const swap of this.#swaps) {
      if (swap.founderGain < -MOST_LOSS) continue;
      present ??= calls.joinRelabelled(near, far, this.#unchanged);
      const gain = swap.founderGain + calls.joinRelabelled(near, far, swap.states) - present;
      if (gain > bestGain) [best, bestGain] = [swap, gain];
    }
    if (!best) return;
    this.made++;
    this.#hmm.relabelNearSide(best.states);
    for (const swap of this.#swaps) swap.founderGain = 0;
    for (const passed of this.#direction > 0 ? range(0, site + 1) : range(site, this.#hmm.siteCount)) {
      this.#rename(passed, best.haplotypes);
      this.pass(passed);
    }
  }

  /** Names founders without samples so that the earlier has fewer ALT alleles, as A has against B. */
  settleNames(): void {
    const { members } = this.#evidence.founders;
    const sites = range(0, this.#hmm.siteCount);
    const altCount = (founder: number) =>
      sites.reduce(
        (total, site) => total + this.#evidence.genotypeIn(this.#alleles.likeliest[site], founder),
        0,
      );
    for (const { founders, haplotypes } of this.#swaps) {
      const nameless = founders.every(
        (founder) => members[founder].samples.length === 0 && members[founder].allele === undefined,
      );
      if (nameless && altCount(founders[0]) > altCount(founders[1])) {
        for (const site of sites) this.#rename(site, haplotypes);
      }
    }
  }

  #rename(site: number, haplotypes: readonly number[]): void {
    const alleles = this.#alleles.likeliest[site];
    const altPairs = this.#hmm.floats(this.#hmm.altPairsAt(site), pairCount(haplotypes.length));
    const [oldAlleles, oldAltPairs] = [alleles.slice(), altPairs.slice()];
    haplotypes.forEach((newA, a) => {
      alleles[newA] = oldAlleles[a];
      for (let b = 0; b <= a; b++) altPairs[pairIndex(newA, haplotypes[b])] = oldAltPairs[pairIndex(a, b)];
    });
  }
}

/** Gives the state that each state becomes when the haplotypes are renamed, unless the chain would notice the change. */
function stateRenamer({
  origins,
  start,
}: OriginChain): (haplotypes: readonly number[]) => number[] | undefined {
  const rows = new Map(origins.map((origin, row) => [originKey(origin), row]));
  return (haplotypes) => {
    const states = origins.map(
      ([a, b]) =>
        rows.get(originKey([haplotypes[a], haplotypes[b]])) ??
        rows.get(originKey([haplotypes[b], haplotypes[a]])) ??
        -1,
    );
    const alike = states.every((to, from) => Math.abs(start[to] - start[from]) < 1e-9);
    return alike && new Set(states).size === states.length ? states : undefined;
  };
}
