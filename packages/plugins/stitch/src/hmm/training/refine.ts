import { cellsOfSites } from '../cells.ts';
import type { FounderChain } from '../chain.ts';
import type { Grid } from './grid.ts';

/** The same founders on finer cells, each switching as much above or below expectation as its coarse cell did. */
export function refineChain(chain: FounderChain, coarse: Grid, fine: Grid): FounderChain {
  const { founderCount } = chain;
  const coarseCells = cellsOfSites(coarse.cellStarts);
  const switchTargets = new Float32Array(fine.expected.length * founderCount);
  const switchProbabilities = fine.expected.map((expected, cell) => {
    // A coarse cell's switches happen between its middle and that of the cell before.
    const site = fine.cellStarts[cell];
    const within = coarseCells[site];
    const pastMiddle = 2 * site > coarse.cellStarts[within] + coarse.cellStarts[within + 1];
    const source =
      cell === 0 ? 0 : Math.min(Math.max(1, within + Number(pastMiddle)), coarse.expected.length - 1);
    switchTargets.set(
      chain.switchTargets.subarray(source * founderCount, (source + 1) * founderCount),
      cell * founderCount,
    );
    const scaled = (expected * chain.switchProbabilities[source]) / coarse.expected[source];
    return Math.min(fine.most[cell], Math.max(fine.least[cell], scaled));
  });
  return { ...chain, cellStarts: fine.cellStarts, switchProbabilities, switchTargets };
}
