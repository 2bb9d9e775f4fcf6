import type { FitDescription, Window } from 'weft/plugin-kit';
import type { CrossParameters } from './fit/fit.ts';
import { altProbability } from './hmm/markers.ts';
import { haplotypeNames } from './population/founders.ts';

export function describeCross(
  { population, markers, convergence }: CrossParameters,
  window: Window,
): FitDescription {
  const siteCount = window.sites.positions.length;
  const { haplotypeCount, gaps } = markers;
  const alleles = new Float32Array(siteCount * haplotypeCount).map((_, entry) =>
    altProbability(markers, Math.floor(entry / haplotypeCount), entry % haplotypeCount),
  );
  const centimorgans = new Float64Array(siteCount);
  gaps.forEach((gap, site) => (centimorgans[site + 1] = centimorgans[site] + 100 * gap));
  return {
    founders: { names: haplotypeNames(population.founders), named: true, alleles },
    centimorgans,
    convergence: [convergence],
  };
}
