import type { FitDescription } from 'weft/plugin-kit';
import { binsOfSites, type FounderChain } from './hmm/index.ts';
import { founderNamesOf, type StitchParameters } from './parameters.ts';

/** The best start's founders and map, and every start's convergence. */
export function describe(parameters: StitchParameters, positions: Uint32Array): FitDescription {
  const { chain, usage } = parameters.starts[0];
  const { founderCount, founderAlleles } = chain;
  const bins = binsOfSites(chain.binStarts);
  return {
    founders: {
      names: founderNamesOf(parameters),
      named: parameters.founderNames !== undefined,
      alleles: founderAlleles,
      usage: founderAlleles.map(
        (_, at) => usage[bins[Math.floor(at / founderCount)] * founderCount + (at % founderCount)],
      ),
    },
    centimorgans: fittedMap(chain, positions, parameters.generations),
    convergence: parameters.starts.map((start) => start.logLikelihoods),
  };
}

/** Spreads each bin's fitted distance evenly from the middle of the bin before to its own. */
function fittedMap(
  { binStarts, switchProbabilities }: FounderChain,
  positions: Uint32Array,
  generations: number,
): Float64Array {
  const middle = (bin: number) => (positions[binStarts[bin]] + positions[binStarts[bin + 1] - 1]) / 2;
  const centimorgans = new Float64Array(positions.length);
  if (switchProbabilities.length === 1) return centimorgans;
  const distance = (bin: number) => (-100 * Math.log1p(-switchProbabilities[bin])) / generations;
  for (let site = 0, bin = 1, before = 0; site < positions.length; site++) {
    while (bin + 1 < switchProbabilities.length && positions[site] > middle(bin)) before += distance(bin++);
    const share = (positions[site] - middle(bin - 1)) / Math.max(1, middle(bin) - middle(bin - 1));
    centimorgans[site] = before + share * distance(bin);
  }
  return centimorgans.map((value) => value - centimorgans[0]);
}
