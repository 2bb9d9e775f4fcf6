import { clamp, sum } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { Counts, ReadCounts } from '../chain-pass.ts';
import type { Rates } from './grid.ts';
import type { AllelePrior } from './prior.ts';

/** Some samples' read counts, and how much they count. */
export interface WeightedReads extends ReadCounts {
  readonly weight: number;
}

export type SwitchCounts = Pick<Counts, 'switches' | 'haplotypes'>;

/** Writes the new θ to `founderAlleles`, from the prior and the counts that are not in `without`. */
export function maximiseAlleles(
  founderAlleles: Float32Array,
  { altReads, allReads }: ReadCounts,
  prior: AllelePrior,
  without?: WeightedReads,
): void {
  const { altReads: priorAlt, allReads: priorAll, floor } = prior;
  const [leftAlt, leftAll, leave] = without
    ? [without.altReads, without.allReads, without.weight]
    : [altReads, allReads, 0];
  for (let at = 0; at < founderAlleles.length; at++) {
    const alt = altReads[at] - leave * leftAlt[at] + priorAlt[at];
    const share = alt / (allReads[at] - leave * leftAll[at] + priorAll[at]);
    founderAlleles[at] = share > floor ? (share < 1 - floor ? share : 1 - floor) : floor;
  }
}

/** As {@link AllelePrior}, for switches. */
export interface SwitchPrior {
  /** Switches added to each bin, shared among the founders in proportion to `usage`. */
  readonly switches: number;
  readonly usage: Float32Array;
  /** Switches added to each bin's rate, as if seen at the window's mean excess over the expected rate. */
  readonly rateSwitches: number;
  readonly floor: number;
}

/** Updates π, α and σ in place, within the grid's bounds. */
export function maximiseSwitches(
  chain: FounderChain,
  counts: SwitchCounts,
  grid: Rates,
  prior: SwitchPrior,
): void {
  const { founderCount, switchProbabilities, switchTargets } = chain;
  // The first bin's draws are not switches. One more on both sides steadies a window with few.
  const seen = sum(counts.switches.subarray(founderCount));
  const excess = (seen + 1) / (counts.haplotypes * sum(grid.expected.subarray(1)) + 1);
  for (let bin = 0; bin < switchProbabilities.length; bin++) {
    const [from, to] = [bin * founderCount, (bin + 1) * founderCount];
    let [switched, total] = [0, 0];
    for (let at = from; at < to; at++) switched += counts.switches[at];
    const priorHaplotypes = prior.rateSwitches / Math.min(1, excess * grid.expected[bin]);
    const rate = bin === 0 ? 1 : (switched + prior.rateSwitches) / (counts.haplotypes + priorHaplotypes);
    switchProbabilities[bin] = clamp(rate, grid.least[bin], grid.most[bin]);
    if (switched + prior.switches === 0) continue;
    for (let at = from; at < to; at++) {
      const share = (counts.switches[at] + prior.switches * prior.usage[at]) / (switched + prior.switches);
      total += switchTargets[at] = Math.max(prior.floor, share);
    }
    for (let at = from; at < to; at++) switchTargets[at] /= total;
  }
}

/** `[bin][founder]`: each founder's share of the bin's reads, with one more read given to each. */
export function founderUsage(
  { founderCount, binStarts }: FounderChain,
  { allReads }: ReadCounts,
): Float32Array {
  const usage = new Float32Array((binStarts.length - 1) * founderCount).fill(1);
  for (let bin = 0; bin + 1 < binStarts.length; bin++) {
    const row = bin * founderCount;
    for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
      for (let k = 0; k < founderCount; k++) usage[row + k] += allReads[site * founderCount + k];
    }
    let total = 0;
    for (let k = 0; k < founderCount; k++) total += usage[row + k];
    for (let k = 0; k < founderCount; k++) usage[row + k] /= total;
  }
  return usage;
}
