// Mends merged, doubled and unused founders. Gains and losses are sums of squares, as in k-means.
import { clamp, range, type Random } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { ReadCounts } from '../chain-pass.ts';
import type { Rates } from './grid.ts';
import { forgetSwitches } from './relabel.ts';

// These constants were tuned on the development cohorts.
/** The share of a founder's disagreement that one split is expected to remove. */
const SPLIT_YIELD = 0.45;
/** So much θ (1 - θ) comes of stray reads, which would make the commonest founder seem the most merged. */
const STRAY_DISAGREEMENT = 0.02;
/** Founders are compared over this many bins on either side, as any two may agree in one. */
const LIKENESS_BINS = 2;
/** This keeps a refill from spreading over sound bins. */
const PENALTY_PER_BIN = 0.45;
/** A smaller gain is noise. */
const LEAST_GAIN = 15;
/** How far a split moves the two founders apart, in units of the minor allele's probability. */
const PUSH = { towardsMajor: 0.3, towardsMinor: 0.8 };
/** A split leaves no allele surer than this, so that EM can still undo it. */
const LEAST_ALLELE = 0.001;
/** Keeps the distance of two founders without reads from being 0 / 0. */
const NO_READS = 1e-6;

/** Over the bins from `from` to `to`, `merged` is split, and one half takes the place of `redundant`. */
interface Refill {
  readonly merged: number;
  readonly redundant: number;
  readonly from: number;
  readonly to: number;
  readonly gain: number;
}

/** What a refill would bring, each `[founder][bin]`. */
interface Prospects {
  /** The disagreement among the founder's reads that a split might remove. */
  readonly gains: readonly Float64Array[];
  /** The founder that is most like it thereabouts, and would take over its reads. */
  readonly nearest: readonly Uint16Array[];
  /** The disagreement that this would add. */
  readonly losses: readonly Float64Array[];
}

/**
 * Where one founder stands for two haplotypes (its reads disagree with each other) while another is unused or a copy
 * of a third, the first is split and takes the second's place. Returns the number of stretches changed.
 */
export function refillFounders(chain: FounderChain, counts: ReadCounts, grid: Rates, random: Random): number {
  const prospects = { gains: splitGains(chain, counts), ...removalLosses(chain, counts) };
  for (let made = 0; ; made++) {
    const refill = bestRefill(prospects);
    if (!refill) return made;
    split(chain, refill, random);
    forgetSwitches(chain, grid, refill.from, refill.to + 1);
    ruleOut(prospects, refill);
  }
}

function splitGains(
  { founderCount, binStarts, founderAlleles }: FounderChain,
  { allReads }: ReadCounts,
): Float64Array[] {
  return range(0, founderCount).map((founder) =>
    new Float64Array(binStarts.length - 1).map((_, bin) => {
      let disagreement = 0;
      for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
        const at = site * founderCount + founder;
        disagreement +=
          allReads[at] * Math.max(0, founderAlleles[at] * (1 - founderAlleles[at]) - STRAY_DISAGREEMENT);
      }
      return disagreement * SPLIT_YIELD;
    }),
  );
}

function removalLosses(chain: FounderChain, counts: ReadCounts): Pick<Prospects, 'losses' | 'nearest'> {
  const bins = chain.binStarts.length - 1;
  const losses = range(0, chain.founderCount).map(() => new Float64Array(bins).fill(Infinity));
  const nearest = losses.map(() => new Uint16Array(bins));
  const before = new Float64Array(bins + 1);
  for (let a = 0; a < chain.founderCount; a++) {
    for (let b = a + 1; b < chain.founderCount; b++) {
      sumDistances(chain, counts, a, b, before);
      for (let bin = 0; bin < bins; bin++) {
        const [from, to] = [Math.max(0, bin - LIKENESS_BINS), Math.min(bins, bin + LIKENESS_BINS + 1)];
        const loss = (before[to] - before[from]) / (to - from);
        if (loss < losses[a][bin]) [losses[a][bin], nearest[a][bin]] = [loss, b];
        if (loss < losses[b][bin]) [losses[b][bin], nearest[b][bin]] = [loss, a];
      }
    }
  }
  return { losses, nearest };
}

/** Writes, for each bin, Ward's distance between two founders over all the sites before it. */
function sumDistances(
  { founderCount, binStarts, founderAlleles }: FounderChain,
  { allReads }: ReadCounts,
  a: number,
  b: number,
  before: Float64Array,
): void {
  let total = 0;
  for (let bin = 0; bin + 1 < binStarts.length; bin++) {
    for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
      const row = site * founderCount;
      const weight =
        (allReads[row + a] * allReads[row + b]) / (allReads[row + a] + allReads[row + b] + NO_READS);
      total += weight * (founderAlleles[row + a] - founderAlleles[row + b]) ** 2;
    }
    before[bin + 1] = total;
  }
}

/** The pair of founders and the stretch with the greatest net gain, by Kadane's scan, if that is more than noise. */
function bestRefill({ gains, losses }: Prospects): Refill | undefined {
  let best: Refill | undefined;
  for (let merged = 0; merged < gains.length; merged++) {
    for (let redundant = 0; redundant < gains.length; redundant++) {
      if (redundant === merged) continue;
      let [from, gain] = [0, 0];
      for (let bin = 0; bin < gains[merged].length; bin++) {
        gain += gains[merged][bin] - losses[redundant][bin] - PENALTY_PER_BIN;
        if (gain <= 0) [from, gain] = [bin + 1, 0];
        else if (gain > (best?.gain ?? LEAST_GAIN)) best = { merged, redundant, from, to: bin + 1, gain };
      }
    }
  }
  return best;
}

/** The merged founder keeps its major allele at each site, and the redundant one tends to get the minor. */
function split(
  { founderCount, binStarts, founderAlleles }: FounderChain,
  refill: Refill,
  random: Random,
): void {
  const bounded = (alt: number) => clamp(alt, LEAST_ALLELE, 1 - LEAST_ALLELE);
  for (let site = binStarts[refill.from]; site < binStarts[refill.to]; site++) {
    const row = site * founderCount;
    const alt = founderAlleles[row + refill.merged];
    const minor = Math.min(alt, 1 - alt);
    const step = alt < 0.5 ? minor : -minor;
    const jitter = minor * (random.uniform() - 0.5);
    founderAlleles[row + refill.merged] = bounded(alt - PUSH.towardsMajor * step - jitter);
    founderAlleles[row + refill.redundant] = bounded(alt + PUSH.towardsMinor * step + jitter);
  }
}

/** What was reckoned of a refill's founders, and of those that were nearest to them, no longer holds in its bins. */
function ruleOut({ gains, losses, nearest }: Prospects, { merged, redundant, from, to }: Refill): void {
  for (let bin = from; bin < to; bin++) {
    for (const founder of [merged, redundant, nearest[redundant][bin]]) {
      gains[founder][bin] = -Infinity;
      losses[founder][bin] = Infinity;
    }
    nearest.forEach((own, founder) => {
      if (own[bin] === merged || own[bin] === redundant) losses[founder][bin] = Infinity;
    });
  }
}
