import { argmax, lowerBound, range } from 'weft/plugin-kit';
import { binCount } from '../chain/chain.ts';
import { hasEvidence } from '../frequencies.ts';

/**
 * The vote is over this many windows, whose half-widths go up in equal steps to the reach.
 * Tuned on the development admixture.
 */
const VOTING_WINDOWS = 15;
/**
 * Added to each site's score, so that one wrong genotype cannot outweigh many right ones.
 * Tuned on the development admixture.
 */
const LEAST_SCORE = 0.01;
/** The winner of a bin that no window has any evidence about. */
export const UNDECIDED = -1;

/** Where the windows of each bin lie, and which sites count in them. */
export interface VotingWindows {
  readonly binStarts: Uint32Array;
  /** `[bin][window][2]`: the window's first bin, and one past its last. */
  readonly bounds: Uint32Array;
  /** 1 for each site that every panel has. Elsewhere a panel would lose for not knowing. */
  readonly voters: Uint8Array;
}

/** One sample's local ancestry, as indices into the candidates. */
export interface Vote {
  /** By bin. */
  readonly winners: Int32Array;
  /** `[bin][candidate]`: the share of the windows in which it came first. */
  readonly support: Float32Array;
}

export function drawWindows(
  binStarts: Uint32Array,
  voters: Uint8Array,
  centimorgans: Float64Array,
  reach: number,
): VotingWindows {
  const places = Float64Array.from(binStarts.subarray(0, -1), (site) => centimorgans[site]);
  const bounds = new Uint32Array(2 * VOTING_WINDOWS * places.length);
  places.forEach((place, bin) => {
    for (let window = 0; window < VOTING_WINDOWS; window++) {
      const halfWidth = (reach * (window + 1)) / VOTING_WINDOWS;
      const at = 2 * (bin * VOTING_WINDOWS + window);
      bounds[at] = lowerBound(places, place - halfWidth);
      bounds[at + 1] = lowerBound(places, place + halfWidth);
    }
  });
  return { binStarts, bounds, voters };
}

/**
 * The multi-window vote of GEDI-ADMX. `predictions` has, for each candidate ancestry, every site's genotype
 * probabilities given the other sites. A candidate's weight in a window is the mean probability that it gave to
 * the evidence there, as a share of all candidates'. The mean is geometric, not arithmetic as in the thesis:
 * the two do alike on called genotypes, and this one does better with a read or two at a site.
 */
export function vote(
  windows: VotingWindows,
  predictions: readonly Float32Array[],
  likelihoods: Float32Array,
): Vote {
  const { bounds } = windows;
  const [bins, candidates] = [binCount(windows), predictions.length];
  const counts = runningTotals(windows, likelihoods, () => 1);
  const scores = predictions.map((p) =>
    runningTotals(windows, likelihoods, (at) =>
      Math.log(
        p[at] * likelihoods[at] +
          p[at + 1] * likelihoods[at + 1] +
          p[at + 2] * likelihoods[at + 2] +
          LEAST_SCORE,
      ),
    ),
  );
  const winners = new Int32Array(bins).fill(UNDECIDED);
  const support = new Float32Array(bins * candidates);
  const [means, weights, firsts] = range(0, 3).map(() => new Float64Array(candidates));
  for (let bin = 0; bin < bins; bin++) {
    let heard = 0;
    weights.fill(0);
    firsts.fill(0);
    for (let at = 2 * bin * VOTING_WINDOWS; at < 2 * (bin + 1) * VOTING_WINDOWS; at += 2) {
      const [from, to] = [bounds[at], bounds[at + 1]];
      const count = counts[to] - counts[from];
      if (count === 0) continue;
      let total = 0;
      for (let c = 0; c < candidates; c++)
        total += means[c] = Math.exp((scores[c][to] - scores[c][from]) / count);
      for (let c = 0; c < candidates; c++) weights[c] += means[c] / total;
      firsts[argmax(means)]++;
      heard++;
    }
    if (heard > 0) winners[bin] = argmax(weights);
    for (let c = 0; c < candidates; c++)
      support[bin * candidates + c] = heard > 0 ? firsts[c] / heard : 1 / candidates;
  }
  return { winners, support };
}

/** For each bin, the total of `value` over the voting sites with evidence before it; and then the whole total. */
function runningTotals(
  { binStarts, voters }: VotingWindows,
  likelihoods: Float32Array,
  value: (at: number) => number,
): Float64Array {
  const totals = new Float64Array(binStarts.length);
  for (let bin = 1; bin < totals.length; bin++) {
    totals[bin] = totals[bin - 1];
    for (let site = binStarts[bin - 1]; site < binStarts[bin]; site++) {
      if (voters[site] && hasEvidence(likelihoods, 3 * site)) totals[bin] += value(3 * site);
    }
  }
  return totals;
}
