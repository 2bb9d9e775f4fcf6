import { Random, range } from '@weft/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allelesByKinship as twin } from '../../src/hmm/reference/kinship.ts';
import { allelesByKinship } from '../../src/hmm/training/kinship.ts';
import { sharpenAlleles } from '../../src/hmm/training/sharpen.ts';
import { expectClose } from './cases.ts';

describe('alleles by kinship', () => {
  it('are those of the float64 twin', () => {
    const property = fc.property(
      fc.integer(),
      fc.integer({ min: 1, max: 14 }),
      fc.integer({ min: 1, max: 60 }),
      (seed, founderCount, sites) => {
        const random = new Random(seed);
        const alleles = range(0, sites).map(() =>
          range(0, founderCount).map(() => [0, 0, 1, random.uniform()][random.below(4)]),
        );
        const frequencies = range(0, sites).map(() => random.uniform());
        expectClose(
          allelesByKinship(Float32Array.from(alleles.flat()), Float32Array.from(frequencies)),
          twin(alleles, frequencies),
          1e-4,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe('sharpening', () => {
  /** Founders 1 and 2 are sisters, and each has 30 whole reads at every site, but for `changed` at site 20. */
  function sharpened(changed) {
    const patterns = [
      [0, 1, 1],
      [1, 0, 0],
    ];
    const entries = range(0, 40).flatMap((site) =>
      patterns[site % 2].map((alt) => ({
        theta: alt ? 0.99 : 0.01,
        alt: 30 * alt,
        ref: 30 * (1 - alt),
        refShare: 1,
      })),
    );
    entries[3 * 20 + 2] = changed;
    const column = (value) => Float32Array.from(entries, value);
    const squares = { alt: column((e) => e.alt), ref: column((e) => e.ref * e.refShare) };
    const alleles = column((e) => e.theta);
    sharpenAlleles(
      alleles,
      { altReads: column((e) => e.alt), allReads: column((e) => e.alt + e.ref), squares },
      new Float32Array(40).fill(0.3),
      1e-4,
    );
    return alleles[3 * 20 + 2];
  }

  it("gives a founder without reads its sister's allele", () => {
    expect(sharpened({ theta: 0.3, alt: 0, ref: 0, refShare: 1 })).toBeGreaterThan(0.9);
  });

  it('makes a founder pure when its REF reads could as well be from the other haplotype', () => {
    expect(sharpened({ theta: 0.85, alt: 34, ref: 6, refShare: 0.13 })).toBeGreaterThan(0.99);
  });

  it('leaves a founder mixed when they could not', () => {
    expect(sharpened({ theta: 0.5, alt: 30, ref: 30, refShare: 1 })).toBeCloseTo(0.5, 1);
  });
});
