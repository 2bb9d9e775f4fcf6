import { blocksOf, compactPanel, Random, range, sliceCompactPanel, sum, UNKNOWN_ALLELE } from '@weft/core';
import { copiedPopulation, panelOf, readsWindow } from '@weft/testing/copied-population';
import { expect, test } from 'vitest';
import { buildPbwt, thread } from '../src/panel/pbwt.ts';
import { poolPanels } from '../src/panel/pool.ts';
import { prepare, switchRateOf } from '../src/panel/prepare.ts';
import { gatherRows, layMosaics } from '../src/sample/mosaics.ts';

const alleleAt = (blocks, haplotype, bit) =>
  (blocks[bit >> 5].words[blocks[bit >> 5].indices[haplotype]] >>> bit) & 1;

const population = copiedPopulation({ panel: 60, samples: 3, sites: 300 });
const [panel] = population.panels;

test('the PBWT sorts as reversed prefixes do, threads a haplotype to its place, and holds the frequency of each segment', () => {
  const random = new Random(1);
  const blocks = blocksOf(compactPanel(panelOf(panel)).data, panel.length);
  const masks = Uint32Array.from(
    blocks,
    (_, block) => random.below(2 ** 32) & random.below(2 ** 32) & (block === 9 ? 0xfff : -1),
  );
  const pbwt = buildPbwt(blocks, masks, () => false);
  const stretches = range(0, pbwt.bitStarts.length - 1);
  expect(stretches.length).toBeGreaterThan(2);
  for (const stretch of stretches) {
    const [from, to] = pbwt.bitStarts.subarray(stretch);
    const reversed = (haplotype, first = 0) =>
      Array.from(pbwt.bits.subarray(first, to), (bit) => haplotype[bit])
        .reverse()
        .join('');
    const texts = panel.map((haplotype) => reversed(haplotype));
    const order = pbwt.order.subarray(stretch * panel.length, (stretch + 1) * panel.length);
    expect(Array.from(order, (haplotype) => texts[haplotype])).toEqual(texts.toSorted());
    for (const target of population.haplotypes)
      expect(thread(pbwt, (bit) => target[bit] === 1)[stretch]).toBe(
        texts.filter((text) => text < reversed(target)).length,
      );

    const [first, end] = pbwt.keyStarts.subarray(stretch);
    for (let key = first; key < end; key++) {
      const segment = pbwt.keys[key].toString(2).padStart(to - from, '0');
      const size = (key + 1 < end ? pbwt.keyRanks[key + 1] : panel.length) - pbwt.keyRanks[key];
      expect(size).toBe(panel.filter((haplotype) => reversed(haplotype, from) === segment).length);
    }
  }
});

test('panels are pooled in order, from any first bit', () => {
  const parts = [panel.slice(0, 50), panel.slice(50)].map((own) =>
    sliceCompactPanel(compactPanel(panelOf(own)), { from: 45, to: 200 }),
  );
  const { data, firstBit, altCounts } = poolPanels(parts);
  const blocks = blocksOf(data, panel.length);
  const sites = range(45, 200);
  expect(panel.map((_, k) => sites.map((site) => alleleAt(blocks, k, firstBit + site - 45)))).toEqual(
    panel.map((own) => [...own.subarray(45, 200)]),
  );
  expect(sites.map((site) => altCounts[firstBit + site - 45])).toEqual(
    sites.map((site) => sum(panel.map((own) => own[site]))),
  );
});

test("an unknown allele is a neighbour's, which is right more often than the common one; a site that none has is marked", () => {
  const random = new Random(2);
  const gapped = panel.map((own) =>
    own.map((allele, site) => (site === 7 || random.uniform() < 0.05 ? UNKNOWN_ALLELE : allele)),
  );
  const { data, altCounts } = poolPanels([compactPanel(panelOf(gapped))]);
  const blocks = blocksOf(data, panel.length);
  const errors = { kept: 0, filled: 0, common: 0 };
  panel.forEach((own, k) =>
    own.forEach((allele, site) => {
      if (site === 7) return;
      const isGap = gapped[k][site] === UNKNOWN_ALLELE;
      errors[isGap ? 'filled' : 'kept'] += Number(alleleAt(blocks, k, site) !== allele);
      if (isGap) errors.common += Number(allele !== Number(2 * altCounts[site] > panel.length));
    }),
  );
  expect(errors.kept).toBe(0);
  expect(errors.filled).toBeLessThan(0.6 * errors.common);
  expect(altCounts[7]).toBe(-1);
});

test('every wanted haplotype is some state where it is wanted, and no state changes twice at once', () => {
  const random = new Random(3);
  const [states, haplotypes, stretches] = [8, 50, 30];
  const wanted = range(0, stretches).map(() =>
    range(0, random.below(states + 1)).map(() => random.below(haplotypes)),
  );
  const stateOf = new Int32Array(haplotypes).fill(-1);
  const mosaics = layMosaics(
    wanted,
    Uint32Array.from(range(0, stretches + 1)),
    Uint32Array.from(range(0, states)),
    stateOf,
  );
  const found = new Uint8Array(states * stretches);
  gatherRows(
    new Uint8Array(haplotypes * stretches).map((_, at) => Math.floor(at / stretches)),
    mosaics,
    found,
  );
  wanted.forEach((own, stretch) =>
    expect(range(0, states).map((state) => found[state * stretches + stretch])).toEqual(
      expect.arrayContaining(own),
    ),
  );
  expect(new Set(mosaics.splices.map(({ block, state }) => `${block} ${state}`)).size).toBe(
    mosaics.splices.length,
  );
  expect(stateOf.every((state) => state === -1)).toBe(true);
});

test.each([1000, 30_000])(
  'the switch rate of a population of %d is learnt to within a factor of 3',
  (effectiveSize) => {
    const window = readsWindow(copiedPopulation({ panel: 60, samples: 1, sites: 2000, effectiveSize }));
    const ratio =
      prepare(window.panels.map(compactPanel), window, {}).switchRate / switchRateOf(effectiveSize, 120);
    expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(3));
  },
);
