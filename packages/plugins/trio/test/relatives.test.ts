import { packFragments, range, sum } from '@weft/core';
import { withoutWeakLinks } from '@weft/family-hmm';
import { tuneFitAndDecode } from '@weft/fitting';
import { inheritance } from '@weft/genetics';
import { nuclearFamilies, simulateFamilies, trueGenotypes, windowOfReads } from '@weft/testing/families';
import { expect, test } from 'vitest';
import { decode } from '../src/decode.ts';
import { trioModel } from '../src/model.ts';
import { inferOutsiders } from '../src/outsiders.ts';

const SITES = 80;
const OPTIONS = { founderCount: 12, rounds: 8 };

/** Each row is a name and its parents. Names in capitals are samples. */
const planOf = (...rows) =>
  rows.map((row) => {
    const [name, father, mother] = row.split(' ');
    return { name, father, mother, sex: 'unknown', hidden: name === name.toLowerCase() };
  });

test.each([
  ['a trio', ['A', 'B', 'C A B'], 0.7, 2],
  ['half sibs', ['s', 'd', 'e', 'A s d', 'B s e'], 0.2, 2],
  ['a grandparent', ['G', 'h', 'p G h', 'q', 'A p q'], 0.2, 2],
  ['eight half sibs', ['s', ...range(0, 8).map((i) => `A${i} s`)], 0.7, 8],
  ['cousins', ['g', 'h', 'p g h', 'q g h', 'A p', 'B q'], 0.05, 0],
  ['a loop above one sample', ['g', 'h', 'p g h', 'q g h', 'r p q', 'A r'], 0.05, 0],
  ['a long chain', ['G', 'a G', 'b a', 'c b', 'd c', 'A d'], 0.05, 0],
])('the links that are kept in %s', (_, rows, leastWorth, links) => {
  const people = withoutWeakLinks(inheritance(simulateFamilies(planOf(...rows), { sites: 1 })), leastWorth);
  expect(people.flatMap(({ father, mother }) => [father, mother]).filter((i) => i >= 0)).toHaveLength(links);
});

async function impute(window, starts = 5) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const { posteriors } = await tuneFitAndDecode(trioModel, window, { options: OPTIONS, starts, warn });
  return { probabilities: posteriors.probabilities, warnings };
}

/** The mean squared error of the dosages of some samples. */
function errorOf(
  probabilities,
  window,
  samples = range(0, window.samples.length),
  truth = trueGenotypes(window),
) {
  const errors = samples.flatMap((sample) =>
    truth[sample].map((g, site) => {
      const at = 3 * (sample * SITES + site);
      return (probabilities[at + 1] + 2 * probabilities[at + 2] - g) ** 2;
    }),
  );
  return sum(errors) / errors.length;
}

/** Eight generations of 200, of which the first 40 of the last are samples. */
const HERD = range(0, 8).flatMap((generation) =>
  range(0, 200).map((i) => ({
    name: `g${generation}_${i}`,
    sex: i % 2 ? 'female' : 'male',
    hidden: generation < 7 || i >= 40,
    ...(generation > 0 && {
      father: `g${generation - 1}_${2 * ((i * i + 7 * generation) % 47)}`,
      mother: `g${generation - 1}_${2 * ((37 * i + generation) % 100) + 1}`,
    }),
  })),
);

test('a deep pedigree does no harm, and what is left out of it is counted', async () => {
  const window = windowOfReads(simulateFamilies(HERD, { sites: SITES }), 1.5);
  const [deep, none] = [await impute(window), await impute({ ...window, pedigree: [] })];
  expect(errorOf(deep.probabilities, window)).toBeLessThan(1.1 * errorOf(none.probabilities, window));
  expect(deep.warnings).toEqual([
    expect.stringMatching(/^Left out \d+ of the samples' \d+ ancestors without data/),
  ]);
  expect(none.warnings).toEqual([]);
});

/** The first `typed` samples have reads, and the others none. */
function withReadsOf(families, typed) {
  const { evidence } = windowOfReads({ ...families, haplotypes: families.haplotypes.slice(0, typed) }, 6);
  const { sampleOffsets } = evidence;
  const padded = Uint32Array.from(
    range(0, families.samples.length + 1),
    (i) => sampleOffsets[Math.min(i, typed)],
  );
  return { ...families, evidence: { ...evidence, sampleOffsets: padded } };
}

test.each(['chr1', 'chrX'])(
  'on %s, samples without data are imputed and change nobody else',
  async (contig) => {
    const plan = nuclearFamilies(8, 4);
    const all = simulateFamilies(plan, { sites: SITES, contig });
    // Fathers and first children go last, and lose their reads.
    const isBlank = (i) => /^DAD|^KID\d$/.test(plan[i].name);
    const order = range(0, plan.length).sort((a, b) => Number(isBlank(a)) - Number(isBlank(b)));
    const cohortOf = (kept) => ({
      ...all,
      samples: kept.map((i) => all.samples[i]),
      haplotypes: kept.map((i) => all.haplotypes[i]),
      ploidy: Uint8Array.from(kept, (i) => all.ploidy[i]),
      pedigree: all.pedigree.map((one, i) => ({ ...one, sample: kept.indexOf(i) })),
    });
    const [window, without] = [order, order.slice(0, 32)].map((kept) => withReadsOf(cohortOf(kept), 32));
    const [written, unwritten] = [await impute(window, 2), await impute(without, 2)];
    expect(written.probabilities.subarray(0, 3 * 32 * SITES)).toEqual(unwritten.probabilities);
    const prior = await impute({ ...window, pedigree: [] }, 1);
    const [fathers, children] = ['DAD', 'KID'].map((name) =>
      range(32, 48).filter((sample) => window.samples[sample].startsWith(name)),
    );
    // Three children explain half of a father's variance. No data tell how a child differs from its parents' mean.
    const truth = trueGenotypes(window);
    for (const child of children) {
      const { father, mother } = window.pedigree[order[child]];
      const [his, hers] = [father, mother].map((parent) => truth[order.indexOf(parent)]);
      truth[child] = hers.map((g, site) => (window.ploidy[child] === 1 ? g : (g + his[site]) / 2));
    }
    for (const blanks of [fathers, children])
      expect(errorOf(written.probabilities, window, blanks, truth)).toBeLessThan(
        0.5 * errorOf(prior.probabilities, window, blanks, truth),
      );
  },
);

test('outsiders get the exact posterior where there is no loop', () => {
  // A grandfather, his daughter, her child in a family, and another child of hers.
  const people = [-1, 0, 1, 1].map((mother) => ({ sample: -1, ploidy: 2, father: -1, mother }));
  const p = 0.25;
  const inside = new Map([[2, { belief: Float32Array.of(0, 0.75, 0, 0.25), isOrdered: true }]]);
  const beliefs = inferOutsiders(people, [0, 1, 3], inside, Float32Array.of(p));
  const dosageOf = (person) => sum([...beliefs.get(person)].map((share, g) => share * [0, 1, 1, 2][g]));
  // The child's ALT is one of her two alleles, and with half that chance in each of the others.
  expect(dosageOf(1)).toBeCloseTo(1 + p, 3);
  for (const person of [0, 3]) expect(dosageOf(person)).toBeCloseTo(2 * p + (1 - p) / 2, 3);
});

test('a fit that saw no data decodes samples that have some', () => {
  const window = windowOfReads(simulateFamilies(nuclearFamilies(2), { sites: SITES }), 20);
  const empty = { ...window, evidence: packFragments(window.samples.map(() => [])) };
  const fit = trioModel.fit(empty, {
    options: OPTIONS,
    seed: 1,
    start: 0,
    starts: 1,
    warn() {},
    progress() {},
  });
  const { probabilities } = decode(fit, window, { samples: range(0, 6), wanted: {} });
  expect(errorOf(probabilities, window)).toBeLessThan(0.02);
});
