import { dot, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { agedChain } from '../src/reference/chains.ts';
import { AGE_SHARES, ageTransition } from '../src/sample/ages.ts';
import { unitsOfLikelihoods } from '../src/sample/units.ts';
import { allPaths, greatestGap, normalised, samplerOf, sequences, tinyCase } from './cases.ts';

const DISTANCES = [0.001, 0.3, 1, 7];
const emissionsOf = (haplotype, error = 0.05) =>
  haplotype.map((allele) => (allele ? [error, 1 - error] : [1 - error, error]));

test('with one age it is the chain of Li and Stephens, with a switch of ρ/(n + ρ)', () => {
  const [rho, n] = [3, 40];
  const { stays, switches } = ageTransition(rho / n, [1]);
  expect(greatestGap([stays[0], switches[0][0]], [n / (n + rho), rho / (n + rho)])).toBeLessThan(1e-12);

  const { chain, distances } = tinyCase(1);
  const emissions = emissionsOf([0, 1, 1, 0, 1]);
  const found = agedChain(
    chain.alleles,
    [1],
    distances.map((distance) => ageTransition(distance, [1])),
    emissions,
  );
  const paths = allPaths(chain).map(({ path, copied, prior }) => ({
    path,
    weight: copied.reduce((p, allele, site) => p * emissions[site][allele], prior),
  }));
  const atThird = range(0, 4).map((k) => sum(paths.map(({ path, weight }) => (path[2] === k ? weight : 0))));
  expect(found.likelihood).toBeCloseTo(sum(atThird), 12);
  expect(greatestGap(found.posteriors[2], normalised(atThird))).toBeLessThan(1e-12);
});

test('the probabilities of all haplotypes sum to 1', () => {
  const { chain, distances } = tinyCase(2, { sites: 6 });
  const transitions = distances.map((distance) => ageTransition(distance));
  const all = sequences(6, 2).map(
    (haplotype) => agedChain(chain.alleles, AGE_SHARES, transitions, emissionsOf(haplotype)).likelihood,
  );
  expect(sum(all)).toBeCloseTo(1, 12);
});

test.each(DISTANCES)('at ρ/n = %d the ages are in detailed balance', (distance) => {
  const { switches } = ageTransition(distance);
  const flows = switches.map((row, i) => row.map((z) => AGE_SHARES[i] * z));
  expect(
    greatestGap(
      flows.flat(),
      flows.flatMap((_, i) => flows.map((row) => row[i])),
    ),
  ).toBeLessThan(1e-12);
  expect(Math.min(...flows.flat())).toBeGreaterThan(0);
});

test('reversing the sites changes nothing', () => {
  const { chain, distances } = tinyCase(3, { sites: 6 });
  const emissions = emissionsOf([1, 1, 0, 1, 0, 0]);
  const run = (alleles, between, own) =>
    agedChain(
      alleles,
      AGE_SHARES,
      [Infinity, ...between].map((distance) => ageTransition(distance)),
      own,
    );
  const forwards = run(chain.alleles, distances.slice(1), emissions);
  const backwards = run(chain.alleles.toReversed(), distances.slice(1).reverse(), emissions.toReversed());
  expect(backwards.likelihood / forwards.likelihood).toBeCloseTo(1, 10);
  expect(greatestGap(backwards.posteriors.toReversed().flat(), forwards.posteriors.flat())).toBeLessThan(
    1e-10,
  );
});

test.each(DISTANCES)("at ρ/n = %d the closed forms agree with quadrature of the paper's equation A5", (r) => {
  const edges = range(0, 5).map((bin) => Math.min(20, -Math.log(sum(AGE_SHARES.slice(bin)))));
  const integrate = (from, to, f, parts) =>
    (sum(range(0, parts).map((i) => f(from + ((i + 0.5) * (to - from)) / parts))) * (to - from)) / parts;
  const overBin = (bin, f) =>
    integrate(edges[bin], edges[bin + 1], (age) => Math.exp(-age) * f(age), 1500) / AGE_SHARES[bin];
  // The lineage breaks at p, and is absorbed an exponential time later.
  const landsIn = (bin, p) =>
    Math.exp(p - Math.max(p, edges[bin])) - Math.exp(p - Math.max(p, edges[bin + 1]));
  const { stays, switches } = ageTransition(r);
  expect(
    greatestGap(
      stays,
      range(0, 4).map((bin) => overBin(bin, (age) => Math.exp(-r * age))),
    ),
  ).toBeLessThan(1e-4);
  const numeric = range(0, 4).flatMap((from) =>
    range(0, 4).map((to) =>
      overBin(from, (age) =>
        integrate(0, Math.min(age, edges[to + 1]), (p) => r * Math.exp(-r * p) * landsIn(to, p), 120),
      ),
    ),
  );
  expect(greatestGap(switches.flat(), numeric)).toBeLessThan(2e-3 * Math.min(1, r));
});

test.each([[AGE_SHARES], [[1]]])(
  'for a haploid the kernel agrees with the twin, with the ages %j',
  (shares) => {
    const { chain, distances, random, reference, altGiven } = tinyCase(4, { sites: 40, haplotypes: 7 });
    const own = chain.alleles.map(() => (random.below(2) ? [1, 0, 0.3] : [0.2, 0, 1]));
    const emissions = own.map(([ref, , alt], site) =>
      [0, 1].map((copied) => ref + altGiven(site, copied) * (alt - ref)),
    );
    const { posteriors } = agedChain(
      chain.alleles,
      shares,
      distances.map((distance) => ageTransition(distance, shares)),
      emissions,
    );

    const sampler = samplerOf(reference, unitsOfLikelihoods(reference, Float32Array.from(own.flat()), true));
    sampler.forget();
    sampler.sweep('draw');
    sampler.sweep('soft', true);
    if (shares.length > 1) sampler.weighByAge();
    sampler.project();
    // States under a tenth of an even share are dropped.
    const kept = posteriors.map((weights) =>
      normalised(weights.map((weight) => (weight > 0.1 / 7 ? weight : 0))),
    );
    const expected = kept.flatMap((weights, site) => new Array(4).fill(dot(weights, chain.alleles[site])));
    expect(greatestGap(expected, sampler.alts)).toBeLessThan(1e-4);
  },
);
