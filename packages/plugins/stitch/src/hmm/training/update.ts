// All that a round does after its E-step. It is one step, which leaves the coordinating thread only the messages.
import { Random, sum } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { ReadCounts } from '../chain-pass.ts';
import type { Expectation } from './expect.ts';
import type { Rates } from './grid.ts';
import { founderUsage, maximiseAlleles, maximiseSwitches, type SwitchCounts } from './maximise.ts';
import type { AllelePrior } from './prior.ts';
import { refillFounders } from './refill.ts';
import { relabelFounders } from './relabel.ts';
import type { Round } from './schedule.ts';
import { sharpenAlleles } from './sharpen.ts';

/**
 * Keeps a small cohort's few switches from deciding where the next sample may switch, and to which founder.
 * Tuned on the development cohorts.
 */
const SWITCH_PRIOR = { switches: 2, rateSwitches: 0.4 };

interface Update {
  /** In shared memory, as it is changed in place. */
  readonly chain: FounderChain;
  readonly prior: AllelePrior;
  readonly expectation: Expectation;
  readonly grid: Rates;
  readonly round: Round;
  readonly frequencies: Float32Array;
  readonly switchFloor: number;
  readonly seed: number;
}

/** A step: the M-step, and the round's repair. It says whether the repair changed anything. */
export function updateChain({ chain, prior, expectation, grid, round, ...update }: Update): boolean {
  const counts = addUp(expectation);
  const squares = expectation.visited.flatMap((block) => block.squares ?? []);
  if (squares.length > 0) {
    const [alt, ref] = [total(squares.map((own) => own.alt)), total(squares.map((own) => own.ref))];
    sharpenAlleles(
      chain.founderAlleles,
      { ...counts, squares: { alt, ref } },
      update.frequencies,
      prior.floor,
    );
  } else maximiseAlleles(chain.founderAlleles, counts, prior);
  if (round.learnsSwitches) {
    const usage = founderUsage(chain, counts);
    maximiseSwitches(chain, counts, grid, { ...SWITCH_PRIOR, usage, floor: update.switchFloor });
  }
  if (round.repair === 'refill') return refillFounders(chain, counts, grid, new Random(update.seed)) > 0;
  return round.repair === 'relabel' && relabelFounders(chain, expectation.dosages, grid) > 0;
}

/** The counts of an E-step. Those of reads are written to its `total`. */
export function addUp({ visited, reads, total: into }: Expectation): ReadCounts & SwitchCounts {
  const counted = reads.filter(({ weight }) => weight > 0);
  for (const key of ['altReads', 'allReads'] as const) {
    into[key].fill(0);
    // Two at a time, as the time goes by the passes over the total.
    for (let next = 0; next < counted.length; next += 2) {
      const [one, other = { ...one, weight: 0 }] = counted.slice(next, next + 2);
      addTwo(into[key], one[key], one.weight, other[key], other.weight);
    }
  }
  return {
    ...into,
    switches: total(visited.map(({ switches }) => switches)),
    haplotypes: sum(visited.map(({ haplotypes }) => haplotypes)),
  };
}

function addTwo(
  into: Float32Array,
  a: Float32Array,
  aWeight: number,
  b: Float32Array,
  bWeight: number,
): void {
  for (let i = 0; i < into.length; i++) into[i] += aWeight * a[i] + bWeight * b[i];
}

function total(parts: readonly Float32Array[]): Float32Array {
  const all = new Float32Array(parts[0].length);
  for (const part of parts) for (let i = 0; i < all.length; i++) all[i] += part[i];
  return all;
}
