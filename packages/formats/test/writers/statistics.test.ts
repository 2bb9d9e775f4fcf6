import { range, sum } from '@weft/core';
import { hardyWeinberg } from '@weft/genetics';
import { describe, expect, test } from 'vitest';
import {
  allocatePacked,
  describeSites,
  carrierOf,
  CERTAIN,
  homozygousAltOf,
  PHASE_BIT,
  flipPhase,
  packPosteriors,
} from '../../src/posteriors/index.ts';
import { packAll, randomPosteriors } from './cohort.ts';

function describeOneSite(genotypes, ploidy = genotypes.map(() => 2), weights = undefined) {
  const packed = packAll({ probabilities: Float32Array.from(genotypes.flat()) }, genotypes.length);
  return describeSites({ packed, span: { from: 0, to: 1 }, ploidy: Uint8Array.from(ploidy), weights });
}

describe('the Hardy-Weinberg test', () => {
  const factorial = (n) => range(1, n + 1).reduce((product, factor) => product * BigInt(factor), 1n);
  /** The number of orders of the alleles that give these genotype counts. */
  const ways = (a, h, b) =>
    (2n ** BigInt(h) * factorial(a + h + b)) / (factorial(a) * factorial(h) * factorial(b));

  test('equals exact counting for every table of 14 samples', () => {
    for (const a of range(0, 15)) {
      for (const h of range(0, 15 - a)) {
        const b = 14 - a - h;
        const tables = range(-14, 15).filter((d) => a >= d && b >= d && h + 2 * d >= 0);
        const counts = tables.map((d) => ways(a - d, h + 2 * d, b - d));
        const tail = counts.filter((count) => count <= ways(a, h, b));
        expect(hardyWeinberg(a, h, b)).toBeCloseTo(sum(tail.map(Number)) / sum(counts.map(Number)), 10);
      }
    }
  });

  test('stays finite in a very large cohort', () => {
    expect(hardyWeinberg(25_000, 50_000, 25_000)).toBeCloseTo(1, 6);
    expect(hardyWeinberg(50_000, 0, 50_000)).toBe(0);
  });
});

describe('site statistics', () => {
  test('follow their definitions, with haploids and absent samples', () => {
    const ploidy = range(0, 60).map((sample) => [2, 2, 2, 1, 0][sample % 5]);
    const { probabilities } = randomPosteriors(ploidy, 1);
    const genotypes = ploidy.map((_, i) => [...probabilities.subarray(3 * i, 3 * i + 3)]);
    const present = ploidy.flatMap((copies, i) => {
      const [, het, alt] = genotypes[i];
      return copies === 0 ? [] : [{ mean: het + copies * alt, square: het + copies ** 2 * alt }];
    });
    const frequency = sum(present.map(({ mean }) => mean)) / sum(ploidy);
    const variance = sum(present.map(({ mean, square }) => square - mean ** 2));

    const { statistics } = describeOneSite(genotypes, ploidy);
    expect(statistics.altFrequency[0]).toBeCloseTo(frequency, 4);
    expect(statistics.info[0]).toBeCloseTo(1 - variance / (sum(ploidy) * frequency * (1 - frequency)), 3);
  });

  test('INFO at a rare site tells a certain carrier from a guess', () => {
    const certain = [[0, 1, 0], ...Array(499).fill([1, 0, 0])];
    expect(describeOneSite(certain).statistics.info[0]).toBe(1);
    expect(describeOneSite(Array(500).fill([0.998, 0.002, 0])).statistics.info[0]).toBeLessThan(0.01);
    expect(describeOneSite(Array(500).fill([1, 0, 0])).statistics.info[0]).toBe(0);
  });

  test('haploids are left out of the Hardy-Weinberg test', () => {
    const males = [...Array(30).fill([1, 0, 0]), ...Array(30).fill([0, 0, 1])];
    expect(describeOneSite(males, Array(60).fill(1)).statistics.hardyWeinberg[0]).toBe(1);
    expect(describeOneSite(males).statistics.hardyWeinberg[0]).toBeLessThan(1e-15);
  });

  test('samples are tallied', () => {
    const { sampleTally } = describeOneSite([
      [0.1, 0.9, 0],
      [0.6, 0.3, 0.1],
    ]);
    expect([...sampleTally.confidence]).toEqual([0.9, 0.6]);
    expect([...sampleTally.heterozygosity]).toEqual([0.9, 0.3]);
    expect([...sampleTally.called]).toEqual([1, 0]);
  });
});

test('packing keeps the chosen sites of the chosen samples, and phase can be flipped', () => {
  const packed = allocatePacked({ sites: 1, samples: 3 });
  const probabilities = Float32Array.of(1, 0, 0, 0, 0.5, 0.5, 1, 0, 0, 0.75, 0.25, 0);
  packPosteriors(packed, [2, 0], { probabilities, phase: Uint8Array.of(0, 1, 1, 0) }, { from: 1, to: 2 });
  expect([0, 2].map((sample) => dosageAt(packed, 0, sample))).toEqual([0.25, 1.5]);
  flipPhase(packed, 0);
  expect([0, 2].map((sample) => phaseAt(packed, 0, sample))).toEqual([0.25, 0.5]);
});

/** The expected ALT count, from 0 to 2 whatever the ploidy. */
function dosageAt({ cells, sampleCount }, site, sample) {
  const cell = cells[site * sampleCount + sample];
  return (carrierOf(cell) + homozygousAltOf(cell)) / CERTAIN;
}

/** The probability of a heterozygote: positive if its ALT is on the first haplotype, negative if on the second. */
function phaseAt({ cells, sampleCount }, site, sample) {
  const cell = cells[site * sampleCount + sample];
  return ((carrierOf(cell) - homozygousAltOf(cell)) / CERTAIN) * (cell & PHASE_BIT ? 1 : -1);
}
