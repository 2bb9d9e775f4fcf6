import { nuclearFamilies, simulateFamilies } from '@weft/testing/families';
import { expect, test } from 'vitest';
import { familiesOf, haplotypeCount } from '../src/pedigree/families.ts';
import { inheritance } from '../src/pedigree/inheritance.ts';

const cohortOf = (plan, contig = 'chr1') => simulateFamilies(plan, { sites: 1, contig });

test.each([
  // The ploidies of the father, the mother and the child, its sex, and whom it inherits from.
  ['chr1', [2, 2, 2], 'unknown', [0, 1]],
  ['chrX', [1, 2, 1], 'male', [-1, 1]],
  ['chrX', [1, 2, 2], 'female', [0, 1]],
  ['chrX', [1, 2, 2], 'unknown', [-1, 1]],
  ['chrY', [1, 0, 1], 'male', [0, -1]],
  ['chrY', [1, 0, 0], 'female', [-1, -1]],
  ['MT', [1, 1, 1], 'male', [-1, 1]],
  ['Z', [2, 1, 1], 'female', [0, -1]],
  ['chr1', [1, 1, 1], 'unknown', [-1, -1]],
])('on %s with the ploidies %j, a child of %s sex inherits from %j', (contig, ploidy, sex, parents) => {
  const [dad, mum, kid] = nuclearFamilies(1);
  const { father, mother } = inheritance({ ...cohortOf([dad, mum, { ...kid, sex }], contig), ploidy })[2];
  expect([father, mother]).toEqual(parents);
});

test('the ungenotyped are kept only where they connect samples', () => {
  const hidden = (one) => ({ ...one, hidden: true });
  const [orphan, siblings, childless] = [
    nuclearFamilies(1),
    nuclearFamilies(1, 2, 2),
    nuclearFamilies(1, 1, 3),
  ];
  const plan = [
    ...[orphan, siblings].flatMap((family) => family.map((one) => (one.father ? one : hidden(one)))),
    ...childless.map((one) => (one.father ? hidden(one) : one)),
  ];
  const families = familiesOf(inheritance(cohortOf(plan)));
  expect(families.map((family) => family.map(({ sample }) => sample))).toEqual([
    [0],
    [-1, -1, 1, 2],
    [3],
    [4],
  ]);
  expect(families.map(haplotypeCount)).toEqual([2, 4, 2, 2]);
});

test('a duo brings three haplotypes, and a sample outside the pedigree two', () => {
  const cohort = cohortOf(nuclearFamilies(1).with(0, { name: 'DAD1', sex: 'male', hidden: true }));
  const people = inheritance({ ...cohort, samples: [...cohort.samples, 'OTHER'], ploidy: [2, 2, 2] });
  expect(familiesOf(people).map(haplotypeCount)).toEqual([3, 2]);
});
