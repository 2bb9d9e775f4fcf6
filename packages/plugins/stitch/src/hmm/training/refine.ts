import { binsOfSites } from '../bins.ts';
import type { FounderChain } from '../chain.ts';
import type { Grid } from './grid.ts';

/** The same founders on finer bins, each switching as much above or below expectation as its coarse bin did. */
export function refineChain(chain: FounderChain, coarse: Grid, fine: Grid): FounderChain {
  const { founderCount } = chain;
  const coarseBins = binsOfSites(coarse.binStarts);
  const switchTargets = new Float32Array(fine.expected.length * founderCount);
  const switchProbabilities = fine.expected.map((expected, bin) => {
    // A coarse bin's switches happen between its middle and that of the bin before.
    const site = fine.binStarts[bin];
    const within = coarseBins[site];
    const pastMiddle = 2 * site > coarse.binStarts[within] + coarse.binStarts[within + 1];
    const source =
      bin === 0 ? 0 : Math.min(Math.max(1, within + Number(pastMiddle)), coarse.expected.length - 1);
    switchTargets.set(
      chain.switchTargets.subarray(source * founderCount, (source + 1) * founderCount),
      bin * founderCount,
    );
    const scaled = (expected * chain.switchProbabilities[source]) / coarse.expected[source];
    return Math.min(fine.most[bin], Math.max(fine.least[bin], scaled));
  });
  return { ...chain, binStarts: fine.binStarts, switchProbabilities, switchTargets };
}
