import { NO_CALL } from '@weft/core';
import { nuclearFamilies, simulateFamilies, windowOfCalls } from '@weft/testing/families';
import { expect, test } from 'vitest';
import { findErrors } from './find-errors.ts';

const CALLS = [NO_CALL, 0, 1, 2];
const GAMETES = { [NO_CALL]: [0, 1], 0: [0], 1: [0, 1], 2: [1] };
const COMBINATIONS = CALLS.flatMap((father) =>
  CALLS.flatMap((mother) => CALLS.map((child) => [father, mother, child])),
);

const canHave = (father, mother, child) =>
  GAMETES[father].some((one) => GAMETES[mother].some((other) => one + other === child));

/** The status of each of a trio's sites, which have these calls of the father, the mother and the child. */
async function statusesOf(combinations, plan, contig) {
  const families = simulateFamilies(plan, { sites: combinations.length, contig });
  const rows = [0, 1, 2].map((member) => combinations.map((calls) => calls[member]));
  const { flags, mendel } = await findErrors(windowOfCalls(families, rows), { minScore: -100 });
  return {
    statuses: combinations.map((_, site) =>
      [...new Set(flags.filter((row) => row.site === site).map((row) => row.MENDEL))].sort(),
    ),
    errorSites: mendel.map(({ site }) => site),
  };
}

test('all 27 combinations of genotypes, and the 37 with missing calls', async () => {
  const expected = COMBINATIONS.map(([father, mother, child]) => {
    if (child === NO_CALL || Math.max(father, mother) === NO_CALL) return 'untestable';
    return canHave(father, mother, child) ? 'consistent' : 'inconsistent';
  });
  const { statuses, errorSites } = await statusesOf(COMBINATIONS, nuclearFamilies(1), 'chr1');
  // The first has no call to list.
  expect(statuses.slice(1)).toEqual(expected.slice(1).map((status) => [status]));
  expect(errorSites).toEqual([...expected.keys()].filter((site) => expected[site] === 'inconsistent'));
  expect(errorSites).toHaveLength(12 + 4);
});

test("on X a son is tested against his mother alone, and a daughter has her father's allele", async () => {
  const male = (call) => call !== 1;
  const sons = COMBINATIONS.filter(([father, , child]) => male(father) && male(child));
  const daughters = COMBINATIONS.filter(([father]) => male(father));
  const wrong = (all, isWrong) =>
    [...all.keys()].filter((site) => all[site][2] !== NO_CALL && isWrong(...all[site]));
  expect((await statusesOf(sons, nuclearFamilies(1), 'chrX')).errorSites).toEqual(
    wrong(sons, (_, mother, son) => !GAMETES[mother].includes(son / 2)),
  );
  expect((await statusesOf(daughters, nuclearFamilies(1, 1, 2), 'chrX')).errorSites).toEqual(
    wrong(daughters, (...calls) => !canHave(...calls)),
  );
});
