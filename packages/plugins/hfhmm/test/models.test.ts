import { argmax, range, resolveOptions, sum, UNKNOWN_ALLELE } from '@weft/core';
import { createContext, decodeFits, GENOTYPES_ONLY, tuneFitAndDecode, localRunner } from '@weft/fitting';
import { simulateAdmixture } from '@weft/testing/admixture/simulate';
import { describe, expect, it } from 'vitest';
import plugin from '../src/index.ts';
import { calledLikelihoods, expectClose, panelOf, windowOf } from './random-cases.ts';

const [hfhmm, singleSite] = plugin.models;
const [ancestry] = plugin.commands;

const {
  positions,
  panels: sources,
  haplotypes,
  origins,
} = simulateAdmixture({
  length: 12e6,
  populations: 3,
  panel: 30,
  samples: 10,
  share: 0.4,
  generations: 10,
  fst: 0.15,
  census: 200,
});
const panels = sources.map((own, p) => panelOf('ABC'[p], own));
const sites = range(0, positions.length);
const genotypesOf = (first, second) => sites.map((site) => first[site] + second[site]);
const truth = range(0, 10).map((i) => genotypesOf(haplotypes[2 * i], haplotypes[2 * i + 1]));

const isHidden = (site) => site % 4 === 0;
const typed = (genotypes) => calledLikelihoods(genotypes.map((g, site) => (isHidden(site) ? -1 : g)));

/** The share of hidden genotypes that a model gets wrong. */
async function errorRate(model, window, genotypes, options = {}) {
  const { probabilities } = (await tuneFitAndDecode(model, window, { options, starts: 1 })).posteriors;
  const wrong = genotypes.flatMap((own, i) =>
    sites.filter(isHidden).map((site) => {
      const at = 3 * (i * sites.length + site);
      return Number(argmax(probabilities.subarray(at, at + 3)) !== own[site]);
    }),
  );
  return sum(wrong) / wrong.length;
}

describe('hfhmm', () => {
  const window = windowOf(positions, truth.map(typed), panels);

  it('ranks as in the thesis: local ancestry, pooled panels, one panel, single sites', async () => {
    const local = await errorRate(hfhmm, window, truth, { founderCount: 8, localAncestry: true });
    const pooled = await errorRate(hfhmm, window, truth, { founderCount: 8 });
    const one = await errorRate(hfhmm, { ...window, panels: panels.slice(0, 1) }, truth, { founderCount: 8 });
    expect(local).toBeLessThan(pooled);
    expect(pooled).toBeLessThan(one);
    expect(one).toBeLessThan(await errorRate(singleSite, window, truth));
  });

  it("takes a haplotype from each parent's panel, and a haploid's from the mother's", async () => {
    const fixed = (name, allele) =>
      panelOf(
        name,
        range(0, 20).map(() => [allele, allele]),
      );
    const blank = calledLikelihoods([-1, -1]);
    const cross = windowOf([10, 20], [blank, blank], [fixed('ref', 0), fixed('alt', 1)], [2, 1]);
    const run = async (options) =>
      (await tuneFitAndDecode(hfhmm, cross, { options })).posteriors.probabilities;
    expectClose(await run({ mother: 'alt', father: 'ref' }), [0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1], 0.1);
    expectClose(await run({ mother: 'ref', father: 'alt' }), [0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0], 0.1);
    expectClose(await run({}), [0.25, 0.5, 0.25, 0.25, 0.5, 0.25, 0.5, 0, 0.5, 0.5, 0, 0.5], 0.02);
  });

  it.each([{}, { decoder: 'greedy' }, { decoder: 'markov' }, { localAncestry: true }])(
    'gives a sample the same result alone as in a batch, with %o',
    async (options) => {
      const settings = { options: { founderCount: 5, rounds: 3, ...options }, starts: 1 };
      const batch = await tuneFitAndDecode(hfhmm, window, settings);
      const alone = await tuneFitAndDecode(hfhmm, windowOf(positions, [typed(truth[9])], panels), settings);
      expectClose(
        alone.posteriors.probabilities,
        batch.posteriors.probabilities.subarray(27 * sites.length),
        Number.MIN_VALUE,
      );

      const request = { samples: [9], options: batch.tuning.options, seed: 1, wanted: GENOTYPES_ONLY };
      const withoutPanels = decodeFits(hfhmm, batch.fits, { ...window, panels: [] }, request);
      expectClose(withoutPanels.probabilities, alone.posteriors.probabilities, Number.MIN_VALUE);
    },
  );

  it('learns from a cohort without a panel, and chooses K on held-out genotypes', async () => {
    const pool = sources[0].slice(0, 6).map((haplotype) => haplotype.subarray(0, 200));
    const people = range(0, 72).map((i) =>
      range(0, 200).map((site) => pool[i % 6][site] + pool[Math.floor(i / 6) % 6][site]),
    );
    const gapped = people.map((own, i) =>
      calledLikelihoods(own.map((g, site) => ((site + i * i + (i >> 2)) % 3 ? g : -1))),
    );
    const { posteriors, tuning } = await tuneFitAndDecode(hfhmm, windowOf(range(1, 201), gapped), {
      starts: 1,
    });
    const right = people.flat().map((g, i) => posteriors.probabilities[3 * i + g]);
    expect(tuning.chosen.founderCount).toBeGreaterThan(4);
    expect(sum(right) / right.length).toBeGreaterThan(0.98);
  });

  it.each([
    [{ mother: 'A' }, ['A', 'B'], /Give --father too/],
    [{ mother: 'A', father: 'X' }, ['A', 'B'], /--father must name one panel.*'X'.*A, B/],
    [{ mother: 'A', father: 'B', localAncestry: true }, ['A', 'B'], /not both/],
    [{ localAncestry: true }, ['A'], /two or more panels/],
    [{ localAncestry: true }, ['A', 'A'], /Two panels are called 'A'/],
    [{}, [], /one sample/],
  ])('refuses %o with the panels %o', (options, panelNames, message) => {
    const inputs = { panelNames, samples: ['S1'], hasMap: false };
    expect(() => hfhmm.check(resolveOptions(hfhmm, options), inputs)).toThrow(message);
  });
});

describe('single-site', () => {
  it("is Bayes' rule on the panel's frequency", async () => {
    // One ALT in four known alleles, and half an allele of each kind: a frequency of 0.3.
    const panel = panelOf('P', [[1], [0], [0], [0], [UNKNOWN_ALLELE]]);
    const reads = [0.1, 0.55, 1];
    const { posteriors } = await tuneFitAndDecode(singleSite, windowOf([5], [reads, reads], [panel], [2, 1]));
    const expected = [0.049 / 0.37, 0.231 / 0.37, 0.09 / 0.37, 0.07 / 0.37, 0, 0.3 / 0.37];
    expectClose(posteriors.probabilities, expected, 1e-6);
  });

  it("uses the cohort's frequency without a panel", async () => {
    const samples = [0, 0, 1, 2, -1].map((genotype) => calledLikelihoods([genotype], 0));
    const { fits } = await tuneFitAndDecode({ ...singleSite, holdOut: false }, windowOf([5], samples));
    expect(fits[0].frequencies[0]).toBeCloseTo(3.5 / 9, 6);
  });
});

describe('ancestry', () => {
  async function analyse(window, core = { from: 0, to: sites.length }) {
    const options = resolveOptions(ancestry, { founderCount: 8, reach: 2 });
    const context = createContext(ancestry, localRunner(ancestry, window), { options, seed: 1 });
    return ancestry.analyse(window, { ...context, core, wanted: ['segments', 'perSite'] });
  }
  const pairAt = (sample, site) =>
    [0, 1]
      .map((h) => 'ABC'[origins[2 * sample + h][site]])
      .sort()
      .join('');
  const shareRight = (rows, expected) =>
    rows.filter(({ sample, site, cells }) => cells[0] + cells[1] === expected(sample, site)).length /
    rows.length;

  it('finds three populations, and says the same in segments, rows and tallies', async () => {
    const { segments, tables, tally } = await analyse(windowOf(positions, truth.map(typed), panels));
    expect(tables.perSite).toHaveLength(10 * sites.length);
    expect(shareRight(tables.perSite, pairAt)).toBeGreaterThan(0.96);
    const spelled = segments.flatMap(({ from, to, origins }) => range(from, to).map(() => origins.join('')));
    expect(spelled.join()).toBe(tables.perSite.map(({ cells }) => cells[0] + cells[1]).join());
    const copiesOfB = spelled.join('').replace(/[^B]/g, '').length;
    expect(sum(tally.map((own) => own[1]))).toBe(copiesOfB);
  });

  it('gives a haploid one origin, and reports only the core', async () => {
    const samples = haplotypes.slice(0, 4).map((own) => typed(genotypesOf(own, own)));
    const { tables } = await analyse(windowOf(positions, samples, panels, [1, 1, 1, 1]), {
      from: 101,
      to: 1501,
    });
    expect(tables.perSite).toHaveLength(4 * 1400);
    expect(shareRight(tables.perSite, (sample, site) => `${'ABC'[origins[sample][site]]}.`)).toBeGreaterThan(
      0.96,
    );
  });

  it('is not misled by the sites that one panel lacks', async () => {
    const gapped = sources[0].map((own) => own.map((allele, site) => (site % 2 ? UNKNOWN_ALLELE : allele)));
    const samples = truth.map((own) => calledLikelihoods(own));
    const { tables } = await analyse(
      windowOf(positions, samples, [panelOf('A', gapped), ...panels.slice(1)]),
    );
    expect(shareRight(tables.perSite, pairAt)).toBeGreaterThan(0.93);
  });

  it('gives no ancestry to a sample without evidence, and names it', async () => {
    const window = windowOf(positions, [typed(truth[0]), calledLikelihoods(sites.map(() => -1))], panels);
    const { segments, tally } = await analyse(window);
    expect(new Set(segments.map(({ sample }) => sample))).toEqual(new Set([0]));
    const warnings = [];
    const inputs = {
      samples: window.samples,
      panelNames: ['A', 'B', 'C'],
      warn: (text) => warnings.push(text),
    };
    const { rows } = ancestry.summarise([tally], inputs).tables.proportions;
    expect(sum(rows[0].slice(1))).toBeCloseTo(1, 3);
    expect(rows[1]).toEqual(['S2', 'NA', 'NA', 'NA']);
    expect(warnings).toEqual([expect.stringContaining('S2')]);
  });
});
