import {
  compactPanel,
  NO_CALL,
  range,
  resolveOptions,
  sliceCompactPanel,
  sum,
  UNKNOWN_ALLELE,
} from '@weft/core';
import { copiedPopulation, panelOf, readsWindow } from '@weft/testing/copied-population';
import { describe, expect, test } from 'vitest';
import { liStephens } from '../src/model.ts';
import { phase } from '../src/phasing/command.ts';
import { dosagesOf, genotypesOf, pairsOf, switchError } from './cases.ts';

const population = copiedPopulation({ panel: 500, samples: 30, sites: 1500 });
const truth = genotypesOf(population.haplotypes);

function impute(window, given = {}, samples = range(0, window.samples.length)) {
  const options = resolveOptions(liStephens, given);
  const wanted = { phase: true, haplotypeDosages: true };
  return liStephens.decode(liStephens.fit(window, { options }), window, {
    samples,
    options,
    seed: 1,
    wanted,
  });
}

const squaredError = ({ probabilities }, genotypes = truth) =>
  sum(dosagesOf(probabilities).map((dosage, i) => (dosage - genotypes[i]) ** 2));

describe('imputing', () => {
  const window = readsWindow(population, { depth: 0.5 });
  const whole = squaredError(impute(window, { states: 1000 }));

  test('an eighth of the states, well chosen, do nearly as well as the whole panel, and far better than an eighth of the panel', () => {
    const chosen = squaredError(impute(window, { states: 128 }));
    const part = squaredError(impute({ ...window, panels: [panelOf(population.panels[0].slice(0, 128))] }));
    expect(chosen).toBeLessThan(1.25 * whole);
    expect(chosen).toBeLessThan(0.6 * part);
  });

  test.each([{ method: 'gibbs' }, { method: 'fish' }, { ages: true }])(
    '%j does far better than the frequencies',
    (options) => {
      const frequencies = range(0, 1500).map(
        (site) => sum(population.panels[0].map((own) => own[site])) / 1000,
      );
      const guessed = sum(truth.map((genotype, i) => (genotype - 2 * frequencies[i % 1500]) ** 2));
      expect(squaredError(impute(window, options))).toBeLessThan(0.15 * guessed);
    },
  );

  test('a compact panel that begins within a block does as well', () => {
    const padded = panelOf(population.panels[0].map((own) => [...new Array(13).fill(1), ...own]));
    const compactPanels = [sliceCompactPanel(compactPanel(padded), { from: 13, to: 1513 })];
    expect(squaredError(impute({ ...window, panels: [], compactPanels }))).toBeLessThan(1.25 * whole);
  });

  test('long fragments give far better phase than the same bases apart', () => {
    const small = copiedPopulation({
      panel: 50,
      samples: 20,
      sites: 1500,
      spacing: 150,
      effectiveSize: 30_000,
    });
    const linked = readsWindow(small, { depth: 2, span: 60 });
    const { sampleOffsets, fragmentOffsets, sites } = linked.evidence;
    const apart = {
      ...linked.evidence,
      sampleOffsets: sampleOffsets.map((f) => fragmentOffsets[f]),
      fragmentOffsets: Uint32Array.from(range(0, sites.length + 1)),
    };
    const errorOf = (evidence) => switchError(small.haplotypes, impute({ ...linked, evidence }).phase);
    expect(errorOf(linked.evidence)).toBeLessThan(0.5 * errorOf(apart));
  });

  test('deep reads show an allele that the panel lacks', () => {
    const haplotypes = population.haplotypes.slice(0, 2).map((own) => own.slice());
    const site = range(0, 1500).find((own) =>
      population.panels[0].every((haplotype) => haplotype[own] === 0),
    );
    [haplotypes[0][site], haplotypes[1][site]] = [1, 0];
    expect(
      impute(readsWindow({ ...population, haplotypes }, { depth: 30 })).probabilities[3 * site + 1],
    ).toBeGreaterThan(0.99);
  });

  test('a call of such an allele stands', () => {
    const site = range(0, 1500).find((own) =>
      population.panels[0].every((haplotype) => haplotype[own] === 0),
    );
    const calls = truth.slice(0, 1500).with(site, 1);
    const values = Float32Array.from(
      calls.flatMap((call) => [0, 1, 2].map((genotype) => (genotype === call ? 1 : 0.0025))),
    );
    expect(
      impute({ ...window, evidence: { form: 'likelihoods', values } }, {}, [0]).probabilities[3 * site + 1],
    ).toBeGreaterThan(0.9);
  });

  test('a haploid is imputed from its own reads, with no heterozygote', () => {
    const haplotypes = population.haplotypes.slice(0, 10).flatMap((own) => [own, own]);
    const reads = readsWindow({ ...population, haplotypes }, { depth: 0.3 });
    const [haploid, diploid] = [1, 2].map((copies) =>
      impute({ ...reads, ploidy: reads.ploidy.map(() => copies) }),
    );
    expect(haploid.probabilities.every((p, i) => i % 3 !== 1 || p === 0)).toBe(true);
    expect(squaredError(haploid, genotypesOf(haplotypes))).toBeLessThan(
      squaredError(diploid, genotypesOf(haplotypes)),
    );
  });
});

describe('phasing', () => {
  function calledWindow({ haplotypes, ...rest }, panels) {
    const calls = Int8Array.from(genotypesOf(haplotypes));
    return {
      ...readsWindow({ ...rest, haplotypes }, { depth: 0 }),
      evidence: { form: 'likelihoods', calls },
      ...(panels && { panels }),
    };
  }
  async function phased(window, given = {}, warnings = []) {
    const context = {
      options: resolveOptions(phase, given),
      seed: 1,
      core: { from: 0, to: window.sites.positions.length },
      progress() {},
      warn: (message) => warnings.push(message),
    };
    return (await phase.analyse(window, { ...context, run: async (step, input) => step(input, window) }))
      .phasing;
  }
  const small = copiedPopulation({ panel: 40, samples: 60, sites: 1000, effectiveSize: 30_000 });
  const { haplotypes } = small;

  test('a sample that is in the panel is phased by it, unless it has its name there', async () => {
    const without = switchError(haplotypes, (await phased(calledWindow(small), { iterations: 0 })).altFirst);
    const errorWith = async (name) =>
      switchError(
        haplotypes,
        (
          await phased(calledWindow(small, [panelOf(small.panels[0]), panelOf(haplotypes, name)]), {
            iterations: 0,
          })
        ).altFirst,
      );
    expect(without).toBeLessThan(0.1);
    expect(await errorWith('twin')).toBeLessThan(0.05 * without);
    expect(await errorWith('S')).toBeGreaterThan(0.3 * without);
  });

  test('a cohort phases itself, in spite of missing calls', async () => {
    const window = calledWindow(small, []);
    for (let i = 0; i < window.evidence.calls.length; i += 37)
      if (window.evidence.calls[i] !== 1) window.evidence.calls[i] = NO_CALL;
    expect(switchError(haplotypes, (await phased(window, { iterations: 6 })).altFirst)).toBeLessThan(0.1);
  });

  test('twins do not hand each other a phase, nor do those who share both haplotypes in part', async () => {
    const halves = haplotypes
      .slice(20, 40)
      .map((own, i) => own.map((allele, site) => (site < 500 ? allele : small.panels[0][i][site])));
    const all = [...haplotypes, ...haplotypes.slice(0, 20), ...halves];
    const { altFirst } = await phased(calledWindow({ ...small, haplotypes: all }, []), {
      iterations: 6,
      rounds: 2,
    });
    const errorOf = (from, to) =>
      switchError(all.slice(2 * from, 2 * to), altFirst.subarray(1000 * from, 1000 * to));
    // A phase that two hand each other stays nearly random.
    expect(Math.max(errorOf(60, 70), errorOf(70, 80))).toBeLessThan(2 * errorOf(20, 60));
  });

  test('where the panel lacks the sites, a cohort phases itself, and one sample stays unphased', async () => {
    const blank = [
      panelOf(
        small.panels[0].map((own) => own.map((allele, site) => (site < 100 ? allele : UNKNOWN_ALLELE))),
      ),
    ];
    const warnings = [];
    expect(
      switchError(haplotypes, (await phased(calledWindow(small, blank), { rounds: 1 }, warnings)).altFirst),
    ).toBeLessThan(0.1);
    const { confidence } = await phased(
      calledWindow({ ...small, haplotypes: haplotypes.slice(0, 2) }, blank),
      {},
      warnings,
    );
    expect(confidence.every(Number.isNaN)).toBe(true);
    expect(warnings).toEqual([
      expect.stringMatching(/chr1.*against each other/),
      expect.stringMatching(/stay unphased/),
    ]);
  });

  test('the confidences are calibrated', async () => {
    const { altFirst, confidence } = await phased(calledWindow(small), { iterations: 0 });
    const pairs = pairsOf(haplotypes, altFirst);
    for (const [from, to] of [
      [0, 0.7],
      [0.7, 0.95],
      [0.95, 1.1],
    ]) {
      const own = pairs.filter(({ cell }) => confidence[cell] >= from && confidence[cell] < to);
      const claimed = sum(own.map(({ cell }) => 1 - confidence[cell]));
      const switched = own.filter(({ isSwitched }) => isSwitched).length;
      expect(own.length).toBeGreaterThan(100);
      // Four standard errors, with switches in pairs; and half a percent for what so few draws cannot see.
      expect(Math.abs(switched - claimed)).toBeLessThan(4 * Math.sqrt(2 * claimed) + 0.005 * own.length);
    }
  });
});
