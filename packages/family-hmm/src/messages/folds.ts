import { range, sum, type Random } from 'weft/plugin-kit';
import type { FamilyMessages } from './family-messages.ts';

/** A member without parents in its family. */
export interface Founder {
  readonly messages: FamilyMessages;
  readonly member: number;
}

/** Those who are run on a chain that was learnt from the other folds. */
export interface Fold {
  readonly founders: readonly Founder[];
  /** The founders' haplotypes. */
  readonly haplotypes: number;
  /** Founders whose sample is in an earlier family too, and is learnt from there. */
  readonly guests: readonly Founder[];
  readonly samples: ReadonlySet<number>;
}

const MOST_FOLDS = 16;

export const sidesOf = ({ messages, member }: Founder) => messages.family[member].sides;

/** Deals couples and panel haplotypes in turn. Every other sample goes with the founder of its maternal line. */
export function dealFolds(
  cohort: readonly FamilyMessages[],
  panel: readonly FamilyMessages[],
  random: Random,
): Fold[] {
  const order = range(0, MOST_FOLDS);
  const folds = order.map(() => ({
    founders: [] as Founder[],
    guests: [] as Founder[],
    samples: new Set<number>(),
  }));
  let hand: number[] = [];
  const deal = () => {
    if (hand.length === 0) hand = random.shuffled(order);
    return hand.pop() ?? 0;
  };
  const foldOfSample = new Map<number, number>();
  for (const messages of cohort) {
    const { family, couples } = messages;
    const foldOf = family.map(({ sample }) => foldOfSample.get(sample));
    for (const couple of couples) {
      const dealt = couple.some((member) => foldOf[member] === undefined) ? deal() : 0;
      for (const member of couple) {
        const role = foldOf[member] === undefined ? 'founders' : 'guests';
        folds[(foldOf[member] ??= dealt)][role].push({ messages, member });
      }
    }
    family.forEach(({ sample, parents }, member) => {
      const fold = (foldOf[member] ??= parents ? foldOf[parents[1]] : undefined);
      if (sample < 0 || fold === undefined) return;
      foldOfSample.set(sample, fold);
      folds[fold].samples.add(sample);
    });
  }
  for (const messages of panel) folds[deal()].founders.push({ messages, member: 0 });
  const used = folds.filter(({ founders }) => founders.length > 0);
  return (used.length > 0 ? used : [folds[0]]).map((fold) => ({
    ...fold,
    haplotypes: sum(fold.founders.map((founder) => sidesOf(founder).length)),
  }));
}
