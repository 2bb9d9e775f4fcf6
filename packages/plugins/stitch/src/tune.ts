import { argmax, type Fragments, type TuneContext, type Window } from 'weft/plugin-kit';
import type { StitchOptions } from './options.ts';
import { listedFounderCount } from './panel-founders.ts';

/** Apart from the first, whole SIMD vectors: a count between two of them costs as much as the greater. */
const FOUNDER_COUNTS = [2, 4, 8, 12, 16, 24, 32, 48, 64];
const GENERATIONS = [3, 10, 30, 100, 300, 1000, 3000, 10_000];
const [FIRST_FOUNDER_COUNT, FIRST_GENERATIONS] = [8, 300];
/**
 * A step must raise the log-likelihood of a held-out base by this much: less is noise, or not worth its cost.
 * Tuned on the development cohorts.
 */
const WORTHWHILE = 3e-4;
/** A panel with more founders than this is a sample of a population, and not a list of its founders. */
const MOST_LISTED_FOUNDERS = 64;

/** Chooses the generations at a middling K, and then K, each by walking a ladder while held-out reads gain. */
export async function tune(window: Window<Fragments>, { options, score }: TuneContext<StitchOptions>) {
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

  const pilotCount = givenCount === 'auto' ? FIRST_FOUNDER_COUNT : givenCount;
  const generations =
    options.generations === 'auto'
      ? await climb(GENERATIONS, FIRST_GENERATIONS, -WORTHWHILE, (value) => trial(pilotCount, value))
      : options.generations;
  const founderCount =
    givenCount === 'auto'
      ? await climb(FOUNDER_COUNTS, FIRST_FOUNDER_COUNT, WORTHWHILE / 3, (value) => trial(value, generations))
      : givenCount;
  return { founderCount, generations };
}

/** Walks up `ladder` while that is worthwhile, or down while that loses less than `tolerance`. */
async function climb(
  ladder: readonly number[],
  first: number,
  tolerance: number,
  scoreOf: (value: number) => Promise<number>,
) {
  let rung = ladder.indexOf(first);
  const [here, above, below] = await Promise.all([0, 1, -1].map((step) => scoreOf(ladder[rung + step])));
  // With nothing held out, every score is 0.
  if (here === 0) return first;
  const step = [0, 1, -1][argmax([here, above - WORTHWHILE, below + tolerance])];
  if (step === 0) return first;
  for (let best = here; ladder[rung + step] !== undefined; rung += step) {
    const next = await scoreOf(ladder[rung + step]);
    if (next < best + (step > 0 ? WORTHWHILE : -tolerance)) break;
    best = Math.max(best, next);
  }
  return ladder[rung];
}
