import { Random } from 'weft/plugin-kit';
import type { Reference } from '../panel/reference.ts';
import type { Hiding } from './hidden.ts';
import { Sampler } from './kernel.ts';
import { StateChooser } from './select.ts';
import { stepsOf } from './steps.ts';
import type { Units } from './units.ts';

export const METHODS = ['messages', 'gibbs', 'fish'] as const;

/** How a sample is worked on. */
export interface Effort {
  readonly method: (typeof METHODS)[number];
  /** In place of the reference's. */
  readonly states?: number;
  /** The rounds that only look for states. */
  readonly searches: number;
  /** Those whose draws are kept, each of two new chains; and how many of them share one choice of states. */
  readonly rounds: number;
  readonly roundsPerChoice: number;
  readonly ages: boolean;
  readonly wantsPhase: boolean;
}

/** One sample's evidence. */
export interface Target {
  readonly units: Units;
  /** `[site][3]`: its likelihoods, site by site. */
  readonly own: Float32Array;
  readonly seed: number;
  /** The haplotypes of the panel that are its own. */
  readonly banned?: readonly number[];
  readonly hiding?: Hiding;
}

/** What the chains of one sample came to. Its sampler lasts until the next sample's is made. */
export interface Draws {
  readonly sampler: Sampler;
  /** Those in the sampler's totals, over both chains. */
  readonly count: number;
  /** For each pair of draws, as `Sampler.keep` gives them; none unless phase is wanted. */
  readonly leans: readonly Int8Array[];
}

/** Calls show at once which haplotypes fit, and need no more states than this unless the user says so. Tuned on the development panels. */
export const statesForCalls = (reference: Reference, given?: number) =>
  given ?? Math.min(reference.states, 256);

/** What a round keeps. Tuned on the development panels, where more rounds did more than longer ones. */
const KEPT = { messages: 2, gibbs: 4, fish: 16 };

/** FISH's filter looks ahead for a first draw of the labels, which tells the two haplotypes apart. */
function start(sampler: Sampler): void {
  sampler.sweep('filter');
  sampler.sweep('draw');
}

function runRound(sampler: Sampler, { method, ages }: Effort, keep: () => void): void {
  if (method === 'fish') sampler.filterForwards();
  else {
    start(sampler);
    // Drawn labels hold a haplotype to its copy, as they would all have to change at once. Soft messages let it move.
    sampler.sweep('soft');
  }
  for (let kept = 0; kept < KEPT[method]; kept++) {
    if (method === 'fish') sampler.drawPaths();
    else sampler.sweep(method === 'gibbs' ? 'draw' : 'soft', !ages);
    if (ages) sampler.weighByAge();
    keep();
  }
}

export function drawSample(
  reference: Reference,
  { units, own, seed, banned = [], hiding }: Target,
  effort: Effort,
): Draws {
  const steps = stepsOf(reference, units);
  const random = new Random(seed);
  const chooser = new StateChooser(reference, units, steps, {
    random,
    banned,
    hiding,
    own,
    states: effort.states,
  });
  const sampler = new Sampler(reference, units, steps, chooser.stateCount, random.below(2 ** 32));
  const leans: Int8Array[] = [];
  let count = 0;
  function keep(): void {
    const kept = sampler.keep(effort.wantsPhase);
    if (kept) leans.push(kept);
    count += 2;
  }

  sampler.use(chooser.choose());
  for (let search = 0; reference.pbwt && search < effort.searches; search++) {
    start(sampler);
    sampler.sweep('soft', true);
    sampler.project();
    sampler.use(chooser.choose(sampler));
  }
  for (let round = 0; round < effort.rounds; round++) {
    if (reference.pbwt && round > 0 && round % effort.roundsPerChoice === 0)
      sampler.use(chooser.choose(sampler));
    runRound(sampler, effort, keep);
  }
  return { sampler, count, leans };
}
