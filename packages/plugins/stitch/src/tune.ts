import { type TuneContext, type Window } from 'weft/plugin-kit';
import { isLocus } from './hmm/index.ts';
import type { StitchOptions } from './options.ts';
import { listedFounderCount } from './panel-founders.ts';

/** Apart from the first, whole SIMD vectors: a count between two of them costs as much as the greater. */
const FOUNDER_COUNTS = [2, 4, 8, 12, 16, 24, 32, 48, 64];
const GENERATIONS = [3, 10, 30, 100, 300, 1000, 3000, 10_000];
const [FEW_FOUNDERS, FIRST_FOUNDER_COUNT, FIRST_GENERATIONS] = [4, 8, 300];
// These constants were tuned on the development cohorts.
/** A step must raise the log-likelihood of a held-out base by this much: less is noise, or not worth its cost. */
const WORTHWHILE = 3e-4;
/** Beyond 16 founders the chain is nearly all of a run, and each step doubles its cost. */
const COSTLY = { founders: 16, worthwhile: 1e-3 };
/** Fewer founders are taken unless they lose this share of the log-likelihood. */
const TOLERATED = 1e-3;
/** With so many bases in the trials, 12 founders are passed over: the real run, which has more starts, does better with 16. */
const LARGE = { bases: 300_000, passedOver: 12 };
/** A panel with more founders than this is a sample of a population, and not a list of its founders. */
const MOST_LISTED_FOUNDERS = 64;

/** Chooses the generations at a small K, and then K, each by walking a ladder while held-out reads gain. */
export async function tune(window: Window, { options, score }: TuneContext<StitchOptions>) {
  const listed = window.panels.length > 0 ? listedFounderCount(window.panels[0]) : Infinity;
  const givenCount =
    options.founderCount === 'auto' && listed <= MOST_LISTED_FOUNDERS ? listed : options.founderCount;

  const scores = new Map<string, Promise<number>>();
  const trial = (founderCount: number, generations: number) => {
    const key = `${founderCount} ${generations}`;
    const result = scores.get(key) ?? score({ founderCount, generations });
    scores.set(key, result);
    return result;
  };

  const firstGenerations = options.generations === 'auto' ? FIRST_GENERATIONS : options.generations;
  if (isLocus(window.sites.positions.length))
    return { founderCount: givenCount === 'auto' ? FEW_FOUNDERS : givenCount, generations: firstGenerations };
  const pilotCount =
    givenCount === 'auto'
      ? await descend([FEW_FOUNDERS, FIRST_FOUNDER_COUNT], (count) => trial(count, firstGenerations))
      : givenCount;
  const generations =
    options.generations === 'auto'
      ? await chooseGenerations((value) => trial(pilotCount, value))
      : options.generations;
  if (givenCount !== 'auto') return { founderCount: givenCount, generations };

  const scoreOf = (count: number) => trial(count, generations);
  const fewer = await descend(
    FOUNDER_COUNTS.filter((count) => count <= pilotCount),
    scoreOf,
  );
  if (fewer < pilotCount) return { founderCount: fewer, generations };
  const { evidence } = window;
  const isLarge =
    (evidence.form === 'fragments' ? evidence.sites.length : evidence.values.length / 3) >= LARGE.bases;
  const more = FOUNDER_COUNTS.filter(
    (count) => count >= pilotCount && !(isLarge && count === LARGE.passedOver),
  );
  const needed = (count: number) => (count > COSTLY.founders ? COSTLY.worthwhile : WORTHWHILE);
  return { founderCount: await walk(more, scoreOf, needed), generations };
}

type Score = (value: number) => Promise<number>;

/** The last of `ladder` that gains what is `needed` over the best before it, as all before it did. */
async function walk(
  ladder: readonly number[],
  scoreOf: Score,
  needed: (value: number, best: number) => number,
) {
  let [chosen, best] = [ladder[0], await scoreOf(ladder[0])];
  // With nothing held out, every score is 0.
  if (best === 0) return chosen;
  for (const value of ladder.slice(1)) {
    const score = await scoreOf(value);
    if (score < best + needed(value, best)) break;
    [chosen, best] = [value, Math.max(best, score)];
  }
  return chosen;
}

const descend = (counts: readonly number[], scoreOf: Score) =>
  walk(counts.toReversed(), scoreOf, (_, best) => TOLERATED * best);

async function chooseGenerations(scoreOf: Score): Promise<number> {
  const rung = GENERATIONS.indexOf(FIRST_GENERATIONS);
  const [above, below] = await Promise.all([1, -1].map((step) => scoreOf(GENERATIONS[rung + step])));
  return walk(
    above >= below ? GENERATIONS.slice(rung) : GENERATIONS.slice(0, rung + 1).reverse(),
    scoreOf,
    () => WORTHWHILE,
  );
}
