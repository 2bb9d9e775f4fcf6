import { expect, test } from 'vitest';
import { maximiseAlleles } from '../../src/hmm/training/maximise.ts';

const counts = (alt, all) => ({ altReads: Float32Array.from(alt), allReads: Float32Array.from(all) });
const prior = { ...counts([0.5, 0.5, 0], [1, 1, 1]), floor: 0.001 };
const total = counts([9, 1, 4], [10, 7, 4]);

function maximised(without) {
  const alleles = new Float32Array(3);
  maximiseAlleles(alleles, total, prior, without);
  return [...alleles];
}
const near = (values) => values.map((value) => expect.closeTo(value, 6));

test("a founder's allele is its share of ALT reads, with the prior's", () => {
  expect(maximised()).toEqual(near([9.5 / 11, 1.5 / 8, 4 / 5]));
});

test('a cross-fitted block meets founders that owe nothing to its own reads', () => {
  expect(maximised({ ...counts([8, 0, 4], [8, 5, 4]), weight: 1 })).toEqual(near([1.5 / 3, 1.5 / 3, 0.001]));
  // Counts that have faded in the total are taken out as they stand in it.
  expect(maximised({ ...counts([16, 0, 8], [16, 10, 8]), weight: 0.5 })).toEqual(
    near([1.5 / 3, 1.5 / 3, 0.001]),
  );
});
