import { NO_CALL, sum } from '@weft/core';
import {
  noisyCalls,
  nuclearFamilies,
  selfings,
  siblingMatings,
  simulateFamilies,
  trueGenotypes,
  windowOfCalls,
} from '@weft/testing/families';
import { expect, test } from 'vitest';
import { findErrors } from './find-errors.ts';

function simulate(plan, settings, noise) {
  const families = simulateFamilies(plan, settings);
  const [truth, calls] = [trueGenotypes(families), noisyCalls(families, noise)];
  const isWrong = ({ sample, site }) => ![NO_CALL, truth[sample][site]].includes(calls[sample][site]);
  const wrong = sum(calls.map((row, sample) => row.filter((_, site) => isWrong({ sample, site })).length));
  return { window: windowOfCalls(families, calls), truth, calls, isWrong, wrong };
}

/** The share of errors that are among as many top-scoring calls as there are errors. */
function sensitivity({ flags }, { isWrong, wrong }) {
  return (
    flags
      .toSorted((a, b) => b.SCORE - a.SCORE)
      .slice(0, wrong)
      .filter(isWrong).length / wrong
  );
}

function corrected(calls, corrections) {
  const rows = calls.map((row) => [...row]);
  for (const { sample, site, genotype } of corrections) rows[sample][site] = genotype;
  return rows;
}

const hide = (plan, isHidden) => plan.map((one) => ({ ...one, hidden: isHidden(one) }));
const halfSiblings = nuclearFamilies(20).map((one) => (one.father ? { ...one, father: 'DAD1' } : one));

test.each([
  ['trios', nuclearFamilies(20), {}],
  ['trios on X', nuclearFamilies(20), { contig: 'chrX' }],
  ['duos', hide(nuclearFamilies(25), ({ name }) => name.startsWith('DAD')), {}],
  ['unrelated samples', hide(nuclearFamilies(25), ({ father }) => Boolean(father)), {}],
  ['sibships', nuclearFamilies(10, 4), {}],
  ['sibships without parents', hide(nuclearFamilies(12, 4), ({ father }) => !father), {}],
  ['half-siblings', halfSiblings, {}],
  ['selfed plants', selfings(20, 2), {}],
  ['matings of siblings', siblingMatings(10, 1), {}],
])('errors are found in %s', async (_, plan, settings) => {
  const cohort = simulate(plan, settings);
  expect(sensitivity(await findErrors(cohort.window), cohort)).toBeGreaterThan(0.7);
});

test.each([
  ['trio', 'total'],
  ['person', 'total'],
  ['combined', 'total'],
  [undefined, 'viterbi'],
  ['trio', 'viterbi-haplotypes'],
])('errors are found by the rule %s with the %s likelihood', async (rule, likelihood) => {
  const cohort = simulate(nuclearFamilies(15), { ancestors: 4, sites: 120 }, { wrong: 0.008 });
  const found = await findErrors(cohort.window, { rule, likelihood, founderCount: 7, fits: 1 });
  expect(sensitivity(found, cohort)).toBeGreaterThan(0.8);
});

test('the combined rule doubts no call more than the trio or the person does', async () => {
  const { window } = simulate(nuclearFamilies(8), { sites: 40 });
  const scores = async (rule) =>
    (await findErrors(window, { rule, founderCount: 4, fits: 1, minScore: -1 })).flags.map(
      ({ SCORE }) => SCORE,
    );
  const [combined, trio, person] = [await scores('combined'), await scores('trio'), await scores('person')];
  expect(combined.filter((score, i) => score > Math.min(trio[i], person[i]))).toEqual([]);
  expect(sum(combined)).toBeLessThan(Math.min(sum(trio), sum(person)));
});

// Each child has about four crossovers, 500 times what the map expects. The false flags' mean and standard deviation
// are those of seeds 1 to 20, where the most in ten sites of one sample were 2.2, give or take 0.9.
test.each([
  ['family', 1, 3.9, 1.6],
  ['family', 6, 18.5, 6.9],
  ['trio', 1, 3.6, 2.1],
])(
  'crossovers do not come out as runs of errors (rule %s, %i children)',
  async (rule, children, mean, deviation) => {
    const settings = { crossover: 0.01, ancestors: 4, seed: 21 };
    const { window } = simulate(nuclearFamilies(15, children), settings, { wrong: 0 });
    const { flags } = await findErrors(window, { rule, founderCount: 8, fits: 1 });
    const likely = flags.filter(({ P_ERROR }) => P_ERROR > 0.5);
    expect(likely.length).toBeLessThan(mean + 4 * deviation);
    const runFrom = (first) =>
      likely.filter(
        ({ sample, site }) => sample === first.sample && site >= first.site && site < first.site + 10,
      ).length;
    expect(Math.max(0, ...likely.map(runFrom))).toBeLessThan(2.2 + 4 * 0.9);
  },
);

test('the probabilities add up to the errors, and the suspects are mostly the ones who are wrong', async () => {
  const { window, isWrong, wrong, calls } = simulate(nuclearFamilies(30), { sites: 300 }, { wrong: 0.01 });
  const { flags, mendel, bySample, bySite } = await findErrors(window);
  const sure = flags.filter(({ P_ERROR }) => P_ERROR > 0.9);
  expect(sure.filter(isWrong).length / sure.length).toBeGreaterThan(0.95);
  expect(sum(bySample.map((row) => row.ERROR_RATE * row.CALLS)) / wrong).toBeCloseTo(1, 0.5);
  expect(bySample.map((row) => row.MISSING)).toEqual(
    calls.map((row) => row.filter((call) => call === NO_CALL).length),
  );
  expect(sum(bySite.map((row) => row.MENDEL_ERRORS))).toBe(mendel.length);
  const rightly = mendel.filter(({ site, SUSPECT }) =>
    isWrong({ site, sample: window.samples.indexOf(SUSPECT) }),
  );
  expect(mendel.length).toBeGreaterThan(50);
  expect(rightly.length / mendel.length).toBeGreaterThan(0.95);
});

test.each([
  ['trios', nuclearFamilies(20)],
  ['matings of siblings', siblingMatings(10, 1)],
])('corrections in %s leave few errors, few gaps and no Mendel error', async (_, plan) => {
  const { window, truth, calls, wrong } = simulate(plan);
  const rows = corrected(calls, (await findErrors(window)).corrections);
  const left = rows.flatMap((row, sample) => row.filter((call, site) => call !== truth[sample][site]));
  expect(left.filter((call) => call !== NO_CALL).length).toBeLessThan(0.5 * wrong);
  expect(left.filter((call) => call === NO_CALL).length).toBeLessThan(
    0.15 * calls.flat().filter((call) => call === NO_CALL).length,
  );
  expect((await findErrors(windowOfCalls(window, rows))).mendel).toEqual([]);
});

test('flanks are neither listed, counted nor corrected', async () => {
  const { window } = simulate(nuclearFamilies(10), {}, { wrong: 0.02 });
  const { flags, mendel, corrections, bySample } = await findErrors(window, {}, { from: 50, to: 150 });
  const sites = [...flags, ...mendel, ...corrections].map(({ site }) => site);
  expect(Math.min(...sites)).toBeGreaterThanOrEqual(50);
  expect(Math.max(...sites)).toBeLessThan(150);
  expect(new Set(bySample.map((row) => row.CALLS + row.MISSING))).toEqual(new Set([100]));
});

test('swapped samples and wrong parents are named, and not corrected to fit', async () => {
  const { window, calls } = simulate(
    nuclearFamilies(15),
    { sites: 600, jump: 0.03 },
    { wrong: 0.002, missing: 0 },
  );
  // KID1 and KID2 change places, and so do DAD3 and DAD4.
  const rows = calls.with(2, calls[5]).with(5, calls[2]).with(6, calls[9]).with(9, calls[6]);
  const { warnings, corrections, byParent } = await findErrors(windowOfCalls(window, rows));
  expect(warnings.map((warning) => warning.split(/[:,]/)[0])).toEqual([
    'KID1 looks like a swapped sample',
    'KID2 looks like a swapped sample',
    'DAD3 looks like a wrong parent of KID3',
    'DAD4 looks like a wrong parent of KID4',
  ]);
  expect(byParent.filter(({ VERDICT }) => VERDICT === 'not-parent')).toHaveLength(6);
  expect(corrections.filter(({ sample }) => sample < 12).length).toBeLessThan(30);
});

test('a child that is a copy of its parent is named', async () => {
  const plan = hide(nuclearFamilies(7), ({ name }) => name === 'DAD1');
  const { window, calls } = simulate(plan, { sites: 2000, jump: 0.1 });
  const { warnings } = await findErrors(windowOfCalls(window, calls.with(1, calls[0])), {
    fits: 1,
    rounds: 2,
  });
  expect(warnings).toEqual([expect.stringContaining('KID1 and its parent MUM1 look like one sample')]);
});

test("a male's heterozygote on X is counted and left alone", async () => {
  const { window, calls } = simulate(nuclearFamilies(10), { contig: 'chrX', sites: 50 });
  const found = await findErrors(windowOfCalls(window, calls.with(0, calls[0].with(7, 1))), {
    minScore: -100,
  });
  expect(
    [...found.flags, ...found.corrections].filter(({ sample, site }) => sample === 0 && site === 7),
  ).toEqual([]);
  expect(found.warnings).toEqual([expect.stringContaining('haploid samples were not tested (1 in all)')]);
});

test('the reads behind a call move its probability of error, and not its score', async () => {
  const { window, calls } = simulate(
    nuclearFamilies(10),
    { sites: 1, ancestors: 40 },
    { wrong: 0, missing: 0 },
  );
  const rowWith = async (likelihoods) => {
    const changed = windowOfCalls({ ...window, pedigree: [] }, calls.with(0, [0]));
    changed.evidence.values.set(likelihoods);
    return (await findErrors(changed, { minScore: -100 })).flags[0];
  };
  const [poor, good] = [await rowWith([1, 0.5, 0.01]), await rowWith([1, 1e-8, 1e-12])];
  expect(poor).toMatchObject({ OBSERVED: '0/0', SUGGESTED: '0/1', MENDEL: 'untestable', SUSPECT: '.' });
  expect(poor.P_ERROR).toBeGreaterThan(0.1);
  expect(good.P_ERROR).toBeLessThan(0.01);
  expect(poor.SCORE).toBeCloseTo(good.SCORE, 1);
});

test.each([
  [{ rule: 'family', likelihood: 'viterbi' }, 'only the total likelihood'],
  [{ rule: 'trio', founderCount: 20 }, 'allows -K up to 16'],
])('%j is refused', async (options, message) => {
  await expect(findErrors(simulate(nuclearFamilies(1)).window, options)).rejects.toThrow(message);
});
