import { padToVectors, sum, type TuneContext } from 'weft/plugin-kit';
import type { LikelihoodWindow } from './frequencies.ts';
import type { HfhmmOptions } from './options.ts';

/** More would still help rare variants, but the time of a call grows as the cube. */
const MOST_FOR_PANEL = 48;
const COHORT_LADDER = [4, 8, 12, 16, 24];

export function foundersForPanel(haplotypes: number): number {
  return Math.min(MOST_FOR_PANEL, haplotypes, padToVectors(Math.round(3 * Math.sqrt(haplotypes))));
}

/** With a panel, K follows from its size alone, so that no sample's result depends on another's evidence. */
export async function chooseFounders(
  { panels }: LikelihoodWindow,
  { options, score }: TuneContext<HfhmmOptions>,
) {
  if (panels.length > 0) {
    const sizes = panels.map(({ haplotypeSamples }) => haplotypeSamples.length);
    const apart = options.localAncestry || options.mother !== undefined;
    return foundersForPanel(apart ? Math.max(...sizes) : sum(sizes));
  }
  let best = { founderCount: 0, score: -Infinity };
  for (const founderCount of COHORT_LADDER) {
    const trial = { founderCount, score: await score({ founderCount }) };
    if (trial.score <= best.score) break;
    best = trial;
  }
  return best.founderCount;
}
