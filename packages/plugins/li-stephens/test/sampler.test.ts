import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, ownLikelihoods, Random, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { drawSample } from '../src/sample/draws.ts';
import { writeGenotypes } from '../src/sample/genotypes.ts';
import { orient } from '../src/sample/orient.ts';
import { factorise, unitsOf, unitsOfLikelihoods } from '../src/sample/units.ts';
import { allPaths, greatestGap, normalised, samplerOf, sequences, tinyCase, windowOf } from './cases.ts';

const EFFORT = {
  method: 'gibbs',
  searches: 0,
  rounds: 3000,
  roundsPerChoice: 1,
  ages: false,
  wantsPhase: false,
};
/** Four standard errors of a probability, with one independent draw for each chain; and the states that are dropped as unlikely. */
const TOLERANCE = (4 * 0.5) / Math.sqrt(2 * EFFORT.rounds) + 0.01;

/** The prior of each of the 2^sites haplotypes, with its copy errors. */
function haplotypePriors({ chain, altGiven }) {
  const haplotypes = sequences(chain.alleles.length, 2);
  const count = chain.alleles[0].length;
  const priors = haplotypes.map((haplotype) => {
    let weights = new Array(count).fill(1 / count);
    haplotype.forEach((allele, site) => {
      const [total, switching] = [sum(weights), chain.switches[site]];
      weights = weights.map((weight, k) => {
        const alt = altGiven(site, chain.alleles[site][k]);
        return ((1 - switching) * weight + (switching * total) / count) * (allele ? alt : 1 - alt);
      });
    });
    return sum(weights);
  });
  return { haplotypes, priors };
}

test('the priors that these tests stand on are those of all paths', () => {
  const own = tinyCase(1);
  const { haplotypes, priors } = haplotypePriors(own);
  const chanceOf = (haplotype, { copied, prior }) =>
    haplotype.reduce(
      (p, allele, site) =>
        p * (allele ? own.altGiven(site, copied[site]) : 1 - own.altGiven(site, copied[site])),
      prior,
    );
  const paths = allPaths(own.chain);
  expect(
    greatestGap(
      priors,
      haplotypes.map((haplotype) => sum(paths.map((path) => chanceOf(haplotype, path)))),
    ),
  ).toBeLessThan(1e-12);
});

test('any reads have two factors that give their likelihoods', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 200; trial++) {
    const reads = range(0, 1 + random.below(6)).map(() => [random.uniform(), random.uniform()]);
    const own = [0, 0.5, 1].map((share) =>
      reads.reduce((p, [ref, alt]) => p * (ref + share * (alt - ref)), 1),
    );
    const factors = new Float32Array(4);
    factorise(...own, factors, 0);
    const [u0, v0, u1, v1] = factors;
    expect(
      greatestGap(normalised([2 * u0 * v0, u0 * v1 + u1 * v0, 2 * u1 * v1]), normalised(own)),
    ).toBeLessThan(1e-6);
  }
});

function enumeratedCase(seed) {
  const own = tinyCase(seed);
  const { random } = own;
  const fragments = range(0, 8).map((i) => [
    { site: i < 5 ? i : random.below(5), allele: random.below(2), quality: 10 + random.below(15) },
  ]);
  const { haplotypes, priors } = haplotypePriors(own);
  const expected = new Array(15).fill(0);
  for (const labels of sequences(8, 2)) {
    const weights = [0, 1].map((side) =>
      haplotypes.map((haplotype, i) =>
        fragments.reduce(
          (p, [{ site, allele, quality }], f) =>
            labels[f] !== side
              ? p
              : p * (allele === haplotype[site] ? MATCH_LIKELIHOOD : MISMATCH_LIKELIHOOD)[quality],
          priors[i],
        ),
      ),
    );
    for (const site of range(0, 5)) {
      const [a, b] = weights.map((all) =>
        [0, 1].map((allele) => sum(all.filter((_, i) => haplotypes[i][site] === allele))),
      );
      [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[1] * b[1]].forEach(
        (weight, g) => (expected[3 * site + g] += weight),
      );
    }
  }
  return {
    ...own,
    window: windowOf(fragments, 5),
    expected: range(0, 5).flatMap((site) => normalised(expected.slice(3 * site, 3 * site + 3))),
  };
}

function posteriorsOf({ reference, window }, effort) {
  const [units, own] = [unitsOf(reference, window, 0, new Float32Array(15)), ownLikelihoods(window, 0)];
  const found = new Float32Array(15);
  writeGenotypes(reference, drawSample(reference, { units, own, seed: 1 }, effort), own, 2, found);
  return found;
}

test.each([1, 2, 3])(
  'on 8 fragments and 4 states, drawn labels give the genotypes that all 256 labellings do (seed %d)',
  (seed) => {
    const own = enumeratedCase(seed);
    expect(greatestGap(posteriorsOf(own, EFFORT), own.expected)).toBeLessThan(TOLERANCE);
  },
);

test.each([1, 2, 3])('soft messages, which only approximate them, come within 0.1 (seed %d)', (seed) => {
  const own = enumeratedCase(seed);
  expect(
    greatestGap(posteriorsOf(own, { ...EFFORT, method: 'messages', rounds: 300 }), own.expected),
  ).toBeLessThan(0.1);
});

test.each([1, 2])(
  'on 10 heterozygotes, each pair gets the phase and the confidence that all diplotypes give it (seed %d)',
  (seed) => {
    const tiny = tinyCase(seed, { sites: 10, haplotypes: 40, distance: 0.1 });
    const { reference } = tiny;
    // With no copy error, every heterozygote is placed by the chains alone.
    reference.copyErrors.fill(1e-6);
    const { haplotypes, priors } = haplotypePriors(tiny);
    const weights = normalised(priors.map((prior, i) => prior * priors[priors.length - 1 - i]));
    const together = range(1, 10).map((site) =>
      sum(weights.filter((_, i) => haplotypes[i][site] === haplotypes[i][site - 1])),
    );

    const own = Float32Array.from(range(0, 30), (i) => (i % 3 === 1 ? 1 : 1e-9));
    const sampler = samplerOf(reference, unitsOfLikelihoods(reference, own, false), seed);
    sampler.forget();
    const leans = range(0, 4 * EFFORT.rounds).map(() => (sampler.sweep('draw', true), sampler.keep(true)));
    const draws = { sampler, leans, count: 2 * leans.length };
    const { altFirst, confidence } = orient(reference, draws, own);
    const found = range(1, 10).map((site) =>
      altFirst[site] > 0.5 === altFirst[site - 1] > 0.5 ? confidence[site] : 1 - confidence[site],
    );
    expect(greatestGap(found, together)).toBeLessThan(TOLERANCE);
    expect(greatestGap(together, new Array(9).fill(0.5))).toBeGreaterThan(0.2);
  },
);
