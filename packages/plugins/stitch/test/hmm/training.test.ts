import { Random, range, sum } from '@weft/core';
import { MOSAIC_GENERATIONS, mosaicCohort } from '@weft/testing/mosaic-cohort';
import { describe, expect, it } from 'vitest';
import { DEFAULT_TRAINING, trainChain } from '../../src/hmm/index.ts';
import { blockCount, placeBlocks } from '../../src/hmm/training/blocks.ts';
import { Expectations } from '../../src/hmm/training/expect.ts';
import { COARSE, makeGrid } from '../../src/hmm/training/grid.ts';
import { founderUsage, maximiseAlleles, maximiseSwitches } from '../../src/hmm/training/maximise.ts';
import { pileUp } from '../../src/hmm/training/prior.ts';
import { findRareSites } from '../../src/hmm/training/rare-sites.ts';
import { refillFounders } from '../../src/hmm/training/refill.ts';
import { relabelFounders } from '../../src/hmm/training/relabel.ts';
import { addUp } from '../../src/hmm/training/update.ts';

const settings = { ...DEFAULT_TRAINING, founderCount: 4, generations: MOSAIC_GENERATIONS };
const run = async (step, input) => step(input);

/** The paper's EM: no prior, no cross-fitting, no repair, and no limit on a fragment. */
async function plainEm(window, alleleOf, changes = {}) {
  const grid = makeGrid(window, { ...settings, ...changes }, COARSE);
  const size = 4 * window.sites.positions.length;
  const chain = {
    founderCount: 4,
    binStarts: grid.binStarts,
    founderAlleles: new Float32Array(size).map((_, at) => 0.01 + 0.98 * alleleOf(at >> 2, at & 3)),
    switchProbabilities: grid.expected.slice(),
    switchTargets: new Float32Array(4 * grid.expected.length).fill(0.25),
  };
  const prior = {
    altReads: new Float32Array(size).fill(1e-12),
    allReads: new Float32Array(size).fill(2e-12),
    floor: 1e-4,
  };
  const expectations = new Expectations(run, blockCount(window.samples.length, size / 4), prior);
  const blocks = await placeBlocks(window, grid, 'diploid', run);
  const inference = { method: changes.method ?? 'diploid', maxFragmentRatio: 1e30 };
  async function rounds(count) {
    const all = [];
    for (let round = 0; round < count; round++) {
      const step = await expectations.next(chain, blocks, { inference, extra: 'dosages', crossFit: false });
      const counts = { ...addUp(step), dosages: step.dosages, logLikelihood: expectations.logLikelihood };
      maximiseAlleles(chain.founderAlleles, counts, prior);
      maximiseSwitches(chain, counts, grid, {
        usage: founderUsage(chain, counts),
        switches: 0,
        rateSwitches: 0,
        floor: 1e-7,
      });
      all.push(counts);
    }
    return all;
  }
  return { chain, grid, rounds };
}

/** For each true founder, the share of its alleles that the nearest fitted one gets wrong; then the worst. */
function worstFounder({ founderAlleles, founderCount }, truth) {
  const distance = (alleles, k) =>
    alleles.filter((allele, site) => Math.round(founderAlleles[site * founderCount + k]) !== allele).length /
    alleles.length;
  return Math.max(
    ...truth.map((alleles) => Math.min(...range(0, founderCount).map((k) => distance(alleles, k)))),
  );
}

describe('plain EM', () => {
  it.each([
    { seed: 1, method: 'diploid' },
    { seed: 2, method: 'diploid', binWidth: 1 },
    { seed: 3, method: 'inbred' },
  ])('never lowers the likelihood: %o', async ({ seed, ...changes }) => {
    const { window } = mosaicCohort({
      seed,
      samples: 30,
      sites: 120,
      depth: 0.3,
      inbred: changes.method === 'inbred',
    });
    const random = new Random(seed);
    const { rounds } = await plainEm(window, () => random.uniform(), changes);
    const history = (await rounds(25)).map((counts) => counts.logLikelihood);
    // The slack is float32 rounding.
    history.slice(1).forEach((value, round) => expect(value).toBeGreaterThan(history[round] - 1e-3));
    expect(history.at(-1)).toBeGreaterThan(history[0] + 50);
  });
});

describe('repairs', () => {
  const { window, founderAlleles: truth } = mosaicCohort();

  it('mend founders that are joined crosswise, which EM alone does not', async () => {
    const { chain, grid, rounds } = await plainEm(
      window,
      (site, k) => truth[site < 200 ? k : [1, 2, 0, 3][k]][site],
    );
    const counts = (await rounds(10)).at(-1);
    expect(worstFounder(chain, truth)).toBeGreaterThan(0.15);
    expect(relabelFounders(chain, counts.dosages, grid)).toBeGreaterThan(0);
    await rounds(4);
    expect(worstFounder(chain, truth)).toBeLessThan(0.02);
  });

  it('split a founder that stands for two, in place of one that is doubled', async () => {
    const merged = (site, k) =>
      k === 0 ? (truth[0][site] + truth[1][site]) / 2 : truth[Math.max(2, k)][site];
    const { chain, grid, rounds } = await plainEm(window, merged);
    const counts = (await rounds(3)).at(-1);
    expect(worstFounder(chain, truth)).toBeGreaterThan(0.15);
    expect(refillFounders(chain, counts, grid, new Random(1))).toBeGreaterThan(0);
    relabelFounders(chain, (await rounds(8)).at(-1).dosages, grid);
    await rounds(5);
    expect(worstFounder(chain, truth)).toBeLessThan(0.03);
  });

  it('leave the true founders alone', async () => {
    const { chain, grid, rounds } = await plainEm(window, (site, k) => truth[k][site]);
    const counts = (await rounds(3)).at(-1);
    expect(relabelFounders(chain, counts.dosages, grid)).toBe(0);
    expect(refillFounders(chain, counts, grid, new Random(1))).toBe(0);
  });
});

describe('training', () => {
  it.each([1, 2, 3, 4])('finds every founder whole and pure, from seed %i', async (seed) => {
    const { window, founderAlleles } = mosaicCohort({ seed: 10 + seed });
    const { chain, logLikelihoods } = await trainChain(window, settings, { run, seed });
    expect(worstFounder(chain, founderAlleles)).toBeLessThan(0.02);
    expect(
      chain.founderAlleles.filter((alt) => alt > 0.01 && alt < 0.99).length / chain.founderAlleles.length,
    ).toBeLessThan(0.03);
    expect(logLikelihoods.length).toBeLessThanOrEqual(settings.rounds);
  });

  it('finds them as well when each has thousands of reads at a site', async () => {
    const { window, founderAlleles } = mosaicCohort({ samples: 3000, sites: 40, depth: 4 });
    const { chain } = await trainChain(window, settings, { run, seed: 1 });
    expect(worstFounder(chain, founderAlleles)).toBe(0);
    expect(chain.founderAlleles.every((alt) => alt < 0.001 || alt > 0.999)).toBe(true);
  });

  /** The passes over the cohort that a fit makes. */
  async function passesOf(window, changes) {
    let visits = 0;
    const counting = async (step, input) => {
      if (step.name === 'expectBlock') visits += input.fragments.ploidy.length;
      return step(input);
    };
    let rounds = 0;
    const trained = await trainChain(
      window,
      { ...settings, ...changes },
      { run: counting, seed: 1, progress: () => rounds++ },
    );
    return { ...trained, rounds, passes: visits / window.samples.length };
  }

  it("takes a large cohort in parts until the founders stand, and a small one's rounds whole", async () => {
    const { window, founderAlleles } = mosaicCohort({ samples: 400, depth: 0.3 });
    const large = await passesOf(window);
    expect(large.passes).toBeLessThan(large.rounds - 6);
    expect(worstFounder(large.chain, founderAlleles)).toBeLessThan(0.02);
    const small = await passesOf(mosaicCohort({ samples: 40, depth: 0.3 }).window);
    expect(small.passes).toBe(small.rounds);
  });

  it('says that it settled, unless it ran out of rounds', async () => {
    const { window } = mosaicCohort();
    expect((await passesOf(window)).isSettled).toBe(true);
    expect((await passesOf(window, { rounds: 12 })).isSettled).toBe(false);
  });

  it('keeps switch rates within their bounds', async () => {
    const bounded = { ...settings, minRate: 0.4, maxRate: 0.6, binWidth: 2000 };
    const { chain } = await trainChain(mosaicCohort().window, bounded, { run, seed: 1 });
    const rates = Array.from(
      chain.switchProbabilities.subarray(1),
      (q) => -Math.log1p(-q) / (2000 * 1e-8 * MOSAIC_GENERATIONS),
    );
    expect(Math.min(...rates)).toBeCloseTo(0.4, 3);
    expect(Math.max(...rates)).toBeCloseTo(0.6, 3);
  });
});

describe('rare sites', () => {
  /** Of sites with 1,000 reads each, of which so many show ALT. */
  function rareAmong(altCounts) {
    const sites = altCounts.flatMap((_, site) => new Array(1000).fill(site));
    const alleles = altCounts.flatMap((count) => range(0, 1000).map((read) => Number(read < count)));
    return findRareSites(pileUp({ evidence: { form: 'fragments', sites, alleles } }, altCounts.length));
  }

  it('are those with under a hundredth of the reads for either allele, among commoner ones', () => {
    const { isRare, logLikelihood } = rareAmong([300, 5, 500, 995, 20]);
    expect([...isRare]).toEqual([0, 1, 0, 1, 0]);
    expect(logLikelihood / (2 * (5 * Math.log(0.005) + 995 * Math.log(0.995)))).toBeCloseTo(1, 1);
  });

  it('are kept where they alone mark a seldom founder', () => {
    expect(sum(rareAmong([5, 4, 6, 5, 995]).isRare)).toBe(0);
  });
});
