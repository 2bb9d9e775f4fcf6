import { argmax, range, sum } from '@weft/core';
import { tuneFitAndDecode } from '@weft/fitting';
import { conformanceChecks } from '@weft/plugin-kit/conformance';
import { describe, expect, test } from 'vitest';
import plugin from '../src/index.ts';
import { breeder, haplotypeAt, likelihoodsOf, paint, sequence, windowOf } from './breeding.ts';

const [magic] = plugin.models;
const names = (prefix, count) => range(0, count).map((i) => prefix + (i + 1));

/** Founders P1... and offspring S1..., sequenced. `change` may spoil a genotype on its way to the sequencer. */
function cohort({
  founderCount,
  outbred = false,
  count = 80,
  sites = 300,
  depth = 0.5,
  unseen = 0,
  make,
  change,
}) {
  const tools = breeder(7);
  const parents = range(0, founderCount).map((i) =>
    outbred ? tools.founder(2 * i, 2 * i + 1) : tools.founder(i),
  );
  const individuals = [...parents, ...range(0, count).map((i) => make(tools, parents, i))];
  const truth = paint(tools.random, outbred ? 2 * founderCount : founderCount, sites, individuals);
  const likelihoods = truth.genotypes.map((own, i) =>
    own.map((genotype, site) => {
      const shown = change?.(i, site, truth.genotypes) ?? genotype;
      return likelihoodsOf(sequence(tools.random, shown, i < unseen ? 0 : i < founderCount ? 6 : depth));
    }),
  );
  const window = windowOf([...names('P', founderCount), ...names('S', count)], truth.places, likelihoods);
  return { ...truth, individuals, window, founderCount };
}

async function impute({ window, genotypes, founderCount }, options, wanted = {}) {
  const warnings = [];
  const { posteriors, fits } = await tuneFitAndDecode(magic, window, {
    options: { founders: names('P', founderCount).join(), ...options },
    wanted,
    warn: (message) => warnings.push(message),
  });
  const sites = genotypes[0].length;
  const at = (sample, site) => posteriors.probabilities.subarray(3 * (sample * sites + site)).subarray(0, 3);
  const concordance = (from, to = genotypes.length) =>
    sum(range(from, to).map((i) => genotypes[i].filter((g, site) => argmax(at(i, site)) === g).length)) /
    ((to - from) * sites);
  const description = magic.describe(fits[0], window, options);
  return { ...posteriors, warnings, at, concordance, description, offspring: concordance(founderCount) };
}

const f2 = { founderCount: 2, make: ({ selfed, funnel }) => selfed(funnel(2), 1) };
const fullSibs = { founderCount: 2, outbred: true, make: ({ cross }, parents) => cross(...parents) };
const ril = (founderCount) => ({
  founderCount,
  make: ({ selfed, funnel }) => selfed(funnel(founderCount), 5),
});

const setup = { options: { design: '4ril-rm2', founders: names('FOUNDER', 4).join() } };
for (const { name, run } of conformanceChecks(plugin, { magic: setup })) test(name, run);

describe('offspring are imputed', () => {
  test.each([
    ['2ril-self1', f2, 0.96],
    ['2ril-self1', { ...f2, unseen: 2 }, 0.96],
    ['fullsib', fullSibs, 0.96],
    ['fullsib', { ...fullSibs, unseen: 2, depth: 1 }, 0.96],
    ['8ril-self5', { ...ril(8), unseen: 2 }, 0.94],
    ['32ril-self5', { ...ril(32), count: 40, depth: 1 }, 0.93],
    ['bc2', { founderCount: 2, make: ({ cross }, [a, b]) => cross(cross(cross(a, b), a), a) }, 0.97],
    [
      'P2/P1//P2=>DH',
      { founderCount: 2, make: ({ cross, doubled }, [a, b]) => doubled(cross(cross(b, a), b)) },
      0.98,
    ],
  ])('in %s, case %#', async (design, recipe, least) => {
    expect((await impute(cohort(recipe), { design })).offspring).toBeGreaterThan(least);
  });

  test('a little worse by a process that does not fit', async () => {
    const lines = cohort({ ...ril(2), depth: 0.1 });
    const design = '2ril-self5';
    const [joint, independent, dependent] = await Promise.all(
      ['auto', 'independent', 'dependent'].map((process) => impute(lines, { design, process })),
    );
    expect(joint.offspring).toBeGreaterThan(independent.offspring + 0.01);
    expect(dependent.offspring).toBeGreaterThan(0.9);
    expect(dependent.at(5, 100)[1]).toBeLessThan(0.01);
  });

  test('in connected families, which share what they learn of a founder that has no data', async () => {
    const pairs = [
      [0, 1],
      [0, 2],
      [1, 2],
    ];
    const make = ({ cross, selfed }, parents, i) => selfed(cross(...pairs[i % 3].map((p) => parents[p])), 1);
    const data = cohort({ founderCount: 3, count: 90, unseen: 1, make });
    const member = (name, [mother, father], sample) => ({ name, mother, father, sample, sex: 'unknown' });
    const pedigree = [
      ...names('P', 3).map((name, i) => member(name, [-1, -1], i)),
      ...pairs.map((parents, i) => member(`F1-${i}`, parents, -1)),
      ...names('S', 90).map((name, i) => member(name, [3 + (i % 3), 3 + (i % 3)], 3 + i)),
    ];
    const window = { ...data.window, pedigree };
    const result = await impute({ ...data, window }, { founders: undefined }, { tables: ['families'] });
    expect(result.offspring).toBeGreaterThan(0.96);
    expect(result.concordance(0, 1)).toBeGreaterThan(0.98);
    expect(result.tables.families.map(({ cells }) => cells[3])).toEqual([0.5, 0.5, 0.5]);
  });

  test('as haploids, which follow the maternal chromosome', async () => {
    const data = cohort({ founderCount: 2, make: ({ doubled, funnel }) => doubled(funnel(2)) });
    data.window.ploidy.fill(1, 2);
    const result = await impute(data, { design: 'f2' }, { segments: true });
    expect(result.offspring).toBeGreaterThan(0.98);
    expect(result.at(9, 50)[1]).toBe(0);
    expect(result.segments.at(-1).origins).toHaveLength(1);
  });
});

test('without a design, inbreeding and map expansion are estimated', async () => {
  const lines = cohort({
    founderCount: 4,
    count: 150,
    depth: 2,
    make: ({ selfed, funnel }) => selfed(funnel(4), 3),
  });
  const { tables, offspring } = await impute(lines, { rate: 1 }, { tables: ['families'] });
  const [, source, , inbreeding, expansion] = tables.families[0].cells;
  expect(source).toBe('estimated');
  expect(Math.abs(inbreeding - 0.875)).toBeLessThan(0.05);
  expect(Math.abs(expansion - 2.75)).toBeLessThan(0.4);
  expect(offspring).toBeGreaterThan(0.98);
});

test.each([0.1, 10])(
  'a map is fitted where the genome is %f times as long as usual, unless a rate is given',
  async (scale) => {
    const data = cohort({ ...f2, count: 150 });
    data.window.sites.positions = data.window.sites.positions.map((position) => position * scale);
    const length = async (rate) =>
      (await impute(data, { design: 'f2', rate })).description.centimorgans.at(-1);
    expect(Math.abs((await length()) - 100)).toBeLessThan(25);
    expect(await length(2)).toBeCloseTo(200 * scale * (299 / 300), 3);
  },
);

test('origins, segments, dosages and phase follow the true mosaics', async () => {
  const data = cohort({ ...fullSibs, depth: 2 });
  const wanted = { phase: true, segments: true, founderDosages: true, tables: ['origins'] };
  const { phase, segments, founderDosages, tables, description } = await impute(
    data,
    { design: 'fullsib' },
    wanted,
  );
  // Which of a parent's haplotypes is its first is arbitrary.
  const agrees = (haplotype) =>
    data.alleles.filter(
      (own, site) => own[haplotype] === Math.round(description.founders.alleles[4 * site + haplotype]),
    );
  const own = range(0, 4).map((haplotype) => (agrees(haplotype).length > 290 ? haplotype : haplotype ^ 1));
  const right = { segments: 0, dosages: 0, phases: 0, heterozygotes: 0 };
  for (const { sample, from, to, origins } of segments) {
    for (const site of range(from, to)) {
      const haplotypes = data.individuals[sample].map((side) => own[haplotypeAt(side, data.places[site])]);
      right.segments += Number(
        haplotypes.map((haplotype) => description.founders.names[haplotype]).join() === origins.join(),
      );
      right.dosages +=
        sum(haplotypes.map((haplotype) => founderDosages[4 * (300 * sample + site) + haplotype])) / 2;
      if (sample < 2 || data.genotypes[sample][site] !== 1) continue;
      right.heterozygotes++;
      right.phases += Number(phase[300 * sample + site] === data.haplotypes[sample][0][site]);
    }
  }
  expect(right.segments / (82 * 300)).toBeGreaterThan(0.96);
  expect(right.dosages / (82 * 300)).toBeGreaterThan(0.97);
  expect(right.phases / right.heterozygotes).toBeGreaterThan(0.98);
  expect(sum(tables.origins.map(({ cells }) => cells[2])) / (80 * 300)).toBeCloseTo(1, 4);
});

describe('errors', () => {
  const design = 'f2';

  test('of a founder are corrected, and listed with those of offspring', async () => {
    const wrong = (i, site) => (i === 0 && site === 100) || (i === 10 && site % 50 === 25);
    const change = (i, site, genotypes) => (wrong(i, site) ? (genotypes[i][site] ? 0 : 2) : undefined);
    const data = cohort({ ...f2, depth: 15, change });
    const { tables, concordance } = await impute(data, { design }, { tables: ['suspects'] });
    const planted = tables.suspects.filter(({ sample, site }) => wrong(sample, site));
    expect(concordance(0, 2)).toBe(1);
    expect(planted).toHaveLength(7);
    expect(tables.suspects.length - planted.length).toBeLessThan(30);
  });

  test('of a misplaced marker are flagged, and its genotypes follow their own reads', async () => {
    const change = (i, site, genotypes) => (i >= 2 && site === 20 ? genotypes[i][280] : undefined);
    const data = cohort({ ...f2, depth: 10, change });
    const { tables, at, warnings } = await impute(data, { design }, { tables: ['markers'] });
    const flagged = tables.markers.filter(({ cells }) => cells[2] !== 'ok');
    expect(flagged).toMatchObject([
      { site: 20, cells: ['.', expect.any(Number), 'misplaced', expect.any(Number)] },
    ]);
    expect(range(2, 82).filter((i) => argmax(at(i, 20)) === data.genotypes[i][280]).length).toBeGreaterThan(
      75,
    );
    expect(warnings).toEqual([expect.stringContaining('--markers')]);
  });

  test('of a mixed or foreign sample, or one that loses alleles, are its own', async () => {
    const change = (i, site, genotypes) => {
      if (i === 5 && site % 5 === 0) return 1;
      if (i === 6 && site % 5 === 0) return 2 - genotypes[i][site];
      return i === 7 && site % 3 === 0 && genotypes[i][site] === 1 ? 2 * (site % 2) : undefined;
    };
    const make = ({ selfed, funnel }, _, i) => selfed(funnel(2), i === 5 ? 0 : i === 3 || i === 4 ? 9 : 1);
    const data = cohort({ founderCount: 2, depth: 10, make, change });
    const { tables } = await impute(data, { design }, { tables: ['offspring'] });
    const worst = (kind) => tables.offspring[argmax(tables.offspring.map(({ cells }) => cells[kind]))];
    expect([0, 1, 2].map((kind) => worst(kind).sample)).toEqual([5, 6, 7]);
    expect(worst(2).cells[2]).toBeCloseTo(1 / 3, 1);
    expect(tables.offspring.filter(({ cells }) => cells[3] === 'impure')).toMatchObject([
      { sample: 5 },
      { sample: 6 },
    ]);
  });

  test("in the founders' type are warned of", async () => {
    const { warnings } = await impute(cohort({ ...fullSibs, count: 10 }), { design });
    expect(warnings[0]).toMatch(/often heterozygous: P1, P2.*--founder-type outbred/);
  });
});

test.each([
  ['one site', { ...f2, sites: 1 }],
  ['no offspring', { ...f2, count: 0 }],
  ['no reads', { ...ril(8), unseen: 8, depth: 0, count: 3, sites: 20 }],
  ['deep reads', { ...f2, depth: 200, count: 5, sites: 50 }],
])('%s gives probabilities, even with no error allowed for', async (_, recipe) => {
  for (const options of [{}, { offspringError: 0, founderError: 0, estimateErrors: false }]) {
    const { probabilities } = await impute(cohort(recipe), options);
    expect(sum(probabilities)).toBeCloseTo(probabilities.length / 3, 2);
  }
});
