import { argmax, Random, range, sum } from '@weft/core';
import { expect, test } from 'vitest';
import { estimateAccuracy } from '../src/index.ts';

const [SAMPLES, SITES] = [60, 250];
const FREQUENCY = 0.35;
const BASELINE = [(1 - FREQUENCY) ** 2, 2 * FREQUENCY * (1 - FREQUENCY), FREQUENCY ** 2];

function r2Of(a, b) {
  const centred = (values) => values.map((value) => value - sum(values) / values.length);
  const [x, y] = [centred(a), centred(b)];
  const products = (p, q) => sum(p.map((value, i) => value * q[i]));
  return products(x, y) ** 2 / (products(x, x) * products(y, y));
}

/**
 * A model guesses each genotype, and is right but for a share of `strays`, while it claims `claimed` of those. Each has two
 * hidden reads, which for a share `dropout` of the heterozygotes are of one molecule.
 */
function judge({ strays, claimed = strays, dropout = 0, error = 0.001 }) {
  const random = new Random(3);
  const [trials, rows, r2s] = [[], [], []];
  for (let site = 0; site < SITES; site++) {
    const [truths, dosages] = [[], []];
    for (const sample of range(0, SAMPLES)) {
      const guess = random.weighted(BASELINE);
      const truth = random.uniform() < strays ? random.weighted(BASELINE) : guess;
      const posterior = BASELINE.map((p, g) => claimed * p + (1 - claimed) * Number(g === guess));
      const share = truth === 1 && random.uniform() < dropout ? random.below(2) : truth / 2;
      const reads = [0, 1].map(() => random.uniform() < share !== random.uniform() < error);
      const hidden = [error, 0.5, 1 - error].map((p) =>
        reads.reduce((all, alt) => all * (alt ? p : 1 - p), 1),
      );
      trials.push(
        ...posterior,
        1,
        1,
        1,
        ...hidden.map((p) => p / hidden[argmax(hidden)]),
        FREQUENCY,
        2,
        sample,
      );
      rows.push(...posterior, 1, 1, 1, -1, 2);
      truths.push(truth);
      dosages.push(posterior[1] + 2 * posterior[2]);
    }
    r2s.push(r2Of(truths, dosages));
  }
  const estimate = estimateAccuracy(
    [{ trials: Float32Array.from(trials), probes: { columns: SAMPLES, rows: Float32Array.from(rows) } }],
    { kind: 'reads', fittedSamples: 0, probedShare: 1, callThreshold: 0.9, onlyCalls: false },
  );
  return { ...estimate, truth: sum(r2s) / SITES };
}

// 15,000 trials fix the share of strays to about 0.006, and r², which is the square of the rest, to 0.012.
test.each([
  ['an honest model', { strays: 0.2 }],
  ['one that is too sure', { strays: 0.2, claimed: 0.02 }],
  ['one that is too shy', { strays: 0.03, claimed: 0.2 }],
  ['heterozygotes that lose an allele', { strays: 0.02, dropout: 0.5 }],
  ['very sure bases', { strays: 0.2, error: 0.00005 }],
  ['poor bases', { strays: 0.2, error: 0.02 }],
])('the estimate finds the true r2 of %s', (_, setting) => {
  const { r2, low, high, truth } = judge(setting);
  expect(Math.abs(r2 - truth)).toBeLessThan(0.036);
  expect([low <= truth, truth <= high]).toEqual([true, true]);
});
