import { defineModel, packFragments, range, sum } from '@weft/core';
import { mosaicCohort } from '@weft/testing/mosaic-cohort';
import { describe, expect, it } from 'vitest';
import { scoreHeldOut } from '../src/held-out/score.ts';
import { holdOut } from '../src/held-out/split.ts';
import { decodeBlocks, tuneFitAndDecode, sliceWindow } from '../src/index.ts';
import { temperSample } from '../src/temper.ts';

const SITES = 300;
const { window, genotypes } = mosaicCohort({ samples: 80, sites: SITES, depth: 4 });

/** A model whose posterior of each genotype is `probabilitiesOf(parameters, index)`. */
const toy = (probabilitiesOf, extra = {}) =>
  defineModel({
    name: 'toy',
    summary: 'a model for tests',
    needs: { evidence: 'fragments' },
    fit: (_window, { start }) => start,
    decode: (parameters, { sites }, { samples }) => ({
      probabilities: Float32Array.from(
        samples.flatMap((sample) =>
          range(0, sites.positions.length).flatMap((site) =>
            probabilitiesOf(parameters, sample * SITES + site),
          ),
        ),
      ),
    }),
    ...extra,
  });
const certain = (genotype) => [0, 1, 2].map((g) => Number(g === genotype));

describe('starts', () => {
  it('are averaged', async () => {
    const { posteriors } = await tuneFitAndDecode(toy(certain), window, { starts: 2 });
    expect([...posteriors.probabilities.subarray(0, 3)]).toEqual([0.5, 0.5, 0]);
  });

  it('are combined by a model that can, which may score its candidates', async () => {
    const model = toy((start, i) => certain(start === 1 ? genotypes[i] : 0), {
      async combine(fits, _window, { score }) {
        const scores = await Promise.all(fits.map(score));
        return fits[scores.indexOf(Math.max(...scores))];
      },
    });
    expect((await tuneFitAndDecode(model, window, { starts: 3 })).fits).toEqual([1]);
  });

  describe('of a model that says whether they settled', () => {
    const sure = (_, i) => certain(genotypes[i]);
    const unsure = (_, i) => certain(genotypes[i]).map((p) => 0.1 + 0.7 * p);
    const sureAndWrong = (_, i) => certain(i % 10 === 0 ? 2 - genotypes[i] : genotypes[i]);

    it.each([
      ['end with the first, if it settled and predicts hidden reads', sure, true, undefined, 1],
      ['end with the second, if the first did not settle', sure, false, undefined, 2],
      ['all run, if the first is unsure', unsure, true, undefined, 4],
      ['all run, if hidden reads contradict the first', sureAndWrong, true, undefined, 4],
      ['all run, if their number was given', sure, true, 3, 3],
    ])('%s', async (_, probabilitiesOf, isSettled, starts, made) => {
      const model = toy(probabilitiesOf, { starts: 4, isSettled: () => isSettled });
      expect((await tuneFitAndDecode(model, window, { starts })).fits).toEqual(range(0, made));
    });
  });

  it('each get a seed of their own, the same in every run', async () => {
    const model = toy(() => certain(0), { fit: (_window, { seed }) => seed });
    const seeds = async (seed) => (await tuneFitAndDecode(model, window, { starts: 3, seed })).fits;
    expect(await seeds(1)).toEqual(await seeds(1));
    expect(new Set([...(await seeds(1)), ...(await seeds(2))]).size).toBe(6);
  });
});

describe('faults of a model', () => {
  it.each([
    [[0.5, 0.2, 0.1], /'toy' gave invalid posteriors: S0 has .* at chr1:200/],
    [[NaN, 0, 1], /S0 has NaN/],
    [[1.5, -0.5, 0], /S0 has 1.5/],
    [[1, 0], /three for each sample and site/],
  ])('posteriors like %j are refused', async (values, message) => {
    await expect(
      tuneFitAndDecode(
        toy(() => values),
        window,
      ),
    ).rejects.toThrow(message);
  });

  it('a step that is not declared is named', async () => {
    const secret = () => 0;
    const model = toy(certain, { steps: {}, fit: (_window, { run }) => run(secret, 0) });
    await expect(tuneFitAndDecode(model, window)).rejects.toThrow(/toy ran 'secret'/);
  });
});

describe('held-out evidence', () => {
  const count = ({ sampleOffsets, fragmentOffsets }, sample) =>
    fragmentOffsets[sampleOffsets[sample + 1]] - fragmentOffsets[sampleOffsets[sample]];

  it('is taken from the tested samples alone', () => {
    const { training } = holdOut(window, [0, 5], 1);
    const lost = range(0, 80).map(
      (sample) => count(window.evidence, sample) - count(training.evidence, sample),
    );
    expect(sum(lost)).toBe(lost[0] + lost[5]);
    expect(lost[0] / count(window.evidence, 0)).toBeCloseTo(0.1, 1);
  });

  it('takes the fragments that start at one site together, and counts those that may be copies once', () => {
    const over = (...sites) => sites.map((site) => ({ site, allele: 1, quality: 20 }));
    const reads = range(0, SITES - 2).flatMap((at) => [over(at), over(at, at + 1), over(at, at + 1)]);
    const { training, hidden } = holdOut({ ...window, evidence: packFragments([reads]) }, [0], 1);
    const starts = (5 * (SITES - 2) - training.evidence.sites.length) / 5;
    expect(starts).toBeGreaterThan(10);
    expect(hidden[0].sites).toHaveLength(3 * starts);
  });

  it('is blanked in likelihoods and calls, in a copy', () => {
    const evidence = {
      form: 'likelihoods',
      values: Float32Array.from(genotypes.flatMap(certain)),
      calls: Int8Array.from(genotypes),
    };
    const { training, hidden } = holdOut({ ...window, evidence }, [0], 1);
    const blank = range(0, genotypes.length).filter((i) => training.evidence.calls[i] < 0);
    expect(blank).toEqual([...hidden[0].sites]);
    expect([...hidden[0].likelihoods]).toEqual(blank.flatMap((i) => certain(genotypes[i])));
    expect(sum(training.evidence.values) - sum(evidence.values)).toBe(2 * blank.length);
  });

  it("is a genotype's whole evidence where that is one-site fragments, which would give each other away", () => {
    const reads = range(0, SITES).flatMap((site) =>
      range(0, 3).map(() => [{ site, allele: site % 2, quality: 20 }]),
    );
    const { training, hidden } = holdOut({ ...window, evidence: packFragments([reads]) }, [0], 1);
    const [{ sites, likelihoods }] = hidden;
    expect(sites.length).toBeGreaterThan(10);
    expect(training.evidence.sites.length).toBe(3 * (SITES - sites.length));
    expect(training.evidence.sites.filter((site) => sites.includes(site))).toHaveLength(0);
    expect(likelihoods[1]).toBeCloseTo(1 / 8, 2);
  });

  it('is another tenth in each fold', () => {
    const all = count(window.evidence, 0);
    const lost = range(0, 10).map((fold) => all - count(holdOut(window, [0], 1, fold).training.evidence, 0));
    expect(sum(lost)).toBe(all);
  });

  it('is never that of a sample which the model cannot spare', async () => {
    const count = ({ evidence }, sample) =>
      evidence.sampleOffsets[sample + 1] - evidence.sampleOffsets[sample];
    const model = toy((_start, i) => certain(genotypes[i]), {
      spared: () => [0],
      fit: (seen) => [0, 4].map((sample) => count(window, sample) - count(seen, sample)),
    });
    const [[ofSpared, ofTested]] = (await tuneFitAndDecode(model, window)).fits;
    expect([ofSpared, ofTested > 0]).toEqual([0, true]);
  });
});

describe('tuning', () => {
  const options = { shift: { type: 'integer', auto: true, default: 'auto', summary: 'how wrong to be' } };
  const shifted = (tune) =>
    toy((shift, i) => certain((genotypes[i] + shift) % 3), {
      options,
      fit: (_window, context) => context.options.shift,
      tune,
    });

  it('reports every trial, and fits with the choice', async () => {
    const model = shifted(async (_window, { score }) => ({
      shift: (await score({ shift: 1 })) > (await score({ shift: 3 })) ? 1 : 3,
    }));
    const { tuning, fits } = await tuneFitAndDecode(model, window);
    expect(tuning.trials.map(({ changes }) => changes.shift)).toEqual([1, 3]);
    expect(fits).toEqual([3]);
  });

  it('tries its settings where there are reads', async () => {
    const positions = Uint32Array.from(range(1, 8001));
    const sparse = { ...window, sites: { ...window.sites, positions } };
    let seen;
    const tune = async (part) => {
      seen = part.evidence.sites.length;
      return { shift: 0 };
    };
    await tuneFitAndDecode(
      toy(() => certain(0), { options, tune }),
      sparse,
    );
    expect(seen).toBeGreaterThan(0.85 * window.evidence.sites.length);
  });

  it('asks the user for a value that the model does not choose', async () => {
    await expect(tuneFitAndDecode(shifted(undefined), window)).rejects.toThrow(/chose no value for --shift/);
  });
});

describe('cutting up the work', () => {
  it("keeps a model's groups whole, and has each sample once", () => {
    const blocks = decodeBlocks(toy(certain, { groups: () => [range(40, 79), [0, 79]] }), window);
    expect(blocks.flat().sort((a, b) => a - b)).toEqual(range(0, 80));
    expect(blocks[0]).toEqual(range(40, 79));
    expect(blocks[1].slice(0, 2)).toEqual([0, 79]);
  });

  it('slices a window to the observations within a span', () => {
    const { evidence, sites } = sliceWindow(window, { from: 100, to: 150 });
    expect(sites.positions[0]).toBe(window.sites.positions[100]);
    expect(evidence.sites).toEqual(
      window.evidence.sites.filter((site) => site >= 100 && site < 150).map((site) => site - 100),
    );
  });
});

it('held-out reads are scored by the chance of their allele, which is a half in a heterozygote', () => {
  const evidence = packFragments([range(0, SITES).map((site) => [{ site, allele: 1, quality: 40 }])]);
  const { training, hidden } = holdOut({ ...window, samples: ['S0'], evidence }, [0], 1);
  const request = { fits: [0], options: {}, seed: 1, hidden, listed: 1 };
  const { logLikelihood, observations, dosages } = scoreHeldOut(
    toy(() => [0.2, 0.5, 0.3]),
    training,
    request,
  );
  expect(observations).toBeGreaterThan(10);
  expect(Math.exp(logLikelihood / observations)).toBeCloseTo(0.5 / 2 + 0.3, 2);
  expect(dosages[0]).toBeCloseTo(0.5 + 2 * 0.3, 6);
});

it.each([0, 0.25, 0.9])(
  "a trust of %d takes that share of the way from the frequency's log-odds to the model's",
  (trust) => {
    const posteriors = Float32Array.of(0.01, 0.09, 0.9);
    const unread = { ...sliceWindow(window, { from: 0, to: 1 }), evidence: packFragments([[]]) };
    temperSample(posteriors, unread, 0, { trust, frequencies: Float32Array.of(0.2) });
    expect(Math.log(posteriors[2] / posteriors[0])).toBeCloseTo(
      trust * Math.log(90) + (1 - trust) * Math.log(0.04 / 0.64),
      4,
    );
  },
);
