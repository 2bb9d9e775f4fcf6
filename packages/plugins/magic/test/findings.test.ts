import { argmax, range, resolveOptions, sum } from '@weft/core';
import { tuneFitAndDecode } from '@weft/fitting';
import { describe, expect, test } from 'vitest';
import { altShareOf } from '../src/fit/alt-shares.ts';
import plugin from '../src/index.ts';
import { junctionsOf, mapExpansion } from '../src/process/process.ts';
import { WHOLE } from '../src/summary/descent.ts';
import { OffspringTally } from '../src/summary/offspring-tally.ts';
import {
  breeder,
  haplotypeAt,
  likelihoodsOf,
  measureJunctions,
  paint,
  sequence,
  windowOf,
} from './breeding.ts';

const [magic] = plugin.models;
const f2 = ({ selfed, funnel }) => selfed(funnel(2), 1);
const lines = ({ selfed, funnel }) => selfed(funnel(2), 4);
const mean = (values) => sum(values) / values.length;

/** Founders P1... and their offspring, sequenced. `read` may give a cell's likelihoods in place of the usual. */
function cross({ make = f2, founderCount = 2, count = 100, sites = 100, depth = 6, read = undefined }) {
  const tools = breeder(11);
  const parents = range(0, founderCount).map((haplotype) => tools.founder(haplotype));
  const individuals = [...parents, ...range(0, count).map((i) => make(tools, i))];
  const truth = paint(tools.random, founderCount, sites, individuals);
  const likelihoods = truth.genotypes.map((own, i) =>
    own.map(
      (genotype, site) =>
        read?.({ i, site, own, random: tools.random }) ??
        likelihoodsOf(sequence(tools.random, genotype, i < founderCount ? 10 : depth)),
    ),
  );
  const names = individuals.map((_, i) => (i < founderCount ? `P${i + 1}` : `S${i}`));
  return { ...truth, individuals, window: windowOf(names, truth.places, likelihoods) };
}

/** Imputes a window, and sums it up as if it were cut at `cuts`. */
async function run(window, given, cuts = []) {
  const options = resolveOptions(magic, { founders: window.pedigree ? undefined : 'P1,P2', ...given });
  const { posteriors, fits } = await tuneFitAndDecode(magic, window, {
    options,
    wanted: { tables: ['markers'] },
  });
  const diagnosis = magic.diagnose(fits[0], window, options);
  const { sites, samples } = window;
  const edges = [0, ...cuts, sites.positions.length];
  const windows = edges.slice(1).map((to, i) => ({ diagnosis, sites, core: { from: edges[i], to } }));
  const warnings = [];
  const findings = magic.summarise(windows, { options, samples, warn: (message) => warnings.push(message) });
  const column = (name) => {
    const index = findings.bySample.columns.findIndex((own) => own.name === name);
    return findings.bySample.rows.map(({ cells }) => cells[index]);
  };
  const call = (i, site) =>
    argmax(posteriors.probabilities.subarray(3 * (i * edges.at(-1) + site)).subarray(0, 3));
  const { centimorgans } = magic.describe(fits[0], window, options);
  const markers = posteriors.tables.markers.map(({ cells }) => cells);
  return { ...findings, warnings, column, call, centimorgans, markers, fit: fits[0], options };
}

describe('allele bias', () => {
  /** Heterozygotes show ALT in `share` of their reads at site 30; site 90 has the genotypes of site 5. */
  const faulty = (share, asEvidence = likelihoodsOf) =>
    cross({
      read({ site, own, random }) {
        if (site === 90) return asEvidence(sequence(random, own[5], 8));
        if (site !== 30 || own[site] !== 1) return asEvidence(sequence(random, own[site], 8));
        const alt = range(0, 8).filter(() => random.uniform() < share).length;
        return asEvidence([8 - alt, alt]);
      },
    });
  const asCall = ([ref, alt]) =>
    ref + alt === 0
      ? [1, 1, 1]
      : range(0, 3).map((g) => (g === (ref === 0 ? 2 : alt === 0 ? 0 : 1) ? 1 : 0.0025));

  test.each([
    [0.95, 'reads', likelihoodsOf],
    [0.12, 'reads', likelihoodsOf],
    [0.03, 'calls', asCall],
  ])('of %f in %s is told from a wrong place, measured and overruled', async (share, _, asEvidence) => {
    const { window, genotypes, individuals, places } = faulty(share, asEvidence);
    const origins = (i) => places.map((place) => sum(individuals[i].map((side) => haplotypeAt(side, place))));
    const { markers, call, warnings, doubt } = await run(window, { design: 'f2' });
    const flagged = markers.flatMap(([, , flag], site) => (flag === 'ok' ? [] : `${site} ${flag}`));
    expect(flagged).toEqual(['30 biased', '90 misplaced']);
    expect(Math.abs(markers[30][3] - share)).toBeLessThan(asEvidence === asCall ? 0.1 : 0.05);
    expect(mean(markers.map((cells) => cells[3]))).toBeCloseTo(0.5, 1);
    // Beside a crossover, the neighbours do not tell.
    const told = range(0, 102).filter((i) => new Set(origins(i).slice(29, 32)).size === 1);
    expect(told.length).toBeGreaterThan(90);
    expect(told.filter((i) => call(i, 30) !== genotypes[i][30])).toEqual([]);
    expect(warnings).toEqual([
      expect.stringMatching(/^2 of 100 markers .* 1 biased, 1 misplaced.*--markers/),
    ]);
    expect(doubt).toBeUndefined();
  });

  test('is unknown to a fit of version 0.1.0, whose genotypes follow the reads as they did', async () => {
    const { window, genotypes } = faulty(0.95);
    const { fit, options } = await run(window, { design: 'f2' });
    const old = { ...fit, markerFlags: undefined, altShares: undefined, blanks: undefined };
    const wanted = { tables: ['markers'] };
    const samples = range(0, genotypes.length);
    const { tables, probabilities } = magic.decode(old, window, { samples, options, seed: 1, wanted });
    expect(tables.markers[30].cells.slice(2)).toEqual(['misplaced', '.']);
    const asRead = samples.filter(
      (i) => genotypes[i][30] === 1 && probabilities[3 * (100 * i + 30) + 2] > 0.5,
    );
    expect(asRead.length).toBeGreaterThan(20);
  });

  test.each([
    [1, 0],
    [0, 3],
    [2, 1],
    [3, 3],
    [1, 4],
    [1, 9],
    [12, 2],
    [0, 40],
  ])('is read back from the likelihoods of %i REF and %i ALT reads', (ref, alt) => {
    const error = 10 ** -2.5;
    const raw = [error / 3, (1 - (2 * error) / 3) / 2, 1 - error];
    const values = raw.map((p, g) => p ** alt * raw[2 - g] ** ref);
    const floored = values.map((value) => Math.max(1e-12, value / Math.max(...values)));
    expect(Math.abs(altShareOf(...floored) - alt / (ref + alt))).toBeLessThan(0.04);
  });
});

test.each([
  ['alike founders', [1, 1e-6, 1e-9], 'P1,P2'],
  ['no reads', [1, 1, 1], 'P1,P2'],
  ['alike founders that were never genotyped', [1, 1e-6, 1e-9], 'NA,NA'],
])('a stretch of 400 Mb with %s gets the length that its flanks show', async (_, blank, founders) => {
  const read = ({ i, site }) =>
    site >= 40 && site < 46 ? blank : i < 2 && founders === 'NA,NA' ? [1, 1, 1] : undefined;
  const { window } = cross({ make: lines, depth: 2, read });
  window.sites.positions = window.sites.positions.map(
    (position, site) => position + (4e8 / 7) * Math.min(7, Math.max(0, site - 39)),
  );
  const { centimorgans, warnings, tables } = await run(window, { design: '2ril-self4', founders });
  expect(Math.abs(centimorgans[46] - centimorgans[39] - 7)).toBeLessThan(3.5);
  expect(Math.abs(centimorgans[99] - 99)).toBeLessThan(15);
  const [start, end] = [39, 46].map((site) => window.sites.positions[site]);
  expect(warnings).toEqual([expect.stringContaining(`without informative markers: chr1:${start}-${end}`)]);
  expect(tables[1].rows).toEqual([['chr1', start, end, expect.any(Number), 'measured']]);
});

test.each([
  ['an F2', f2, 'f2'],
  ['inbred lines', lines, '2ril-self4'],
])('the findings on %s follow their true mosaics, and accuse nothing', async (_, make, design) => {
  const { window, individuals, places } = cross({ make, sites: 200, depth: 3 });
  const whole = await run(window, { design });
  const origins = individuals
    .slice(2)
    .map((own) => places.map((place) => own.map((side) => haplotypeAt(side, place))));
  const changes = origins.map((own) =>
    sum(
      own.slice(1).map((pair, site) => Math.min(make === f2 ? 2 : 1, Math.abs(sum(pair) - sum(own[site])))),
    ),
  );
  const errorOf = (name, truth) => mean(whole.column(name).map((value, i) => Math.abs(value - truth[i])));
  expect(errorOf('CROSSOVERS', changes)).toBeLessThan(0.3);
  expect(
    errorOf(
      'SHARE_P2',
      origins.map((own) => mean(own.flat())),
    ),
  ).toBeLessThan(0.015);
  expect(
    errorOf(
      'HETEROZYGOUS_ORIGINS',
      origins.map((own) => mean(own.map(([a, b]) => Number(a !== b)))),
    ),
  ).toBeLessThan(0.015);
  expect([whole.warnings, whole.doubt, whole.bySample.rows.filter(({ flag }) => flag)]).toEqual([
    [],
    undefined,
    [],
  ]);

  const cut = await run(window, { design }, [70, 140]);
  expect(cut.column('CROSSOVERS')).toEqual(whole.column('CROSSOVERS'));
  expect(cut.lines[0]).toBe(`The fitted map has ${Math.round(whole.centimorgans.at(-1))} cM on 1 contig.`);
});

test.each([
  [
    'four-way lines as an F2',
    { founderCount: 4, make: ({ selfed, funnel }) => selfed(funnel(4), 4) },
    { design: 'f2' },
    'poor',
    /\d+ of 100 markers/,
  ],
  ['an F2 as doubled haploids', {}, { design: 'dh' }, 'poor', /\d+ of 100 markers/],
  [
    'an F2 as inbred lines',
    {},
    { design: '2ril-self6' },
    'caution',
    /heterozygous, where the design gives 1.6%/,
  ],
  [
    'inbred lines as an F2',
    { make: lines },
    { design: 'f2' },
    'caution',
    /heterozygous, where the design gives 50%/,
  ],
  [
    'a backcross as an F2',
    { make: ({ cross, funnel, founder }) => cross(funnel(2), founder(0)) },
    { design: 'f2' },
    'caution',
    /P1 has 7\d%/,
  ],
  [
    'an offspring as a founder',
    {},
    { design: 'f2', founders: 'P1,S5' },
    'caution',
    /genotypes of S5 \(\d+ of/,
  ],
])('taking %s casts doubt on the run', async (_, recipe, options, level, reason) => {
  const { doubt } = await run(cross({ ...recipe, count: 60, depth: 2 }).window, options);
  expect(doubt).toEqual({
    level,
    reason: expect.stringMatching(reason),
    remedy: expect.stringContaining('--design'),
  });
});

test.each([
  [1, 10],
  [3, 5],
  [6, 1],
  [6, 5],
])(
  'after %i selfings, on %i chromosomes, gene dropping gives no flag, but an F1 gets one',
  (selfings, chromosomes) => {
    const { selfed, funnel } = breeder(3);
    const [tally, places] = [new OffspringTally(), range(0, 50).map((i) => (i + 0.5) / 50)];
    for (let chromosome = 0; chromosome < chromosomes; chromosome++) {
      const all = range(0, 600).map((i) => selfed(funnel(2), i === 0 ? 0 : selfings));
      const offspring = all.map(([maternal, paternal], i) => ({
        name: `S${i}`,
        crossovers: [],
        shares: places.map(
          (place) => WHOLE * Number(haplotypeAt(maternal, place) !== haplotypeAt(paternal, place)),
        ),
      }));
      const heterozygousStretches = 2 * measureJunctions(all).find(({ kind }) => kind === 'parting').mean;
      const subfamilies = [{ expected: [2 ** -selfings], heterozygousStretches, offspring }];
      const diagnosis = { subfamilies, points: range(0, 50), gaps: new Float64Array(49).fill(0.02) };
      tally.add({ diagnosis, core: { from: 0, to: 50 } });
    }
    expect(tally.judged().flatMap(({ name, flag }) => (flag ? name : []))).toEqual(['S0']);
  },
);

test.each(['selfing', 'sib mating'])('a pedigree of 1,000 generations of %s is solved', async (mating) => {
  const { window, genotypes } = cross({
    make: ({ selfed, funnel }) => selfed(funnel(2), 20),
    count: 20,
    depth: 2,
  });
  const member = (name, mother, father, sample = -1) => ({ name, mother, father, sample, sex: 'unknown' });
  const pedigree = [member('P1', -1, -1, 0), member('P2', -1, -1, 1), member('a', 0, 1), member('b', 0, 1)];
  for (let generation = 2; generation < 1000; generation++) {
    const parents = [pedigree.length - 2, pedigree.length - (mating === 'selfing' ? 2 : 1)];
    pedigree.push(member(`a${generation}`, ...parents), member(`b${generation}`, ...parents));
  }
  const last = [pedigree.length - 2, pedigree.length - (mating === 'selfing' ? 2 : 1)];
  pedigree.push(...window.samples.slice(2).map((name, i) => member(name, ...last, i + 2)));
  const { fit, call } = await run({ ...window, pedigree }, {});
  // Haldane and Waddington's map expansions. So much sib mating is solved by gene dropping, on one family.
  const expansion = mapExpansion(junctionsOf(fit.population.families[0].process));
  expect(expansion).toBeCloseTo(...(mating === 'selfing' ? [2, 6] : [4, 0]));
  expect(
    mean(genotypes.flatMap((own, i) => own.map((g, site) => Number(call(i, site) === g)))),
  ).toBeGreaterThan(0.98);
});
