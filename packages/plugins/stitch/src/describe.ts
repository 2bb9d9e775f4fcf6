import type { FitDescription } from 'weft/plugin-kit';
import { cellsOfSites, type FounderChain } from './hmm/index.ts';
import { founderNamesOf, type StitchParameters } from './parameters.ts';

/** The best start's founders and map, and every start's convergence. */
export function describe(parameters: StitchParameters, positions: Uint32Array): FitDescription {
  const { chain, usage } = parameters.starts[0];
  const { founderCount, founderAlleles } = chain;
  const cells = cellsOfSites(chain.cellStarts);
  return {
    founders: {
      names: founderNamesOf(parameters),
      named: parameters.founderNames !== undefined,
      alleles: founderAlleles,
      usage: founderAlleles.map(
        (_, at) => usage[cells[Math.floor(at / founderCount)] * founderCount + (at % founderCount)],
      ),
    },
    centimorgans: fittedMap(chain, positions, parameters.generations),
    convergence: parameters.starts.map((start) => start.logLikelihoods),
  };
}

/** Spreads each cell's fitted distance evenly from the middle of the cell before to its own. */
function fittedMap(
  { cellStarts, switchProbabilities }: FounderChain,
  positions: Uint32Array,
  generations: number,
): Float64Array {
  const middle = (cell: number) => (positions[cellStarts[cell]] + positions[cellStarts[cell + 1] - 1]) / 2;
  const centimorgans = new Float64Array(positions.length);
  if (switchProbabilities.length === 1) return centimorgans;
  const distance = (cell: number) => (-100 * Math.log1p(-switchProbabilities[cell])) / generations;
  for (let site = 0, cell = 1, before = 0; site < positions.length; site++) {
    while (cell + 1 < switchProbabilities.length && positions[site] > middle(cell))
      before += distance(cell++);
    const share = (positions[site] - middle(cell - 1)) / Math.max(1, middle(cell) - middle(cell - 1));
    centimorgans[site] = before + share * distance(cell);
  }
  return centimorgans.map((value) => value - centimorgans[0]);
}
