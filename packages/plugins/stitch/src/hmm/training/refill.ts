import { clamp, type Random } from 'weft/plugin-kit';
import type { FounderChain } from '../chain.ts';
import type { Counts } from '../chain-pass.ts';
import type { Grid } from './grid.ts';
import { forgetSwitches } from './relabel.ts';

/** The share of a founder's disagreement that one split is expected to remove. */
const SPLIT_YIELD = 0.45;
/** Founders are compared over this many cells on either side, as any two may agree in one. */
const LIKENESS_CELLS = 2;
/** These keep a move from spreading over sound cells, and from being made for the sake of noise. */
const TOLL_PER_CELL = 1;
const LEAST_GAIN = 30;

/** Over the cells from `from` to `to`, `spare` gives way to a half of `mixed`. */
interface Move {
  readonly mixed: number;
  readonly spare: number;
  readonly from: number;
  readonly to: number;
  readonly gain: number;
}

/**
 * Mends merged, doubled and unused founders. Where one founder stands for two haplotypes (its reads disagree
 * with each other) while another is unused or a copy of a third, the first is split and takes the second's place.
 * Gains and losses are sums of squares, as in k-means. Returns the number of stretches changed.
 */
export function refillFounders(chain: FounderChain, counts: Counts, grid: Grid, random: Random): number {
  const cells = chain.cellStarts.length - 1;
  const gains = splitGains(chain, counts);
  const { losses, heirs } = removalLosses(chain, counts);
  for (let moves = 0; ; moves++) {
    const move = bestMove(gains, losses, cells);
    if (!move) return moves;
    split(chain, move, random);
    forgetSwitches(chain, grid, move.from, move.to + 1);
    // What was reckoned of these two founders, and of those that relied on them, no longer holds here.
    for (let cell = move.from; cell < move.to; cell++) {
      for (const k of [move.mixed, move.spare, heirs[move.spare][cell]]) {
        [gains[k][cell], losses[k][cell]] = [-Infinity, Infinity];
      }
      heirs.forEach((heir, k) => {
        if (heir[cell] === move.mixed || heir[cell] === move.spare) losses[k][cell] = Infinity;
      });
    }
  }
}

/** `[founder][cell]`: the disagreement among its reads that a split might remove. */
function splitGains(
  { founderCount, cellStarts, founderAlleles }: FounderChain,
  { allReads }: Counts,
): Float64Array[] {
  return Array.from({ length: founderCount }, (_, k) =>
    new Float64Array(cellStarts.length - 1).map((_, cell) => {
      let gain = 0;
      for (let site = cellStarts[cell]; site < cellStarts[cell + 1]; site++) {
        const at = site * founderCount + k;
        gain += allReads[at] * founderAlleles[at] * (1 - founderAlleles[at]);
      }
      return gain * SPLIT_YIELD;
    }),
  );
}

/** `[founder][cell]`: its heir, the founder most like it thereabouts, and the disagreement added by joining them. */
function removalLosses({ founderCount, cellStarts, founderAlleles }: FounderChain, { allReads }: Counts) {
  const cells = cellStarts.length - 1;
  const losses = Array.from({ length: founderCount }, () => new Float64Array(cells).fill(Infinity));
  const heirs = losses.map(() => new Uint16Array(cells));
  const running = new Float64Array(cells + 1);
  for (let a = 0; a < founderCount; a++) {
    for (let b = a + 1; b < founderCount; b++) {
      for (let cell = 0, total = 0; cell < cells; running[++cell] = total) {
        for (
          let row = cellStarts[cell] * founderCount;
          row < cellStarts[cell + 1] * founderCount;
          row += founderCount
        ) {
          const weight =
            (allReads[row + a] * allReads[row + b]) / (allReads[row + a] + allReads[row + b] + 1e-6);
          total += weight * (founderAlleles[row + a] - founderAlleles[row + b]) ** 2;
        }
      }
      for (let cell = 0; cell < cells; cell++) {
        const [from, to] = [Math.max(0, cell - LIKENESS_CELLS), Math.min(cells, cell + LIKENESS_CELLS + 1)];
        const loss = (running[to] - running[from]) / (to - from);
        if (loss < losses[a][cell]) [losses[a][cell], heirs[a][cell]] = [loss, b];
        if (loss < losses[b][cell]) [losses[b][cell], heirs[b][cell]] = [loss, a];
      }
    }
  }
  return { losses, heirs };
}

/** The pair of founders and the stretch with the greatest net gain, if that is worth the upset. */
function bestMove(
  gains: readonly Float64Array[],
  losses: readonly Float64Array[],
  cells: number,
): Move | undefined {
  let best: Move | undefined;
  for (let mixed = 0; mixed < gains.length; mixed++) {
    for (let spare = 0; spare < gains.length; spare++) {
      if (spare === mixed) continue;
      for (let cell = 0, from = 0, gain = 0; cell < cells; cell++) {
        gain += gains[mixed][cell] - losses[spare][cell] - TOLL_PER_CELL;
        if (gain <= 0) [from, gain] = [cell + 1, 0];
        else if (gain > (best?.gain ?? LEAST_GAIN)) best = { mixed, spare, from, to: cell + 1, gain };
      }
    }
  }
  return best;
}

/** The mixed founder keeps its commoner allele at each site, and the spare one tends to get the other. */
function split({ founderCount, cellStarts, founderAlleles }: FounderChain, move: Move, random: Random): void {
  for (let site = cellStarts[move.from]; site < cellStarts[move.to]; site++) {
    const alt = founderAlleles[site * founderCount + move.mixed];
    const doubt = Math.min(alt, 1 - alt);
    const towardsMinor = (alt < 0.5 ? 1 : -1) * doubt;
    const jitter = doubt * (random.uniform() - 0.5);
    founderAlleles[site * founderCount + move.mixed] = clamp(alt - 0.3 * towardsMinor - jitter, 0.001, 0.999);
    founderAlleles[site * founderCount + move.spare] = clamp(alt + 0.8 * towardsMinor + jitter, 0.001, 0.999);
  }
}
