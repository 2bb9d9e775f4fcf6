import { packFragments, Random, range, sum } from '@weft/core';
import { expect } from 'vitest';
import { placeFragments, reachWithin } from '../../src/hmm/index.ts';

/** A random chain, and one sample whose fragments each lie within a cell and follow two of the founders, mostly. */
export function randomCase(seed, { founders, cells, sitesPerCell = 3, fragments = 3, ploidy = 2 }) {
  const random = new Random(seed);
  const cellStarts = [0];
  for (let cell = 0; cell < cells; cell++) cellStarts.push(cellStarts[cell] + 1 + random.below(sitesPerCell));
  const siteCount = cellStarts[cells];
  const distribution = () => {
    const weights = range(0, founders).map(() => 0.05 + random.uniform());
    return weights.map((weight) => weight / sum(weights));
  };
  const chain = {
    founderCount: founders,
    cellStarts: Uint32Array.from(cellStarts),
    founderAlleles: new Float32Array(siteCount * founders).map(
      () => [0.01, 0.99, 0.02 + 0.96 * random.uniform()][random.below(3)],
    ),
    switchProbabilities: new Float32Array(cells).map((_, cell) =>
      cell ? 0.5 * random.uniform() ** 3 + 1e-3 : 1,
    ),
    switchTargets: Float32Array.from(range(0, cells).flatMap(distribution)),
  };
  const carried = range(0, ploidy).map(() => random.below(founders));
  const fragmentIn = (cell) => {
    const founder = carried[random.below(ploidy)];
    const first = cellStarts[cell] + random.below(cellStarts[cell + 1] - cellStarts[cell]);
    return range(first, cellStarts[cell + 1])
      .filter((site) => site === first || random.uniform() < 0.7)
      .map((site) => ({
        site,
        allele: Number(random.uniform() < chain.founderAlleles[site * founders + founder]),
        quality: 5 + random.below(35),
      }));
  };
  const sample = range(0, cells).map((cell) =>
    range(0, random.below(fragments + 1)).map(() => fragmentIn(cell)),
  );
  const placement = { cellStarts: chain.cellStarts, reach: reachWithin(range(0, siteCount), Infinity) };
  const placed = placeFragments(packFragments([sample.flat()]), Uint8Array.of(ploidy), [0], placement);
  return { chain, sample, placed };
}

export function expectClose(actual, expected, tolerance) {
  const [a, b] = [actual, expected].map((values) => Array.from(values).flat(3));
  expect(a.length).toBe(b.length);
  expect(a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0)).toBeLessThan(tolerance);
}
