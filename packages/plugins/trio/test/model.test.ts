import { argmax, packFragments, range, sum } from '@weft/core';
import { tuneFitAndDecode } from '@weft/fitting';
import {
  nuclearFamilies,
  selfings,
  siblingMatings,
  simulateFamilies,
  trueGenotypes,
  windowOfReads,
} from '@weft/testing/families';
import { expect, test } from 'vitest';
import { trioModel } from '../src/model.ts';
import { Reads } from '../src/reads.ts';

const SITES = 150;

async function impute(window) {
  const warnings = [];
  const { posteriors } = await tuneFitAndDecode(trioModel, window, {
    options: { founderCount: 12, rounds: 8 },
    starts: 2,
    wanted: { phase: true },
    warn: (message) => warnings.push(message),
  });
  const calls = window.samples.map((_, sample) =>
    range(sample * SITES, (sample + 1) * SITES).map((at) =>
      argmax(posteriors.probabilities.subarray(3 * at, 3 * at + 3)),
    ),
  );
  const errors = trueGenotypes(window).map(
    (row, sample) => row.filter((g, site) => g !== calls[sample][site]).length,
  );
  return { ...posteriors, errors, warnings };
}

const simulate = (plan, depth, settings) =>
  windowOfReads(simulateFamilies(plan, { sites: SITES, ancestors: 10, jump: 0.03, ...settings }), depth);

const threeGenerations = range(0, 6).flatMap((i) => [
  ...nuclearFamilies(2, 1, 2 * i + 1),
  ...['x', 'y'].map((name) => ({
    name: name + i,
    sex: 'female',
    father: `KID${2 * i + 1}`,
    mother: `KID${2 * i + 2}`,
  })),
]);

test.each([
  ['trios', nuclearFamilies(20), {}],
  ['trios on X', nuclearFamilies(20), { contig: 'chrX' }],
  ['sibships', nuclearFamilies(8, 5), {}],
  ['sibships without parents', nuclearFamilies(6, 10).map((one) => ({ ...one, hidden: !one.father })), {}],
  ['three generations', threeGenerations, {}],
  ['selfed plants', selfings(10, 5), {}],
  ['matings of siblings', siblingMatings(8, 3), {}],
])('the pedigree lowers the errors in %s', async (_, plan, settings) => {
  const window = simulate(plan, 3, settings);
  const [related, unrelated] = [await impute(window), await impute({ ...window, pedigree: [] })];
  expect(sum(related.errors)).toBeLessThan(0.75 * sum(unrelated.errors));
});

test("a child's first haplotype is its father's", async () => {
  const window = simulate(nuclearFamilies(20), 3);
  const { phase } = await impute(window);
  const right = window.haplotypes.flatMap(([paternal, maternal], sample) =>
    window.samples[sample].startsWith('KID')
      ? range(0, SITES)
          .filter((site) => paternal[site] !== maternal[site])
          .map((site) => Number(phase[sample * SITES + site] === paternal[site]))
      : [],
  );
  expect(right.length).toBeGreaterThan(1000);
  expect(sum(right) / right.length).toBeGreaterThan(0.97);
});

test('a panel helps a family that is on its own', async () => {
  const all = simulateFamilies(nuclearFamilies(31), { sites: SITES });
  const first = {
    samples: all.samples.slice(0, 3),
    pedigree: all.pedigree.slice(0, 3),
    haplotypes: all.haplotypes.slice(0, 3),
  };
  const alone = windowOfReads({ ...all, ...first, ploidy: all.ploidy.slice(0, 3) }, 1);
  const others = all.haplotypes.slice(3).flat();
  const alleles = Uint8Array.from(
    range(0, SITES).flatMap((site) => others.map((haplotype) => haplotype[site])),
  );
  const panel = { name: 'panel', haplotypeSamples: others.map(String), alleles };
  const [without, helped] = [await impute(alone), await impute({ ...alone, panels: [panel] })];
  expect(sum(helped.errors)).toBeLessThan(0.3 * sum(without.errors));
});

test('a wrong parent in deep reads is named, and does no harm', async () => {
  const window = simulate(nuclearFamilies(10), 25, { jump: 0.2 });
  const pedigree = window.pedigree.with(5, { ...window.pedigree[5], father: 0 });
  const { errors, warnings } = await impute({ ...window, pedigree });
  expect(warnings).toEqual([expect.stringContaining('DAD1 does not look like a parent of KID2')]);
  expect(errors[0] + errors[5]).toBeLessThan(4);
});

test('one molecule is one draw, however many sites in disequilibrium it covers', () => {
  const molecule = (alleles) => alleles.map((allele, site) => ({ site, allele, quality: 30 }));
  const againstHeterozygote = (cohort) => {
    const samples = range(0, 400).map((i) => [molecule(cohort(i))]);
    const likelihoods = new Reads(packFragments(samples), 3).likelihoodsOf(0);
    return [0, 1, 2].reduce((p, site) => p * likelihoods[3 * site + 1], 1);
  };
  expect(againstHeterozygote((i) => [i & 1, i & 1, i & 1])).toBeCloseTo(0.5, 1);
  expect(againstHeterozygote((i) => [i & 1, (i >> 1) & 1, (i >> 2) & 1])).toBeLessThan(0.42);
});
