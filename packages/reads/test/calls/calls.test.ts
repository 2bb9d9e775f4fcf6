import { NO_CALL } from '@weft/core';
import { allelicDepths, fragmentLikelihoods } from '@weft/reads';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fileWriter, warnings } from '../../../formats/test/inputs/helpers.ts';
import { reader, triples } from './cohorts.ts';

const read = reader(fileWriter());
const likelihoods = async (record, options = {}) => triples((await read([record], options)).evidence.values);
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 5)));

describe('likelihoods', () => {
  const options = { genotypeError: 0.02, depthQuality: 20 };
  const wrong = 0.01 / 0.98;
  const error = 0.01 / 3 / 0.99;
  const ONE_ALT_READ = [error, (1 + error) / 2, 1];

  test('each cell gives the best that it has: AD, then PL, then GL, then GT', async () => {
    const cells = [
      '0/0:0,1:0,10,20:0,-2,-4',
      '0/0:.:0,10,20:0,-2,-4',
      '0/0:.:.:-1,-3,-5',
      '0/1',
      './.',
      '0/0:0,0:0,0,0',
    ];
    expect(await likelihoods(`GT:AD:PL:GL ${cells.join(' ')}`, options)).toEqual(
      near([ONE_ALT_READ, [1, 0.1, 0.01], [1, 0.01, 1e-4], [wrong, 1, wrong], [1, 1, 1], [1, 1, 1]]),
    );
  });

  test.each([
    ['AD', ONE_ALT_READ],
    ['PL', [0.1, 1, 0.01]],
    ['GL', [1, 0.01, 1e-4]],
    ['GT', [1, wrong, wrong]],
  ])('%s can be forced', async (field, expected) => {
    expect(await likelihoods('GT:AD:PL:GL 0/0:0,1:10,0,20:0,-2,-4 .', { ...options, field })).toEqual(
      near([expected, [1, 1, 1]]),
    );
  });

  test('a half call shows one allele, and a haploid cell a homozygote', async () => {
    expect(await likelihoods('GT:PL 0/. ./1 1 0:0,20', options)).toEqual(
      near([
        [1, 0.5, wrong],
        [wrong, 0.5, 1],
        [wrong, wrong, 1],
        [1, 0.01, 0.01],
      ]),
    );
  });

  test('great depth and certainty leave every genotype possible', async () => {
    const values = (await likelihoods('GT:AD:GL .:90000,0 .:.:-inf,0,-900 0/0', { genotypeError: 0 })).flat();
    expect(Math.min(...values)).toBeCloseTo(1e-12, 15);
    expect(values.filter((value) => value === 1)).toHaveLength(3);
  });

  test('calls come from GT whatever the evidence, by sample and site', async () => {
    const { evidence, stretches } = await read(['GT:AD 0/1:9,0 1 .', 'GT 1|1 . 0/.'], {
      form: 'likelihoods',
    });
    expect([...evidence.calls]).toEqual([1, 2, 2, NO_CALL, NO_CALL, NO_CALL]);
    expect(stretches.map(({ ploidy }) => [...ploidy])).toEqual([[2, 1, 2]]);
  });

  test('each of many sites lands in its place', async () => {
    const genotype = (sample, site) => (sample + site * site) % 3;
    const sites = [...Array(70).keys()];
    const records = sites.map(
      (site) => `GT ${[0, 1].map((sample) => ['0/0', '0/1', '1/1'][genotype(sample, site)]).join(' ')}`,
    );
    const { evidence } = await read(records, { form: 'likelihoods' });
    const expected = [0, 1].flatMap((sample) => sites.map((site) => genotype(sample, site)));
    expect([...evidence.calls]).toEqual(expected);
    expect(triples(evidence.values).map((row) => row.indexOf(1))).toEqual(expected);
  });

  test('fields that cannot be used are spoken of', async () => {
    const noted = warnings();
    expect(await likelihoods('GT:AD 0/0:7 0/0/1', { ...options, warn: noted })).toEqual(
      near([
        [1, wrong, wrong],
        [1, 1, 1],
      ]),
    );
    await likelihoods('XX 0.5', { warn: noted });
    expect(noted.messages).toEqual(
      ['more than two alleles', 'does not fit', 'No cell'].map((text) => expect.stringContaining(text)),
    );
    await expect(likelihoods('GT 0/1', { field: 'AD' })).rejects.toThrow('has a usable AD');
    await expect(likelihoods('GT 0/1', { genotypeError: 2 })).rejects.toThrow('from 0 to 0.5');
  });
});

describe('fragments', () => {
  /** For each cell, the likelihoods that the read layer gets from its fragments. */
  const throughReads = async (record, options = {}) =>
    triples(
      fragmentLikelihoods((await read([record], { form: 'fragments', ...options })).evidence, 1).values,
    );
  const normalised = (row) => row.map((value) => value / (row[0] + row[1] + row[2]));
  const distance = (a, b) => Math.max(...normalised(a).map((value, g) => Math.abs(value - normalised(b)[g])));

  test('AD gives a one-site fragment for each read, up to the cap', async () => {
    const { evidence } = await read(['AD 2,1 0,0', 'AD . 300,100', 'AD 0,3 1,0'], {
      form: 'fragments',
      maxDepth: 20,
    });
    expect([...allelicDepths(evidence, 3)]).toEqual([2, 1, 0, 0, 0, 3, 0, 0, 15, 5, 1, 0]);
    expect([...evidence.sampleOffsets]).toEqual([0, 6, 27]);
    expect([...evidence.fragmentOffsets]).toEqual([...Array(28).keys()]);
    expect([...evidence.sites.subarray(0, 6)]).toEqual([0, 0, 0, 2, 2, 2]);
  });

  test('both forms of AD agree', async () => {
    const record = 'AD 1,0 3,1 0,7 5,5';
    expect(await throughReads(record)).toEqual(near(await likelihoods(record)));
  });

  test('pseudo-reads reproduce the PL of any reads, to within 0.05 in the posterior', async () => {
    const pileup = fc.array(fc.record({ allele: fc.nat(1), quality: fc.integer({ min: 10, max: 40 }) }), {
      maxLength: 12,
    });
    const cells = fc.sample(pileup, { seed: 1, numRuns: 500 }).map((reads) => {
      const phreds = [0, 0.5, 1].map((share) =>
        reads.reduce((total, { allele, quality }) => {
          const [error, own] = [10 ** (-quality / 10), allele ? share : 1 - share];
          return total - 10 * Math.log10(own * (1 - error) + ((1 - own) * error) / 3);
        }, 0),
      );
      return phreds.map((phred) => Math.round(phred - Math.min(...phreds))).join();
    });
    const record = `PL ${cells.join(' ')}`;
    const [wanted, got] = [await likelihoods(record), await throughReads(record)];
    expect(Math.max(...wanted.map((row, i) => distance(row, got[i])))).toBeLessThan(0.05);
  });

  test('pseudo-reads reproduce calls and half calls', async () => {
    const record = 'GT 0/0 0/1 1/1 ./1 ./.';
    const [wanted, got] = [await likelihoods(record), await throughReads(record)];
    expect(Math.max(...wanted.map((row, i) => distance(row, got[i])))).toBeLessThan(0.005);
  });

  test('a haploid gets one read with the ratio of its two likelihoods', async () => {
    const { evidence } = await read(['PL 0,20 30,0 0,0'], {
      form: 'fragments',
      ploidy: Uint8Array.of(1, 1, 1),
    });
    expect([...evidence.sampleOffsets]).toEqual([0, 1, 2, 2]);
    const [first, second] = triples(fragmentLikelihoods(evidence, 1).values);
    expect([first[2], second[0]].map((value) => Math.round(-10 * Math.log10(value)))).toEqual([20, 30]);
  });
});
