import { range, sum } from '@weft/core';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { cellPosterior } from '../../src/hmm/reference/cells.ts';
import { readCounts } from '../../src/hmm/reference/emission.ts';
import { pairPosterior } from '../../src/hmm/reference/pair-chain.ts';
import { inbredPosterior } from '../../src/hmm/reference/single-chain.ts';
import { expectClose, randomCase, randomCells } from './cases.ts';

/** Every history of one haplotype: in each bin it stays, or draws one of the founders. */
function histories({ founderCount, switchProbabilities, switchTargets }) {
  return Array.from(switchProbabilities).reduce(
    (before, q, bin) =>
      before.flatMap(({ path, drew, prior }) => [
        ...(bin > 0
          ? [{ path: [...path, path.at(-1)], drew: [...drew, false], prior: prior * (1 - q) }]
          : []),
        ...range(0, founderCount).map((k) => ({
          path: [...path, k],
          drew: [...drew, true],
          prior: prior * q * switchTargets[bin * founderCount + k],
        })),
      ]),
    [{ path: [], drew: [], prior: 1 }],
  );
}

/** Sums over every history of every haplotype, with no recursion and none of the twin's code. */
function enumerate(chain, sample, ploidy) {
  const K = chain.founderCount;
  const base = ({ allele, quality }, truth) =>
    allele === truth ? 1 - 10 ** (-quality / 10) : 10 ** (-quality / 10) / 3;
  const altTerm = (seen, k) => chain.founderAlleles[seen.site * K + k] * base(seen, 1);
  const term = (seen, k) => altTerm(seen, k) + (1 - chain.founderAlleles[seen.site * K + k]) * base(seen, 0);
  const likelihood = (fragment, k) => fragment.reduce((product, seen) => product * term(seen, k), 1);
  const all = histories(chain);
  const [states, switches] = [K ** ploidy, K].map((size) => new Float64Array(sample.length * size));
  const [altReads, allReads] = [0, 1].map(() => new Float64Array(chain.founderAlleles.length));
  let total = 0;
  for (const haplotypes of ploidy === 1 ? all.map((h) => [h]) : all.flatMap((a) => all.map((b) => [a, b]))) {
    const sources = (fragment, bin) => haplotypes.map(({ path }) => likelihood(fragment, path[bin]));
    const emissions = sample.flatMap((own, bin) =>
      own.map((fragment) => sum(sources(fragment, bin)) / ploidy),
    );
    const weight = [...haplotypes.map(({ prior }) => prior), ...emissions].reduce((a, b) => a * b);
    total += weight;
    sample.forEach((own, bin) => {
      states[haplotypes.reduce((index, { path }) => index * K + path[bin], bin)] += weight;
      for (const { path, drew } of haplotypes) {
        const k = path[bin];
        if (drew[bin]) switches[bin * K + k] += weight;
        for (const fragment of own) {
          const share = (weight * likelihood(fragment, k)) / sum(sources(fragment, bin));
          for (const seen of fragment) {
            allReads[seen.site * K + k] += share;
            altReads[seen.site * K + k] += (share * altTerm(seen, k)) / term(seen, k);
          }
        }
      }
    });
  }
  return {
    logLikelihood: Math.log(total),
    expected: [states, switches, altReads, allReads].map((x) => x.map((v) => v / total)),
  };
}

describe.each([
  { name: 'pair', ploidy: 2, posteriorOf: pairPosterior },
  { name: 'single', ploidy: 1, posteriorOf: inbredPosterior },
])('the float64 $name chain', ({ ploidy, posteriorOf }) => {
  it('equals the enumeration of all histories', () => {
    const sizes = fc.record({
      founderCount: fc.integer({ min: 1, max: 3 }),
      bins: fc.integer({ min: 1, max: 3 }),
    });
    const property = fc.property(fc.integer(), sizes, (seed, size) => {
      const { chain, sample } = randomCase(seed, { ...size, ploidy });
      const twin = posteriorOf(chain, sample, Infinity);
      const { altReads, allReads } = readCounts(chain, sample, twin.shares);
      const { logLikelihood, expected } = enumerate(chain, sample, ploidy);
      // The chain is stored in float32, so its α sums to 1 within 1e-7 only.
      expectClose([twin.logLikelihood], [logLikelihood], 1e-6);
      [twin.pairs ?? twin.states, twin.switches, altReads, allReads].forEach((actual, i) =>
        expectClose(actual, expected[i], 1e-6),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

it('the float64 chain on likelihoods equals the enumeration of all histories and alleles', () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 3 }), (seed, K) => {
    const { chain, cells } = randomCells(seed, { founderCount: K, bins: 2, sitesPerBin: 2 });
    const [genotypes, altReads] = [3, K].map((width) => new Float64Array(cells.length * width));
    const all = histories(chain);
    let total = 0;
    for (const pair of all.flatMap((a) => all.map((b) => [a, b]))) {
      const founderAt = (side, site) => pair[side].path[Number(site >= chain.binStarts[1])];
      for (let bits = 0; bits < 4 ** cells.length; bits++) {
        const alleleAt = (side, site) => (bits >> (2 * site + side)) & 1;
        const chance = (side, site) =>
          Math.abs(1 - alleleAt(side, site) - chain.founderAlleles[site * K + founderAt(side, site)]);
        const weight = cells.reduce(
          (product, cell, site) =>
            product * chance(0, site) * chance(1, site) * cell[alleleAt(0, site) + alleleAt(1, site)],
          pair[0].prior * pair[1].prior,
        );
        total += weight;
        cells.forEach((cell, site) => {
          genotypes[3 * site + alleleAt(0, site) + alleleAt(1, site)] += weight;
          for (const side of Math.min(...cell) < 1 ? [0, 1] : [])
            altReads[site * K + founderAt(side, site)] += weight * alleleAt(side, site);
        });
      }
    }
    const twin = cellPosterior(chain, cells);
    expectClose([twin.logLikelihood], [Math.log(total)], 1e-6);
    expectClose(
      twin.genotypes,
      genotypes.map((weight) => weight / total),
      1e-6,
    );
    expectClose(
      twin.altReads,
      altReads.map((weight) => weight / total),
      1e-6,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});
