import { Random, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { copyChain } from '../src/chain.ts';
import { predictGenotypes } from '../src/exact/likelihood.ts';
import { FamilyMessages, unordered } from '../src/messages/family-messages.ts';
import { Workspace } from '../src/messages/workspace.ts';
import { normalised, randomLikelihoods, randomRelatives, tuples } from './random-cases.ts';

const founder = (sample) => ({ sample, haploid: false, sides: [0, 1] });
const child = (sample, ...parents) => ({ sample, haploid: false, parents, sides: [] });

function expectClose(found, expected) {
  expect(found).toHaveLength(expected.length);
  expected.forEach((value, i) => expect(found[i]).toBeCloseTo(value, 4));
}

/** A haploid on its own, after one pass through a random chain. */
function followHaploid(sites, founderCount) {
  const relatives = randomRelatives([1], { seed: 1, sites, founderCount });
  const space = new Workspace(founderCount, relatives.crossovers, new Float32Array(sites).fill(0.4));
  const family = [{ sample: 0, haploid: true, sides: [1] }];
  const messages = new FamilyMessages(space, family, { likelihoodsOf: () => relatives.likelihoods[0] });
  const length = 3 * sites * space.chain.width;
  const counts = space.filled(length, 0);
  copyChain(relatives.chain, space.viewChain());
  messages.follow(0, 0, counts);
  return { relatives, messages, counts: space.kernel.view(Float32Array, counts, length) };
}

test('a haplotype on its own is predicted exactly', () => {
  const { relatives, messages } = followHaploid(30, 10);
  expectClose(unordered(messages.belief(0, false), true), [...predictGenotypes(relatives, 'total')[0]]);
});

test('the expected alleles and switches are those of brute force', () => {
  const [sites, founderCount] = [4, 4];
  const { relatives, counts } = followHaploid(sites, founderCount);
  const [{ alleles, switchTo, noSwitch }, [data]] = [relatives.chain, relatives.likelihoods];
  const expected = new Float64Array(counts.length);
  let total = 0;
  for (const path of tuples(founderCount, sites)) {
    const steps = path.map((k, site) => {
      const at = site * founderCount + k;
      const [ref, alt] = [data[3 * site], data[3 * site + 2]];
      const moved = switchTo[at] + (k === path[site - 1] ? noSwitch[site] : 0);
      return { at, ref, alt, moved, emitted: ref + alleles[at] * (alt - ref) };
    });
    const weight = steps.reduce((p, { moved, emitted }) => p * moved * emitted, 1);
    total += weight;
    for (const { at, ref, alt, moved, emitted } of steps) {
      expected[at] += (weight * (1 - alleles[at]) * Math.max(0, ref - alt)) / emitted;
      expected[sites * founderCount + at] += (weight * alleles[at] * Math.max(0, alt - ref)) / emitted;
      expected[2 * sites * founderCount + at] += (weight * switchTo[at]) / moved;
    }
  }
  expectClose(counts, [...expected.map((count) => count / total)]);
});

/** Each member's ordered genotypes at each site, by going through every inheritance and every founder allele. */
function bruteForce(family, likelihoods, frequency, crossovers) {
  const sites = crossovers.length;
  const founders = family.filter(({ parents }) => !parents).length;
  const givers = family.flatMap(({ parents = [] }) => parents);
  // The first haplotype of a founder is, by definition, the one that it gave first.
  const isFree = givers.map((parent, i) => Boolean(family[parent].parents) || givers.indexOf(parent) < i);
  const inheritances = tuples(2, givers.length).filter((sides) =>
    sides.every((side, i) => isFree[i] || side === 0),
  );
  const atSite = range(0, sites).map((site) =>
    inheritances.map((sides) => {
      const beliefs = family.map(() => [0, 0, 0, 0]);
      for (const alleles of tuples(2, 2 * founders)) {
        const [drawn, passed, genotypes] = [[...alleles], [...sides], []];
        for (const { parents } of family) {
          genotypes.push(parents?.map((parent) => genotypes[parent][passed.shift()]) ?? drawn.splice(0, 2));
        }
        const prior = alleles.reduce((p, allele) => p * (allele ? frequency : 1 - frequency), 1);
        const weight = genotypes.reduce((p, [a, b], i) => p * likelihoods[i][3 * site + a + b], prior);
        genotypes.forEach(([a, b], i) => (beliefs[i][2 * a + b] += weight));
      }
      return beliefs;
    }),
  );
  const result = family.map(() => range(0, sites).map(() => [0, 0, 0, 0]));
  for (const path of tuples(inheritances.length, sites)) {
    const weight = path.reduce((p, now, site) => {
      const switches = site
        ? inheritances[now].map((side, i) => side !== inheritances[path[site - 1]][i])
        : [];
      const chance = switches.reduce(
        (q, crossed, i) => (isFree[i] ? q * (crossed ? crossovers[site] : 1 - crossovers[site]) : q),
        1,
      );
      return p * chance * sum(atSite[site][now][0]);
    }, 1);
    path.forEach((now, site) =>
      atSite[site][now].forEach((belief, i) =>
        normalised(belief).forEach((p, g) => (result[i][site][g] += weight * p)),
      ),
    );
  }
  return result.map((rows) => rows.flatMap(normalised));
}

test.each([
  ['a trio', 3, [founder(0), founder(1), child(2, 0, 1)]],
  ['three siblings', 1, [founder(0), founder(1), child(2, 0, 1), child(3, 0, 1), child(4, 0, 1)]],
  ['three generations', 1, [founder(0), founder(1), child(2, 0, 1), founder(3), child(4, 2, 3)]],
  [
    'half-siblings, along their meiosis',
    4,
    [founder(0), founder(1), founder(2), child(3, 0, 1), child(4, 0, 2)],
  ],
  ['a selfed plant, along its meiosis', 4, [founder(0), child(1, 0, 0)]],
])('peeling %s equals brute force', (_, sites, family) => {
  const random = new Random(2);
  const likelihoods = family.map(() => randomLikelihoods(random, sites, 2, false).map((p) => p ** 2));
  const crossovers = Float32Array.from(range(0, sites), () => 0.2 * random.uniform());
  const space = new Workspace(4, crossovers, new Float32Array(sites).fill(0.3));
  const messages = new FamilyMessages(space, family, { likelihoodsOf: (sample) => likelihoods[sample] });
  for (let round = 0; round < 3; round++) messages.settle();
  bruteForce(family, likelihoods, 0.3, crossovers).forEach((expected, member) =>
    expectClose(messages.belief(member, true), expected),
  );
});
