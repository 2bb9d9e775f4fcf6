import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { range, sum, UsageError } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { simulateCohort } from '../src/index.ts';
import { designOf } from '../src/simulate/options.ts';
import { simulateChromosome } from '../src/simulate/population.ts';

const folder = scratchFolder();

test('a seed fixes every read', async () => {
  const reads = async (name, seed) => {
    const { bams } = await simulateCohort({ folder: join(folder, name), samples: 2, sites: 20, seed });
    return gunzipSync(readFileSync(bams[1]));
  };
  const first = await reads('a', 1);
  expect(first.equals(await reads('b', 1))).toBe(true);
  expect(first.equals(await reads('c', 2))).toBe(false);
});

test('haplotypes are founders that switch once in a Morgan for each generation', () => {
  /** The mean of the fewest switches that explain a haplotype. */
  function switches(generations) {
    const design = designOf({ samples: 100, sites: 2000, length: 1e6, founders: 30, generations });
    const { founders, haplotypes } = simulateChromosome('1', design);
    const counts = range(0, 200).map((haplotype) => {
      let [count, candidates] = [0, range(0, 30)];
      for (let site = 0; site < 2000; site++) {
        const fits = (founder) => founders[30 * site + founder] === haplotypes[200 * site + haplotype];
        candidates = candidates.filter(fits);
        if (candidates.length === 0) [count, candidates] = [count + 1, range(0, 30).filter(fits)];
      }
      return count;
    });
    return sum(counts) / 200;
  }
  expect(switches(0)).toBe(0);
  // 3 are expected, of which a few lead back to the same founder or are too short to see.
  expect(switches(300)).toBeGreaterThan(2.3);
  expect(switches(300)).toBeLessThan(3.3);
});

test.each([
  [{ samples: 0 }, /--samples/],
  [{ sites: 900, length: 1000 }, /do not fit/],
  [{ samples: 1e6, sites: 1e6 }, /over 2 GB/],
])('%j is refused', (options, message) => {
  expect(() => designOf(options)).toThrow(message);
  expect(() => designOf(options)).toThrow(UsageError);
});
