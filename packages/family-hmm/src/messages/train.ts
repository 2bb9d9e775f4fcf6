import {
  altFrequencies,
  crossoverProbabilities,
  Random,
  samplesOf,
  sum,
  UNKNOWN_ALLELE,
  type Family,
  type Window,
} from 'weft/plugin-kit';
import { copyChain, emptyChain, type Chain } from '../chain.ts';
import { expectedJumps } from '../distances.ts';
import type { Observed } from '../evidence.ts';
import { FamilyMessages } from './family-messages.ts';
import { dealFolds, sidesOf, type Founder } from './folds.ts';
import { Workspace } from './workspace.ts';

export interface TrainingSettings {
  readonly founders: number;
  readonly rounds: number;
  readonly seed: number;
  /** The haplotypes' worth of pull on each founder's allele towards the site's frequency. Learnt unless given. */
  readonly pseudocount?: number;
}

/** The end of training. It holds until this thread trains or decodes again. */
export interface Trained {
  /** In the order given. */
  readonly families: readonly FamilyMessages[];
  /** The panel haplotypes that took part, each as a family of one. */
  readonly panel: readonly FamilyMessages[];
  /** Each site's probability of a jump before it. */
  readonly jumps: Float32Array;
  /** The families' samples by fold, each with the chain that was learnt from the other folds. */
  folds(): Iterable<{ readonly samples: ReadonlySet<number>; readonly chain: Chain }>;
}

/** The share of a haplotype's old prediction that an update keeps, which stops relatives from oscillating. */
export const DAMPING = 0.4;
/** Of larger panels, so many are drawn. */
export const MOST_PANEL_HAPLOTYPES = 512;
const PANEL_ERROR = 1e-3;
/** The share of noise in the haplotypes that the founders start from. */
const START_NOISE = 0.2;

/**
 * Learns a chain by EM from the founders of `families` and from the window's panels, phasing them by their
 * relatives as it goes. The founders are dealt into folds, and each fold is always run on a chain learnt from
 * the others, so that no error is learnt and then believed.
 */
export function train(
  window: Pick<Window, 'sites' | 'centimorgans' | 'panels'>,
  families: readonly Family[],
  observed: Observed,
  { founders, rounds, seed, pseudocount = 0 }: TrainingSettings,
): Trained {
  const random = new Random(seed);
  const sites = window.sites.positions.length;
  const samples = [...new Set(families.flatMap(samplesOf))];
  const space = new Workspace(
    founders,
    crossoverProbabilities(window),
    altFrequencies(sites, samples, observed.likelihoodsOf),
  );
  const cohort = families.map((family) => new FamilyMessages(space, family, observed));
  const panel = panelMessages(space, window, random);

  const { kernel, chain } = space;
  const bytes = 12 * sites * chain.width;
  const folds = dealFolds(cohort, panel, random).map((fold) => ({ ...fold, counts: kernel.allocate(bytes) }));
  const haplotypes = sum(folds.map((fold) => fold.haplotypes));
  const others = kernel.allocate(bytes);
  const expected = kernel.put(expectedJumps(window));
  const estimate = (from: number) =>
    kernel.exports.estimateChain(sites, founders, others, from, expected, pseudocount, chain.address);
  let current = folds[0];
  const leaveOut = (fold: typeof current) => {
    kernel.exports.exchangeCounts(bytes, others, current.counts, fold.counts);
    current = fold;
  };

  estimate(0);
  startFrom(random.shuffled(folds.flatMap((fold) => fold.founders)), space, founders, random);
  for (let round = 0; round < rounds; round++) {
    for (const fold of folds) {
      leaveOut(fold);
      if (round > 0) estimate(haplotypes - fold.haplotypes);
      for (const { messages, member } of fold.founders) messages.follow(member, DAMPING, fold.counts);
      for (const { messages, member } of fold.guests) messages.follow(member, DAMPING);
    }
    for (const messages of cohort) messages.settle();
  }

  return {
    families: cohort,
    panel,
    jumps: space.viewChain().stays.map((stay) => 1 - stay),
    *folds() {
      for (const fold of folds.filter(({ samples }) => samples.size > 0)) {
        // Leaving a fold out clears its counts, which the next one needs back.
        const counts = kernel.view(Uint8Array, fold.counts, bytes).slice();
        leaveOut(fold);
        kernel.view(Uint8Array, fold.counts, bytes).set(counts);
        estimate(haplotypes - fold.haplotypes);
        const learnt = emptyChain(sites, founders);
        copyChain(space.viewChain(), learnt);
        yield { samples: fold.samples, chain: learnt };
      }
    },
  };
}

function startFrom(all: readonly Founder[], space: Workspace, founders: number, random: Random): void {
  const haplotypes = all.flatMap((founder) => sidesOf(founder).map((side) => ({ ...founder, side })));
  const { alleles, founders: width } = space.viewChain();
  for (let k = 0; k < width && haplotypes.length > 0; k++) {
    const { messages, member, side } = haplotypes[k % haplotypes.length];
    messages.haplotype(member, side).forEach((alt, site) => {
      const noisy = (1 - START_NOISE) * alt + START_NOISE * (0.01 + 0.98 * random.uniform());
      alleles[site * width + k] = k < founders ? noisy : alleles[site * width];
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
