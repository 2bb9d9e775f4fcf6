import { Random, range, sum, UNKNOWN_ALLELE } from '@weft/core';
import { describe, expect, it } from 'vitest';
import { cutBins } from '../src/chain/bins.ts';
import { allocateChain } from '../src/chain/chain.ts';
import { hasEvidence } from '../src/frequencies.ts';
import { countCohort } from '../src/training/cohort-counts.ts';
import { emptyCounts } from '../src/training/counts.ts';
import { smooth } from '../src/training/maximise.ts';
import { panelCounter } from '../src/training/panel-counts.ts';
import { frameOf, trainOnCohort, trainOnPanel } from '../src/training/train.ts';
import { addExpectedCounts, fitOf, outcomes } from './brute-force.ts';
import { expectClose, panelOf, randomLikelihoods, tinyCase, windowOf } from './random-cases.ts';

function expectCounts(actual, expected) {
  expect(actual.logLikelihood).toBeCloseTo(expected.logLikelihood, 3);
  for (const part of ['transitions', 'ref', 'alt']) expectClose(actual[part], expected[part], 1e-4);
}

describe('the E step equals enumeration', () => {
  it('on a panel of more than one block, with unknown alleles', () => {
    for (const { random, sites, pair } of range(1, 16).map(tinyCase)) {
      const haplotypes = range(0, 37).map(() =>
        range(0, sites).map(() => [0, 0, 1, UNKNOWN_ALLELE][random.below(4)]),
      );
      const expected = emptyCounts(pair[0]);
      for (const known of haplotypes) {
        const fit = (haplotype) => Number(haplotype.every((allele, site) => known[site] !== 1 - allele));
        addExpectedCounts(expected, pair[0], fit, 1, (site) => known[site] !== UNKNOWN_ALLELE);
      }
      expectCounts(panelCounter(panelOf('P', haplotypes), pair[0].binStarts)(pair[0]), expected);
    }
  });

  it('on a cohort of diploids and haploids', () => {
    for (const { random, sites, pair } of range(1, 16)
      .map(tinyCase)
      .filter(({ sites }) => sites < 4)) {
      const [chain, ploidy] = [pair[0], [2, 1, 2]];
      const samples = ploidy.map(() => randomLikelihoods(random, sites));
      const partners = outcomes(chain);
      const expected = emptyCounts(chain);
      samples.forEach((likelihoods, i) => {
        const fitWith = (own, other) =>
          fitOf(
            own.map((allele, site) => allele + other[site]),
            likelihoods,
          );
        const fit = (own) =>
          ploidy[i] === 1
            ? fitWith(own, own)
            : sum(partners.map((other) => other.probability * fitWith(own, other.haplotype)));
        addExpectedCounts(expected, chain, fit, ploidy[i], (site) => hasEvidence(likelihoods, 3 * site));
      });
      expectCounts(countCohort(chain, windowOf(range(1, sites + 1), samples, [], ploidy)), expected);
    }
  });
});

/** Mosaics of five haplotypes with a few new alleles, as a panel and as samples with about a read at a site. */
function mosaics(seed) {
  const random = new Random(seed);
  const sites = range(0, 120);
  const sources = range(0, 5).map(() => sites.map(() => random.below(2)));
  const haplotypes = range(0, 50).map(() => {
    let source = random.below(5);
    return sites.map((site) => {
      if (random.uniform() < 0.03) source = random.below(5);
      return sources[source][site] ^ Number(random.uniform() < 0.01);
    });
  });
  const read = (allele) => (allele ? [0.01, 0.5, 1] : [1, 0.5, 0.01]);
  const samples = range(0, 25).map((i) =>
    sites.flatMap((site) => (random.below(3) ? read(haplotypes[2 * i + random.below(2)][site]) : [1, 1, 1])),
  );
  const positions = sites.map((site) => 100 * (site + 1));
  const ploidy = samples.map((_, i) => (i < 3 ? 1 : 2));
  return { panel: panelOf('P', haplotypes), cohort: windowOf(positions, samples, [], ploidy) };
}

describe.each([
  { founderCount: 1, binSites: 32 },
  { founderCount: 3, binSites: 1 },
  { founderCount: 6, binSites: 4 },
  { founderCount: 17, binSites: 32 },
])(
  'training with $founderCount founders and up to $binSites sites in a bin',
  ({ founderCount, binSites }) => {
    function expectClimb(convergence) {
      expect(convergence).toHaveLength(40);
      // The allowance is the rounding of float32.
      convergence.slice(1).forEach((value, i) => expect(value).toBeGreaterThan(convergence[i] * (1 + 1e-6)));
      expect(convergence.at(-1)).toBeGreaterThan(convergence[0] + 1);
    }

    it.each([1, 2, 3])('never lowers the likelihood (seed %i)', (seed) => {
      const { panel, cohort } = mosaics(seed);
      const training = (window) => ({ frame: frameOf(window, founderCount, binSites), rounds: 40, seed });
      expectClimb(trainOnPanel(panel, training({ ...cohort, panels: [panel] })).convergence);
      expectClimb(trainOnCohort(cohort, training(cohort)).convergence);
    });
  },
);

describe('bins', () => {
  const cut = (frequency, step, most) => [
    ...cutBins(
      new Float64Array(14).fill(frequency),
      Float64Array.from(range(0, 14), (i) => i * step),
      most,
    ),
  ];

  it('end after enough variation, distance or sites', () => {
    expect(cut(0.5, 0, 32)).toEqual([0, 6, 12, 14]);
    expect(cut(0.001, 0, 32)).toEqual([0, 14]);
    expect(cut(0.001, 0.003, 32)).toEqual([0, 7, 14]);
    expect(cut(0.001, 0, 1)).toEqual(range(0, 15));
  });
});

it("smoothing gives a founder that nothing was seen of the sites' frequencies, and hardly moves one that was seen often", () => {
  const chain = allocateChain(2, Uint32Array.of(0, 2));
  const counts = emptyCounts(chain);
  counts.alt.set([0, 300, 0, 700]);
  counts.ref.set([0, 700, 0, 300]);
  expectClose(smooth(chain, counts, Float64Array.of(0.9, 0.2)).alleles, [0.9, 0.3, 0.2, 0.7], 1e-3);
});
