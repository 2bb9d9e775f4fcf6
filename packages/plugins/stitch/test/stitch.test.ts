import { packFragments, range, resolveOptions, sum, UNKNOWN_ALLELE } from '@weft/core';
import { GENOTYPES_ONLY, tuneFitAndDecode } from '@weft/fitting';
import { MOSAIC_GENERATIONS, mosaicCohort } from '@weft/testing/mosaic-cohort';
import { describe, expect, it } from 'vitest';
import plugin from '../src/index.ts';

const [model] = plugin.models;
const given = { founderCount: 4, generations: MOSAIC_GENERATIONS };
const impute = (window, options = {}, settings = {}) =>
  tuneFitAndDecode(model, window, { options: { ...given, ...options }, starts: 1, ...settings });
const cohort = mosaicCohort();
const SITES = 400;

/** `[sample][fragment][observation]`, to be changed and packed again. */
function unpack({ sampleOffsets, fragmentOffsets, sites, alleles, qualities }) {
  return range(0, sampleOffsets.length - 1).map((sample) =>
    range(sampleOffsets[sample], sampleOffsets[sample + 1]).map((f) =>
      range(fragmentOffsets[f], fragmentOffsets[f + 1]).map((i) => ({
        site: sites[i],
        allele: alleles[i],
        quality: qualities[i],
      })),
    ),
  );
}

describe('methods', () => {
  it.each([
    [{}, 0.985],
    [{ cellWidth: 1 }, 0.985],
    [{ readAware: false }, 0.97],
    [{ repair: false, crossFit: false }, 0.85],
    [{ method: 'pseudo-haploid' }, 0.95],
    [{ method: 'pseudo-haploid', diploidRounds: 4 }, 0.98],
  ])('%o recovers the genotypes', async (options, least) => {
    const { posteriors } = await impute(cohort.window, options);
    expect(cohort.concordance(posteriors.probabilities)).toBeGreaterThan(least);
  });

  it.each([
    ['inbred', 2],
    ['diploid', 1],
  ])('%s at ploidy %i gives no heterozygote', async (method, ploidy) => {
    const lines = mosaicCohort({ inbred: true, depth: 0.4 });
    const window = { ...lines.window, ploidy: lines.window.ploidy.map(() => ploidy) };
    const { posteriors } = await impute(window, { method }, { wanted: { founderDosages: true } });
    expect(posteriors.probabilities.some((p, i) => i % 3 === 1 && p > 0)).toBe(false);
    expect(lines.concordance(posteriors.probabilities)).toBeGreaterThan(0.985);
    expect(sum(posteriors.founderDosages.subarray(0, 4))).toBeCloseTo(ploidy, 3);
  });

  it.each([
    ['diploid', 0.02],
    ['pseudo-haploid', 0.05],
  ])('%s phases heterozygotes', async (method, most) => {
    const { posteriors } = await impute(cohort.window, { method }, { starts: 2, wanted: { phase: true } });
    const sides = cohort.haplotypes.map(([one, other], sample) =>
      range(0, SITES)
        .filter((site) => one[site] !== other[site])
        .map((site) => one[site] ^ posteriors.phase[sample * SITES + site]),
    );
    const switches = sides.flatMap((own) => own.slice(1).map((side, i) => side ^ own[i]));
    expect(sum(switches) / switches.length).toBeLessThan(most);
  });

  it('chooses K and the generations by held-out reads', async () => {
    const { tuning, posteriors } = await tuneFitAndDecode(model, cohort.window, { starts: 1 });
    // With four founders, K = 2 scores 0.17 worse. K = 8 scores 0.0002 worse, with a standard deviation of 0.0006.
    expect([4, 8]).toContain(tuning.chosen.founderCount);
    const { tuning: fewer } = await tuneFitAndDecode(model, cohort.window, {
      starts: 1,
      seed: 2,
      options: { generations: 300 },
    });
    const scoreAt = (count) => fewer.trials.find(({ changes }) => changes.founderCount === count).score;
    expect(scoreAt(4) - scoreAt(2)).toBeGreaterThan(0.1);
    expect(tuning.trials.length).toBeGreaterThan(4);
    expect(cohort.concordance(posteriors.probabilities)).toBeGreaterThan(0.98);
  });
});

describe('unusual samples', () => {
  it('lets a deep sample keep alleles that no founder has, and gives one without reads the prior', async () => {
    const samples = unpack(cohort.window.evidence);
    const fixed = range(0, SITES).filter((site) =>
      cohort.founderAlleles.every((founder) => founder[site] === 0),
    );
    const own = [
      cohort.haplotypes[0][0].map((allele, site) => (fixed.includes(site) ? 1 : allele)),
      cohort.haplotypes[0][1],
    ];
    samples[0] = range(0, 30 * SITES).map((i) => [
      { site: i % SITES, allele: own[Math.floor(i / SITES) % 2][i % SITES], quality: 30 },
    ]);
    samples[1] = [];
    const { posteriors } = await impute({ ...cohort.window, evidence: packFragments(samples) });
    const p = posteriors.probabilities;
    expect(fixed.length).toBeGreaterThan(10);
    for (let site = 0; site < SITES; site++) {
      expect(p[3 * site + own[0][site] + own[1][site]]).toBeGreaterThan(0.99);
    }
    const deviations = range(0, SITES).map((site) => {
      const mean = sum(range(0, 120).map((sample) => cohort.genotypes[sample * SITES + site])) / 120;
      return Math.abs(p[3 * (SITES + site) + 1] + 2 * p[3 * (SITES + site) + 2] - mean);
    });
    // The standard error of a mean of 120 dosages is greatest at a frequency of a half.
    const standardError = Math.sqrt(0.5 / 120);
    expect(Math.max(...deviations.filter((_, site) => !fixed.includes(site)))).toBeLessThan(
      4 * standardError,
    );
    // The deep sample's 15 reads of a private allele join some 18 of its founder's, which has a quarter of the haplotypes.
    const leaked = sum(fixed.map((site) => deviations[site])) / fixed.length;
    expect(leaked).toBeLessThan((2 / 4) * (15 / (15 + 18)) + 4 * standardError);
  });

  it.each([
    { samples: 1, sites: 1, depth: 4 },
    { samples: 3, sites: 2, depth: 1 },
    { samples: 5, sites: 30, depth: 0 },
  ])('gives a probability for each genotype of %o, with nothing given', async (size) => {
    const { posteriors } = await tuneFitAndDecode(model, mosaicCohort(size).window, {
      wanted: { phase: true, segments: true },
    });
    expect(sum(posteriors.probabilities)).toBeCloseTo(size.samples * size.sites, 2);
  });
});

describe('with a panel', () => {
  const few = mosaicCohort({ samples: 6, depth: 0.3 });
  const panelOf = (haplotypes, names) => ({
    name: 'panel',
    haplotypeSamples: names,
    alleles: Uint8Array.from(
      range(0, SITES).flatMap((site) => haplotypes.map((own) => (site % 50 ? own[site] : UNKNOWN_ALLELE))),
    ),
  });
  const lines = panelOf(
    few.founderAlleles.flatMap((own) => [own, own]),
    ['A', 'A', 'B', 'B', 'C', 'C', 'D', 'D'],
  );

  it('takes inbred lines as named founders, keeps their alleles, and gives their mosaics', async () => {
    const window = { ...few.window, panels: [lines] };
    const { fits, posteriors } = await impute(
      window,
      { founderCount: 'auto', fixFounders: true },
      { wanted: { segments: true } },
    );
    const { founders } = model.describe(fits[0], window, {});
    expect(founders).toMatchObject({ names: ['A', 'B', 'C', 'D'], named: true });
    for (const site of range(1, 50)) {
      few.founderAlleles.forEach((own, k) =>
        expect(founders.alleles[4 * site + k]).toBeCloseTo(own[site], 3),
      );
    }
    const painted = posteriors.segments.flatMap(({ sample, from, to, origins }) =>
      range(from, to).map(
        (site) =>
          origins.join('') ===
          few.origins[sample]
            .map((path) => 'ABCD'[path[site]])
            .sort()
            .join(''),
      ),
    );
    expect(painted.length).toBe(6 * SITES);
    expect(painted.filter(Boolean).length / painted.length).toBeGreaterThan(0.9);
  });

  it('names the two haplotypes of an outbred founder, even if it is typed at few sites', async () => {
    const panel = panelOf(few.founderAlleles, ['P', 'P', 'Q', 'Q']);
    panel.alleles.fill(UNKNOWN_ALLELE, 4 * 10);
    const window = { ...few.window, panels: [panel] };
    const { fits } = await impute(window, { founderCount: 'auto' });
    expect(model.describe(fits[0], window, {}).founders.names).toEqual(['P_1', 'P_2', 'Q_1', 'Q_2']);
  });

  it('learns K founders from a larger panel, and so imputes a cohort too small to do without', async () => {
    const others = cohort.haplotypes.slice(60).flat();
    const panel = panelOf(
      others,
      others.map((_, h) => `R${h >> 1}`),
    );
    const alone = await impute(few.window);
    const helped = await impute({ ...few.window, panels: [panel] });
    expect(few.concordance(alone.posteriors.probabilities)).toBeLessThan(0.8);
    expect(few.concordance(helped.posteriors.probabilities)).toBeGreaterThan(0.94);
  });
});

describe('the genetic map', () => {
  it('that is fitted has the length that was simulated', async () => {
    const { fits } = await impute(cohort.window);
    const { centimorgans } = model.describe(fits[0], cohort.window, {});
    expect(centimorgans[0]).toBe(0);
    expect(centimorgans.every((value, site) => site === 0 || value > centimorgans[site - 1])).toBe(true);
    expect(centimorgans.at(-1) / (0.5e-6 * 200 * SITES)).toBeCloseTo(1, 0);
  });

  it('that is given sets the starting rates', async () => {
    const centimorgans = Float64Array.from(range(0, SITES), (site) => (site < 200 ? 0 : 0.01 * (site - 200)));
    const { fits } = await impute({ ...cohort.window, centimorgans }, { rounds: 1, cellWidth: 2000 });
    const rates = fits[0].starts[0].chain.switchProbabilities;
    expect(rates[30]).toBeGreaterThan(50 * rates[10]);
  });
});

describe('options that do not fit', () => {
  it.each([
    [{ minRate: 5, maxRate: 1 }, /--min-rate 5 is above --max-rate 1/],
    [{ diploidRounds: 2 }, /pseudo-haploid only/],
    [{ fixFounders: true }, /--panel/],
    [{ founderCount: 1000 }, /-K of stitch must be a whole number from 1 up to 256 or auto/],
  ])('%o are refused', (options, message) => {
    expect(() => model.check(resolveOptions(model, options), { samples: [], panelNames: [] })).toThrow(
      message,
    );
  });
});

it('gives the mean of what each start gives alone', async () => {
  const { window } = mosaicCohort({ samples: 40, sites: 100, founderCount: 8 });
  const { fits, posteriors, tuning } = await impute(window, {}, { starts: 3 });
  const request = { samples: range(0, 40), options: tuning.options, seed: 1, wanted: GENOTYPES_ONLY };
  const alone = fits[0].starts.map(
    (start) => model.decode({ ...fits[0], starts: [start] }, window, request).probabilities,
  );
  const farthest = (other) => Math.max(...posteriors.probabilities.map((p, i) => Math.abs(p - other(i))));
  expect(farthest((i) => sum(alone.map((own) => own[i])) / 3)).toBeLessThan(1e-5);
  for (const own of alone) expect(farthest((i) => own[i])).toBeGreaterThan(0.1);
});

describe('genotype likelihoods', () => {
  it.each([{ inbred: false }, { inbred: true }])(
    'have their missing calls filled in: %o',
    async ({ inbred }) => {
      const { window, genotypes } = mosaicCohort({ samples: 60, inbred });
      const isMissing = (cell) => cell % 7 < 2;
      const values = new Float32Array(3 * genotypes.length).map((_, at) => {
        const cell = Math.floor(at / 3);
        return isMissing(cell) || genotypes[cell] === at % 3 ? 1 : 0.003;
      });
      const { posteriors } = await impute(
        { ...window, evidence: { form: 'likelihoods', values } },
        { method: inbred ? 'inbred' : 'diploid' },
      );
      const missing = range(0, genotypes.length).filter(isMissing);
      const right = missing.filter((cell) => posteriors.probabilities[3 * cell + genotypes[cell]] > 0.5);
      expect(right.length / missing.length).toBeGreaterThan(0.98);
    },
  );
});

it('gives a locus of three sites four founders and one start, without a search', async () => {
  const { window } = mosaicCohort({ samples: 100, sites: 3, depth: 2 });
  const { fits, tuning } = await tuneFitAndDecode(model, window);
  expect([tuning.chosen.founderCount, tuning.trials.length, fits[0].starts.length]).toEqual([4, 0, 1]);
});
