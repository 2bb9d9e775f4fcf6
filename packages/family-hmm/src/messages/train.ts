import {
  altFrequencies,
  crossoverProbabilities,
  Random,
  samplesOf,
  UNKNOWN_ALLELE,
  type Family,
  type Window,
} from 'weft/plugin-kit';
import type { SiteChain } from '../chain.ts';
import { expectedSwitches } from '../distances.ts';
import type { Observed } from '../evidence.ts';
import { FamilyMessages } from './family-messages.ts';
import { FoldCounts } from './fold-counts.ts';
import { dealFolds, sidesOf, type Fold, type Founder } from './folds.ts';
import { Workspace } from './workspace.ts';

export interface TrainingSettings {
  readonly founderCount: number;
  readonly rounds: number;
  readonly seed: number;
  /** The haplotypes' worth of pull on each founder's allele towards the site's frequency. Learnt unless given. */
  readonly pseudocount?: number;
}

/** The end of training. It lives in the thread's kernel, so it is lent to a function and never returned. */
export interface Trained {
  /** In the order given. */
  readonly families: readonly FamilyMessages[];
  /** The panel haplotypes that took part, each as a family of one. */
  readonly panel: readonly FamilyMessages[];
  /** Each site's probability of a switch before it. */
  readonly switchProbabilities: Float32Array;
  /** The families' samples by fold, each with the chain that was learnt from the other folds. */
  folds(): Iterable<{ readonly samples: ReadonlySet<number>; readonly chain: SiteChain }>;
}

/**
 * The share of a haplotype's old prediction that an update keeps, which stops relatives from oscillating.
 * Tuned on the development trios.
 */
export const DAMPING = 0.4;
/** Of larger panels, so many are drawn. */
export const MOST_PANEL_HAPLOTYPES = 512;
const PANEL_ERROR = 1e-3;
/** The share of noise in the haplotypes that the founders start from. Tuned on the development trios. */
const START_NOISE = 0.2;

/**
 * Learns a chain by EM from the founders of `families` and from the window's panels, phasing them by their
 * relatives as it goes. The founders are dealt into folds, and each fold is always run on a chain learnt from
 * the others, so that no error is learnt and then believed. `gather` copies out what is wanted of the result.
 */
export function train<Result>(
  window: Pick<Window, 'sites' | 'centimorgans' | 'panels'>,
  families: readonly Family[],
  observed: Observed,
  { founderCount, rounds, seed, pseudocount = 0 }: TrainingSettings,
  gather: (trained: Trained) => Result,
): Result {
  const random = new Random(seed);
  const samples = [...new Set(families.flatMap(samplesOf))];
  const frequencies = altFrequencies(window.sites.positions.length, samples, observed.likelihoodsOf);
  const space = new Workspace(founderCount, crossoverProbabilities(window), frequencies);
  const cohort = families.map((family) => new FamilyMessages(space, family, observed));
  const panel = panelMessages(space, window, random);
  const folds = dealFolds(cohort, panel, random);
  const counts = new FoldCounts(space, folds, {
    founderCount,
    pseudocount,
    expectedSwitches: expectedSwitches(window),
  });

  counts.estimateFromPrior();
  startFrom(random.shuffled(folds.flatMap((fold) => fold.founders)), space, founderCount, random);
  for (let round = 0; round < rounds; round++) {
    refit(folds, counts, round === 0);
    for (const messages of cohort) messages.settle();
  }
  return gather({
    families: cohort,
    panel,
    switchProbabilities: space.viewChain().noSwitch.map((stay) => 1 - stay),
    *folds() {
      for (const [fold, { samples }] of folds.entries()) {
        if (samples.size > 0) yield { samples, chain: counts.chainWithout(fold) };
      }
    },
  });
}

/** A round of EM: each fold is counted again, on the chain of the others or, at first, on the starting chain. */
function refit(folds: readonly Fold[], counts: FoldCounts, isFirst: boolean): void {
  folds.forEach(({ founders, guests }, fold) => {
    const own = counts.recount(fold);
    if (!isFirst) counts.estimateFromOthers();
    for (const { messages, member } of founders) messages.follow(member, DAMPING, own);
    for (const { messages, member } of guests) messages.follow(member, DAMPING);
  });
}

function startFrom(all: readonly Founder[], space: Workspace, founderCount: number, random: Random): void {
  const haplotypes = all.flatMap((founder) => sidesOf(founder).map((side) => ({ ...founder, side })));
  const { alleles, founderCount: width } = space.viewChain();
  for (let k = 0; k < width && haplotypes.length > 0; k++) {
    const { messages, member, side } = haplotypes[k % haplotypes.length];
    messages.haplotype(member, side).forEach((alt, site) => {
      const noisy = (1 - START_NOISE) * alt + START_NOISE * (0.01 + 0.98 * random.uniform());
      alleles[site * width + k] = k < founderCount ? noisy : alleles[site * width];
    });
  }
}

function panelMessages(
  space: Workspace,
  { panels }: Pick<Window, 'panels'>,
  random: Random,
): FamilyMessages[] {
  const all = panels.flatMap((panel) => panel.haplotypeSamples.map((_, haplotype) => ({ panel, haplotype })));
  return random
    .shuffled(all)
    .slice(0, MOST_PANEL_HAPLOTYPES)
    .map(({ panel, haplotype }) => {
      const likelihoods = new Float32Array(3 * space.sites).fill(1);
      for (let site = 0; site < space.sites; site++) {
        const allele = panel.alleles[site * panel.haplotypeSamples.length + haplotype];
        if (allele !== UNKNOWN_ALLELE) likelihoods[3 * site + 2 - 2 * allele] = PANEL_ERROR;
      }
      return new FamilyMessages(space, [{ sample: 0, haploid: true, sides: [1] }], {
        likelihoodsOf: () => likelihoods,
      });
    });
}
