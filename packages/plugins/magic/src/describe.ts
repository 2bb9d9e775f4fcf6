import type { FitDescription, Window } from 'weft/plugin-kit';
import type { CrossParameters } from './fit/fit.ts';
import { altProbability } from './hmm/markers.ts';
import { labelNames } from './population/founders.ts';

export function describeCross(
  { population, markers, convergence }: CrossParameters,
  window: Window,
): FitDescription {
  const siteCount = window.sites.positions.length;
  const { labels, gaps } = markers;
  const alleles = new Float32Array(siteCount * labels).map((_, cell) =>
    altProbability(markers, Math.floor(cell / labels), cell % labels),
  );
  const centimorgans = new Float64Array(siteCount);
  gaps.forEach((gap, site) => (centimorgans[site + 1] = centimorgans[site] + 100 * gap));
  return {
    founders: { names: labelNames(population.founders), named: true, alleles },
    centimorgans,
    convergence: [convergence],
  };
}
