import { range } from 'weft/plugin-kit';
import type { Address } from '../hmm/kernel.ts';
import { pairCount, pairIndex } from '../hmm/markers.ts';
import type { Direction, OriginHmm } from '../hmm/origin-hmm.ts';
import { founderLabels } from '../population/founders.ts';
import type { Chain } from '../process/chain.ts';
import { originKey } from '../process/process.ts';
import type { FounderAlleles } from './founder-alleles.ts';
import type { FounderEvidence } from './founder-evidence.ts';

/** An exchange of labels that the design cannot tell from the original. */
interface Swap {
  /** Each label's new name. */
  readonly labels: readonly number[];
  /** The two founders that change places, or one twice if its haplotypes do. */
  readonly founders: readonly [number, number];
  /** For each state of each brood, the state that it becomes. */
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
export class LabelSwaps {
  /** The swaps made in the present sweep. */
  made = 0;
  readonly #hmm: OriginHmm;
  readonly #alleles: FounderAlleles;
  readonly #evidence: FounderEvidence;
  readonly #swaps: Swap[] = [];
  readonly #unchanged: Address;
  #direction: Direction = 1;

  constructor(hmm: OriginHmm, chains: readonly Chain[], alleles: FounderAlleles, evidence: FounderEvidence) {
    this.#hmm = hmm;
    this.#alleles = alleles;
    this.#evidence = evidence;
    const put = (states: readonly number[]) => hmm.kernel.put(Uint32Array.from(states));
    this.#unchanged = put(chains.flatMap(({ origins }) => range(0, origins.length)));
    const renamers = chains.map(stateRenamer);
    const founders = founderLabels(evidence.founders);
    founders.forEach(([a, b], first) => {
      founders.slice(evidence.founders.outbred ? first : first + 1).forEach(([c, d]) => {
        const labels = range(0, hmm.labels);
        if (a === c) [labels[a], labels[b]] = [b, a];
        else [labels[a], labels[b], labels[c], labels[d]] = [c, d, a, b];
        if (!renamers.every((rename) => rename(labels))) return;
        const states = put(renamers.flatMap((rename) => rename(labels) ?? []));
        const second = founders.findIndex(([label]) => label === c);
        this.#swaps.push({ labels, founders: [first, second], states, founderGain: 0 });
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
    const pattern = this.#alleles.patterns[site];
    for (const swap of this.#swaps) {
      const a = swap.founders[0];
      const b = swap.founders[1];
      const ofA = evidence.genotypeIn(pattern, a);
      const ofB = evidence.genotypeIn(pattern, b);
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
      this.#rename(passed, best.labels);
      this.pass(passed);
    }
  }

  /** Names founders without samples so that the earlier has fewer ALT alleles, as A has against B. */
  settleNames(): void {
    const { members } = this.#evidence.founders;
    const sites = range(0, this.#hmm.siteCount);
    const altCount = (founder: number) =>
      sites.reduce(
        (total, site) => total + this.#evidence.genotypeIn(this.#alleles.patterns[site], founder),
        0,
      );
    for (const { founders, labels } of this.#swaps) {
      const nameless = founders.every(
        (founder) => members[founder].samples.length === 0 && members[founder].allele === undefined,
      );
      if (nameless && altCount(founders[0]) > altCount(founders[1])) {
        for (const site of sites) this.#rename(site, labels);
      }
    }
  }

  #rename(site: number, labels: readonly number[]): void {
    const pattern = this.#alleles.patterns[site];
    const moments = this.#hmm.floats(this.#hmm.momentsAt(site), pairCount(labels.length));
    const [oldPattern, oldMoments] = [pattern.slice(), moments.slice()];
    labels.forEach((newA, a) => {
      pattern[newA] = oldPattern[a];
      for (let b = 0; b <= a; b++) moments[pairIndex(newA, labels[b])] = oldMoments[pairIndex(a, b)];
    });
  }
}

/** Gives the state that each state becomes under new labels, unless the chain would notice the change. */
function stateRenamer({ origins, start }: Chain): (labels: readonly number[]) => number[] | undefined {
  const rows = new Map(origins.map((origin, row) => [originKey(origin), row]));
  return (labels) => {
    const states = origins.map(
      ([a, b]) =>
        rows.get(originKey([labels[a], labels[b]])) ?? rows.get(originKey([labels[b], labels[a]])) ?? -1,
    );
    const alike = states.every((to, from) => Math.abs(start[to] - start[from]) < 1e-9);
    return alike && new Set(states).size === states.length ? states : undefined;
  };
}
