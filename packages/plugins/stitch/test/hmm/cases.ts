import { packFragments, Random, range, sum } from '@weft/core';
import { expect } from 'vitest';
import { placeFragments, reachWithin } from '../../src/hmm/index.ts';

/** A random chain, and one sample whose fragments each lie within a bin and follow two of the founders, mostly. */
export function randomCase(seed, { founderCount, bins, sitesPerBin = 3, fragments = 3, ploidy = 2 }) {
  const random = new Random(seed);
  const binStarts = [0];
  for (let bin = 0; bin < bins; bin++) binStarts.push(binStarts[bin] + 1 + random.below(sitesPerBin));
  const siteCount = binStarts[bins];
  const distribution = () => {
    const weights = range(0, founderCount).map(() => 0.05 + random.uniform());
    return weights.map((weight) => weight / sum(weights));
  };
  const chain = {
    founderCount,
    binStarts: Uint32Array.from(binStarts),
    founderAlleles: new Float32Array(siteCount * founderCount).map(
      () => [0.01, 0.99, 0.02 + 0.96 * random.uniform()][random.below(3)],
    ),
    switchProbabilities: new Float32Array(bins).map((_, bin) =>
      bin ? 0.5 * random.uniform() ** 3 + 1e-3 : 1,
    ),
    switchTargets: Float32Array.from(range(0, bins).flatMap(distribution)),
  };
  const carried = range(0, ploidy).map(() => random.below(founderCount));
  const fragmentIn = (bin) => {
    const founder = carried[random.below(ploidy)];
    const first = binStarts[bin] + random.below(binStarts[bin + 1] - binStarts[bin]);
    return range(first, binStarts[bin + 1])
      .filter((site) => site === first || random.uniform() < 0.7)
      .map((site) => ({
        site,
        allele: Number(random.uniform() < chain.founderAlleles[site * founderCount + founder]),
        quality: 5 + random.below(35),
      }));
  };
  const sample = range(0, bins).map((bin) =>
    range(0, random.below(fragments + 1)).map(() => fragmentIn(bin)),
  );
  const placement = { binStarts: chain.binStarts, reach: reachWithin(range(0, siteCount), Infinity) };
  const placed = placeFragments(packFragments([sample.flat()]), Uint8Array.of(ploidy), [0], placement);
  return { chain, sample, placed };
}

export function expectClose(actual, expected, tolerance) {
  const [a, b] = [actual, expected].map((values) => Array.from(values).flat(3));
  expect(a.length).toBe(b.length);
  expect(a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0)).toBeLessThan(tolerance);
}

/** A random chain, and one sample's `[site][3]` likelihoods: calls, doubtful cells and missing ones. */
export function randomCells(seed, size) {
  const { chain } = randomCase(seed, size);
  const random = new Random(seed + 1);
  const cells = range(0, chain.binStarts.at(-1)).map(() => {
    const [kind, best] = [random.below(3), random.below(3)];
    return [0, 1, 2].map((g) =>
      g === best ? 1 : Math.fround([1, 0.003, 0.01 + random.uniform() ** 2 / 2][kind]),
    );
  });
  return { chain, cells };
}
