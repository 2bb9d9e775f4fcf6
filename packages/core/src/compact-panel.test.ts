import { expect, test } from 'vitest';
import { range } from './arrays.ts';
import { blocksOf, compactPanel, sliceCompactPanel } from './compact-panel.ts';
import { UNKNOWN_ALLELE } from './panel.ts';
import { Random } from './random.ts';

function allelesOf({ data, firstBit, haplotypeSamples: { length } }, sites) {
  const blocks = blocksOf(data, length);
  return new Uint8Array(sites * length).map((_, at) => {
    const bit = firstBit + Math.floor(at / length);
    const { words, unknown, indices } = blocks[bit >> 5];
    const word = indices[at % length];
    return unknown && (unknown[word] >>> bit) & 1 ? UNKNOWN_ALLELE : (words[word] >>> bit) & 1;
  });
}

test.each([
  [1, 70, 0, Uint8Array],
  [7, 100, 0.1, Uint8Array],
  [301, 65, 0.01, Uint16Array],
  [70_001, 34, 0, Uint32Array],
])(
  '%d haplotypes at %d sites, a share of %d unknown, come back whole and from any slice',
  (count, sites, gaps, type) => {
    const random = new Random(count);
    const alleles = new Uint8Array(count * sites).map(() =>
      random.uniform() < gaps ? UNKNOWN_ALLELE : random.below(2),
    );
    const panel = compactPanel({ name: 'P', haplotypeSamples: range(0, count).map(String), alleles });
    expect(blocksOf(panel.data, count)[0].indices).toBeInstanceOf(type);
    expect(Buffer.compare(allelesOf(panel, sites), alleles)).toBe(0);
    const part = sliceCompactPanel(sliceCompactPanel(panel, { from: 20, to: sites }), {
      from: 13,
      to: sites - 20,
    });
    expect(Buffer.compare(allelesOf(part, sites - 33), alleles.subarray(33 * count))).toBe(0);
  },
);

test('equal haplotypes share a word', () => {
  const alleles = new Uint8Array(32 * 1000).map((_, at) => Number(at % 1000 === 5 || at < 500));
  const [{ words }] = blocksOf(
    compactPanel({ name: 'P', haplotypeSamples: range(0, 1000).map(String), alleles }).data,
    1000,
  );
  expect([...words]).toEqual([1, 2 ** 32 - 1, 0]);
});
