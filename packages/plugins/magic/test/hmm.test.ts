import { Random, range, sum } from '@weft/core';
import { describe, expect, test } from 'vitest';
import { decodeOffspring } from '../src/decode/offspring.ts';
import { parseDesign } from '../src/design/code.ts';
import { designProcess } from '../src/design/design-process.ts';
import { confusionOf } from '../src/fit/marker-errors.ts';
import { pairCount, pairIndex } from '../src/hmm/markers.ts';
import { OriginHmm } from '../src/hmm/origin-hmm.ts';
import { plainChain, plainEmission, plainPosteriors } from '../src/hmm/twin.ts';
import { chainOf } from '../src/process/chain.ts';
import { underModel } from '../src/process/models.ts';
import { likelihoodsOf, sequence, windowOf } from './breeding.ts';

const HAPLOTYPES = 4;
const offspringError = 0.01;
const random = new Random(1);

function processOf(code: string) {
  const design = parseDesign(code);
  const haplotypes = range(0, design.founderCount).map((i) => (design.outbred ? [2 * i, 2 * i + 1] : [i, i]));
  return designProcess(design, haplotypes);
}

/** The `altPairs` of a mixture of assignments of the founders' alleles. */
function altPairsOf(patterns: number[][], weights: number[]) {
  const altPairs = Array(pairCount(HAPLOTYPES)).fill(0);
  for (const a of range(0, HAPLOTYPES)) {
    for (const b of range(0, a + 1)) {
      altPairs[pairIndex(a, b)] = sum(patterns.map((pattern, i) => weights[i] * pattern[a] * pattern[b]));
    }
  }
  return altPairs;
}

const anyPattern = () => range(0, HAPLOTYPES).map(() => random.below(2));

function markersOf(gaps: number[]) {
  const sites = range(0, gaps.length + 1);
  return {
    haplotypeCount: HAPLOTYPES,
    altPairs: Float32Array.from(
      sites.flatMap(() => altPairsOf([anyPattern(), anyPattern()], [0.875, 0.125])),
    ),
    confusion: Float32Array.from(
      sites.flatMap(() => confusionOf([0, 1, 2].map(() => random.uniform() / 20))),
    ),
    gaps: Float64Array.from(gaps),
  };
}

const offspringOf = (process, markers) => ({
  process,
  markers,
  offspringError,
  impure: random.below(3) === 0,
  misplaced: [2],
  faults: { mixture: random.uniform() / 10, foreign: random.uniform() / 10, dropout: random.uniform() / 2 },
  likelihoods: range(0, markers.gaps.length + 1).map(() =>
    likelihoodsOf(sequence(random, random.below(3), 2)),
  ),
});

const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

describe('the twin', () => {
  test("gives an F2 Haldane's transitions", () => {
    const r = (1 - Math.exp(-2 * 0.3)) / 2;
    const [fromAA] = plainChain(processOf('f2')).transition(0.3);
    expect(fromAA).toEqual(near([(1 - r) ** 2, r * (1 - r), r * (1 - r), r * r], 10));
  });

  test.each(['2ril-self3', 'bc1-self1', 'A/B//C=>1'])('sums over every path of %s', (code) => {
    const offspring = offspringOf(processOf(code), markersOf([0.05, 0.4, 0.01]));
    const { origins, start, transition } = plainChain(offspring.process);
    const steps = Array.from(offspring.markers.gaps, transition);
    const sites = range(0, 4);
    const joint = sites.map((site) => origins.map((origin) => plainEmission(offspring, site, origin)));
    const genotypes = sites.map(() => [0, 0, 0]);
    for (let code = 0; code < origins.length ** 4; code++) {
      const path = sites.map((site) => Math.floor(code / origins.length ** site) % origins.length);
      const weight = path.reduce(
        (total, s, site) =>
          total * (site ? steps[site - 1][path[site - 1]][s] : start[s]) * sum(joint[site][s]),
        1,
      );
      path.forEach((s, site) =>
        joint[site][s].forEach((p, g, all) => (genotypes[site][g] += (weight * p) / sum(all))),
      );
    }
    const likelihood = sum(genotypes[0]);
    const plain = plainPosteriors(offspring);
    expect(plain.logLikelihood).toBeCloseTo(Math.log(likelihood), 10);
    expect(plain.genotypes.flat()).toEqual(
      near(
        genotypes.flat().map((p) => p / likelihood),
        10,
      ),
    );
  });
});

describe('the kernel, with families of every kind side by side,', () => {
  const markers = markersOf([0.001, 0, 0.2, 0.02, 3, 0.00001, 0.05]);
  const siteCount = markers.gaps.length + 1;
  const processes = [
    ...['4ril-self3', '4ril-self0', '4ril-dh', 'f2', 'fullsib', 'bc2-self1', 'A/B//C/D=>2'].map(processOf),
    underModel(processOf('A/B//C=>2'), 'independent'),
    underModel(processOf('A/B//C=>2'), 'dependent'),
  ];
  const offspring = [];
  const subfamilies = processes.map((process, i) => ({
    chain: chainOf(process),
    samples: range(0, i === 3 ? 70 : 1 + (i % 3)).map(
      () => offspring.push(offspringOf(process, markers)) - 1,
    ),
  }));
  const samples = range(0, offspring.length);
  const window = windowOf(
    samples.map(String),
    range(0, siteCount),
    offspring.map(({ likelihoods }) => likelihoods),
  );
  const faultsOf = (sample) => offspring[sample].faults;
  const plain = offspring.map(plainPosteriors);
  const plainTotal = (change) =>
    sum(offspring.map((own) => plainPosteriors({ ...own, ...change(own) }).logLikelihood));
  const total = sum(plain.map(({ logLikelihood }) => logLikelihood));

  /** Runs `visitor` on a forward sweep that rebuilds its far side from blocks of three sites. */
  function sweep(visitor) {
    const hmm = new OriginHmm(window, subfamilies, markers, {
      offspringError,
      blockSites: 3,
      tolerance: 1e-8,
    });
    const spare = hmm.rows(16);
    hmm.setFaults(faultsOf);
    const backwards = hmm.sweep(-1, {}, true);
    return [
      backwards,
      hmm.sweep(
        1,
        visitor(hmm, (row) => spare + 4 * hmm.layout.width * row),
      ),
    ];
  }

  test("gives the twin's genotypes and origins", () => {
    const probabilities = new Float32Array(3 * siteCount * samples.length);
    const origins = (subfamily, site, posterior, stride) => {
      const { chain, samples: own } = subfamilies[subfamily];
      const name = (origin) => (chain.folded ? origin.toSorted() : origin).join();
      chain.origins.forEach((origin, state) => {
        const { origins, states } = plain[own[0]];
        const expected = sum(states[site].filter((_, s) => name(origins[s]) === name(origin)));
        expect(posterior[state * stride]).toBeCloseTo(expected, 5);
      });
    };
    decodeOffspring(
      window,
      subfamilies,
      {
        markers,
        offspringError,
        faultsOf,
        isImpure: (i) => offspring[i].impure,
        isMisplaced: (site) => site === 2,
      },
      { samples, probabilities, origins },
    );
    expect([...probabilities]).toEqual(
      near(
        plain.flatMap(({ genotypes }) => genotypes.flat()),
        5,
      ),
    );
  });

  test("gives the twin's likelihood in both directions", () => {
    expect(sweep(() => ({}))).toEqual(near([total, total], 2));
  });

  test('scores founder patterns by what they do to the likelihood', () => {
    const patterns = [
      [0, 1, 1, 0],
      [1, 1, 0, 0],
    ];
    const scores = [];
    sweep((hmm, row) => ({
      site(site, origins) {
        if (site !== 3) return;
        hmm.kernel.view(Uint8Array, row(1), 8).set(patterns.flat());
        scores.push(hmm.calls.scoreAlleles(row(0), origins, hmm.blur(site), row(1)));
        scores.push(hmm.calls.scoreFlipped(row(0), origins, hmm.blur(site), row(1), row(1) + 4));
      },
    }));
    const [first, second] = patterns.map((pattern) => {
      const altPairs = markers.altPairs.slice();
      altPairs.set(altPairsOf([pattern], [1]), 3 * pairCount(HAPLOTYPES));
      return plainTotal(() => ({ markers: { ...markers, altPairs } }));
    });
    expect(scores[1] - scores[0]).toBeCloseTo(second - first, 2);
  });

  test("scores a marker's errors likewise", () => {
    const strays = [0.1, 0.2, 0.05];
    let gain;
    sweep((hmm, row) => ({
      site(site, origins) {
        if (site !== 3) return;
        hmm.calls.inherit(row(1), origins, hmm.altPairsAt(site));
        const faithful = hmm.calls.scoreFaithful(row(0), row(1), hmm.likelihoodsAt(site));
        gain = hmm.calls.scoreStrays(row(0), hmm.likelihoodsAt(site), ...strays) - faithful;
      },
    }));
    const [clean, bad] = [[0, 0, 0], strays].map((own) => {
      const confusion = markers.confusion.slice();
      confusion.set(confusionOf(own), 9 * 3);
      return plainTotal(() => ({ markers: { ...markers, confusion } }));
    });
    expect(gain).toBeCloseTo(bad - clean, 2);
  });

  test("gives the likelihood's slope by a distance", () => {
    let slope;
    sweep((hmm) => ({
      step(site, nearSide, farSide) {
        if (site === 3)
          slope = sum(subfamilies.map((_, subfamily) => hmm.calls.slope(subfamily, nearSide, farSide, 1e9)));
      },
    }));
    const gaps = markers.gaps.with(3, markers.gaps[3] + 1e-7);
    expect(slope).toBeCloseTo((plainTotal(() => ({ markers: { ...markers, gaps } })) - total) / 1e-7, 1);
  });
});
