import { range } from '@weft/core';
import { familiesOf, inheritance } from '@weft/genetics';
import { nuclearFamilies, simulateFamilies } from '@weft/testing/families';
import { expect, test } from 'vitest';
import { batchesOf } from '../src/batches.ts';

test('batches are even, and hold every family once', () => {
  const families = familiesOf(inheritance(simulateFamilies(nuclearFamilies(10), { sites: 1 })));
  const batches = batchesOf(families, 16);
  expect(batches.map((batch) => batch.length)).toEqual([4, 3, 3]);
  expect(
    batches
      .flat(2)
      .map(({ sample }) => sample)
      .sort((a, b) => a - b),
  ).toEqual(range(0, 30));
});
