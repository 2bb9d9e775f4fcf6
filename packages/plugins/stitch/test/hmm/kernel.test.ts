import { Random, range, sum } from '@weft/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ChainDecoder, placeEvidence, reachWithin } from '../../src/hmm/index.ts';
import { cellPosterior } from '../../src/hmm/reference/cells.ts';
import { readCounts } from '../../src/hmm/reference/emission.ts';
import { pairPosterior } from '../../src/hmm/reference/pair-chain.ts';
import { inbredPosterior, pseudoHaploidPosterior } from '../../src/hmm/reference/single-chain.ts';
import { expectClose, randomCase, randomCells } from './cases.ts';

/** Float32, and the founder pairs below 2e-5 that the kernel leaves out. */
const TOLERANCE = 2e-3;
const RATIO = 1000;

function runKernel({ chain, placed }, method) {
  const decoder = new ChainDecoder(chain, placed, { method, maxFragmentRatio: RATIO });
  decoder.forward(0);
  decoder.backward(true);
  return { decoder, ...decoder.counts(), genotypes: decoder.genotypes() };
}

describe.each([
  { method: 'diploid', ploidy: 2, twinOf: pairPosterior },
  { method: 'diploid', ploidy: 1, twinOf: inbredPosterior },
  { method: 'inbred', ploidy: 2, twinOf: inbredPosterior },
  { method: 'pseudo-haploid', ploidy: 2, twinOf: pseudoHaploidPosterior },
])('the SIMD kernel, $method at ploidy $ploidy', ({ method, ploidy, twinOf }) => {
  it.each([1, 3, 4, 5, 8, 13])('equals its float64 twin for K = %i', (founderCount) => {
    // Up to 8 fragments in a bin and 9 sites in a fragment: both pass the point at which the kernel rescales.
    const sizes = fc.record({
      bins: fc.integer({ min: 1, max: 6 }),
      fragments: fc.constantFrom(1, 8),
      sitesPerBin: fc.constantFrom(2, 9),
    });
    const property = fc.property(fc.integer(), sizes, (seed, size) => {
      const example = randomCase(seed, { ...size, founderCount, ploidy: twinOf === inbredPosterior ? 1 : 2 });
      example.placed.ploidy[0] = ploidy;
      const twin = twinOf(example.chain, example.sample, RATIO);
      const reads = readCounts(example.chain, example.sample, twin.shares);
      const kernel = runKernel(example, method);
      expectClose(kernel.genotypes, twin.genotypes, TOLERANCE);
      expectClose(kernel.switches, twin.switches, TOLERANCE);
      expectClose(kernel.altReads, reads.altReads, TOLERANCE);
      expectClose(kernel.allReads, reads.allReads, TOLERANCE);
      if (method !== 'pseudo-haploid')
        expectClose([sum(kernel.logLikelihoods)], [twin.logLikelihood], TOLERANCE);
    });
    fc.assert(property, { seed: founderCount, numRuns: 12 });
  });

  it('stays finite under thousands of fragments in a bin, and hundreds of sites in a fragment', () => {
    for (const size of [{ fragments: 5000 }, { sitesPerBin: 900 }]) {
      const kernel = runKernel(randomCase(7, { founderCount: 6, bins: 4, ploidy, ...size }), method);
      const values = [...kernel.genotypes, ...kernel.allReads, ...kernel.switches, ...kernel.logLikelihoods];
      expect(values.every(Number.isFinite)).toBe(true);
    }
  });
});

describe('the SIMD kernel on genotype likelihoods', () => {
  /** The sample is the second of its window. */
  function runOnCells({ chain, cells }, ploidy, skipped) {
    const values = Float32Array.from([...cells.toReversed(), ...cells].flat());
    const window = { evidence: { form: 'likelihoods', values }, ploidy: Uint8Array.of(2, ploidy) };
    const binning = { binStarts: chain.binStarts, reach: reachWithin(range(0, cells.length), 0), skipped };
    return runKernel({ chain, placed: placeEvidence(window, [1], binning, 'diploid') }, 'diploid');
  }

  it.each([1, 3, 4, 5, 13])('equals its float64 twin for K = %i', (founderCount) => {
    const property = fc.property(fc.integer(), fc.constantFrom(2, 14), (seed, sitesPerBin) => {
      const example = randomCells(seed, { founderCount, bins: 4, sitesPerBin });
      const [kernel, twin] = [runOnCells(example, 2), cellPosterior(example.chain, example.cells)];
      for (const key of ['genotypes', 'switches', 'altReads', 'allReads'])
        expectClose(kernel[key], twin[key], TOLERANCE);
      expectClose([sum(kernel.logLikelihoods)], [twin.logLikelihood], TOLERANCE);
    });
    fc.assert(property, { seed: founderCount, numRuns: 12 });
  });

  it('takes a skipped site for a missing one', () => {
    const { chain, cells } = randomCells(3, { founderCount: 5, bins: 6 });
    const skipped = Uint8Array.from(cells, (_, site) => site % 2);
    const twin = cellPosterior(
      chain,
      cells.map((cell, site) => (skipped[site] ? [1, 1, 1] : cell)),
    );
    expectClose(runOnCells({ chain, cells }, 2, skipped).altReads, twin.altReads, TOLERANCE);
  });

  it("weighs a haploid's alleles by the ratio of the homozygotes", () => {
    const { chain } = randomCase(1, { founderCount: 1, bins: 2, sitesPerBin: 1 });
    chain.founderAlleles.fill(0.5);
    // Qualities 10 and 20 have exactly these ratios.
    const cells = [
      [1, 1, 1 / 27],
      [1 / 297, 0, 1],
    ];
    expectClose(
      runOnCells({ chain, cells }, 1).genotypes,
      [
        [27 / 28, 0, 1 / 28],
        [1 / 298, 0, 297 / 298],
      ],
      1e-5,
    );
  });
});

describe('founders of a diploid', () => {
  const example = randomCase(11, { founderCount: 6, bins: 5, fragments: 2 });
  const { pairs } = pairPosterior(example.chain, example.sample, RATIO);

  it('have the dosages and pair probabilities of the twin', () => {
    const { decoder } = runKernel(example, 'diploid');
    const dosages = new Float32Array(30);
    decoder.founderDosages(dosages, 0);
    expectClose(
      dosages,
      pairs.map((bin) => bin.map((row) => 2 * sum(row))),
      1e-4,
    );
    const unordered = (bin, a, b) => (a === b ? 1 : 2) * pairs[bin][a][b];
    const table = (entry) =>
      pairs.map((_, bin) => range(0, 36).map((i) => entry(bin, Math.floor(i / 6), i % 6)));
    expectClose(
      table((bin, a, b) => decoder.pairProbability(bin, a, b)),
      table(unordered),
      1e-4,
    );
    const likeliest = decoder.likeliestFounders();
    const probabilities = pairs.map((_, bin) => unordered(bin, likeliest[2 * bin], likeliest[2 * bin + 1]));
    expectClose(
      probabilities,
      table(unordered).map((bin) => Math.max(...bin)),
      1e-4,
    );
  });

  it("give genotypes that are averaged with other chains'", () => {
    const alone = runKernel(example, 'diploid').genotypes.slice();
    const mean = alone.map((_, i) => Number(i % 3 === 2));
    const averaged = runKernel(example, 'diploid').decoder.genotypes({ mean, count: 3 });
    expectClose(
      averaged,
      alone.map((p, i) => (p + 3 * mean[i]) / 4),
      1e-6,
    );
  });

  it('are drawn as often as their posterior says', () => {
    const draws = 20_000;
    const decoder = new ChainDecoder(example.chain, example.placed, {
      method: 'diploid',
      maxFragmentRatio: RATIO,
    });
    decoder.forward(0);
    const shares = new Float64Array(5 * 36);
    for (const path of decoder.drawPaths(draws, new Random(3))) {
      for (let bin = 0; bin < 5; bin++) shares[36 * bin + 6 * path[2 * bin] + path[2 * bin + 1]] += 1 / draws;
    }
    expectClose(shares, pairs, 0.012);
  });
});
