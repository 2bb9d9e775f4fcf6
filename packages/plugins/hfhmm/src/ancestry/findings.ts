import type { OriginSegment, Span, TableRow } from 'weft/plugin-kit';
import type { Ancestry } from './candidates.ts';
import { UNDECIDED, type Vote } from './vote.ts';

/** The sites of one bin that a window reports, and their ancestry. */
export interface Stretch extends Span {
  readonly ancestry: Ancestry;
  readonly support: number;
}

/** The decided bins of a vote, cut to `core`. */
export function stretchesOf(
  vote: Vote,
  candidates: readonly Ancestry[],
  binStarts: Uint32Array,
  core: Span,
): Stretch[] {
  return [...vote.winners].flatMap((winner, bin) => {
    const [from, to] = [Math.max(core.from, binStarts[bin]), Math.min(core.to, binStarts[bin + 1])];
    if (winner === UNDECIDED || from >= to) return [];
    return {
      from,
      to,
      ancestry: candidates[winner],
      support: vote.support[bin * candidates.length + winner],
    };
  });
}

/** Joins neighbouring stretches of one ancestry. */
export function segmentsOf(
  sample: number,
  stretches: readonly Stretch[],
  names: readonly string[],
): OriginSegment[] {
  const runs: { from: number; to: number; ancestry: Ancestry; total: number }[] = [];
  for (const { from, to, ancestry, support } of stretches) {
    const [last, total] = [runs.at(-1), support * (to - from)];
    if (last?.ancestry === ancestry && last.to === from)
      Object.assign(last, { to, total: last.total + total });
    else runs.push({ from, to, ancestry, total });
  }
  return runs.map(({ from, to, ancestry, total }) => ({
    sample,
    from,
    to,
    origins: ancestry.map((population) => names[population]),
    probability: total / (to - from),
  }));
}

/** One row for each site: both origins, with `.` for a haploid's second, and the support. */
export function rowsOf(sample: number, stretches: readonly Stretch[], names: readonly string[]): TableRow[] {
  return stretches.flatMap(({ from, to, ancestry, support }) => {
    const cells = [names[ancestry[0]], names[ancestry[1]] ?? '.', Number(support.toFixed(2))];
    return Array.from({ length: to - from }, (_, i) => ({ site: from + i, sample, cells }));
  });
}
