import { MATCH_LIKELIHOOD, MISMATCH_LIKELIHOOD, range } from '@weft/core';
import { conversionsPerSite, findDamage, SiteWatch } from '@weft/reads';
import { makeRead } from '@weft/testing/alignments';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { extract, unpack, writeBam } from '../alignments/helpers.ts';
import { DAMAGE, libraryOf, sitesOf } from './libraries.ts';

const folder = scratchFolder();
const sites = sitesOf(3000);

async function damageIn(paths, at = sites) {
  const watch = { sites: new SiteWatch(at.positions.length), firstSites: [0] };
  const counts = [];
  for (const path of paths) counts.push((await extract(path, [at], {}, { watch }))[0].bases()[0]);
  return findDamage(counts, conversionsPerSite(watch.sites.counts));
}

/** The share of ALT that best explains the observations at sites with these alleles, by their qualities. */
function altShare({ fragments }, pair) {
  const own = unpack(fragments)[0]
    .flat()
    .filter(({ site }) => sites.ref[site] + sites.alt[site] === pair);
  let share = 0.5;
  for (let round = 0; round < 30; round++) {
    const alts = own.map(({ allele, quality }) => {
      const [shown, other] = [MATCH_LIKELIHOOD[quality], MISMATCH_LIKELIHOOD[quality]];
      const [ifRef, ifAlt] = allele ? [other, shown] : [shown, other];
      return (share * ifAlt) / (share * ifAlt + (1 - share) * ifRef);
    });
    share = alts.reduce((a, b) => a + b) / own.length;
  }
  return share;
}

/** Of all the bases that favour ALT by a hundred to one, in a sample that has none. */
const falseAlts = ({ fragments: { alleles, qualities } }) =>
  alleles.filter((allele, i) => allele === 1 && qualities[i] >= 15).length / alleles.length;

describe.each([
  ['doubleStranded', 'ancient', 0.4, false],
  ['doubleStranded', 'ancient', 0.4, true],
  ['singleStranded', 'ancient', 0.4, true],
  ['bisulfite', 'bisulfite', 0.9, true],
  ['pbat', 'bisulfite', 0.9, false],
])('%s damage (%s, %d, paired: %s)', (name, kind, peak, paired) => {
  const settings = { damage: DAMAGE[name], paired, molecules: 2500 };

  test('is found with its rate, and leaves no sure false allele once it is allowed for', async () => {
    const path = writeBam(folder, libraryOf(sites, { ...settings, alleleAt: (site) => sites.ref[site] }));
    const [finding, ...others] = await damageIn([path]);
    expect([finding, others]).toMatchObject([{ kind, samples: [0], isPooled: false }, []]);
    expect(Math.abs(finding.peak - peak)).toBeLessThan(0.08);
    const [[plain], [allowed]] = [
      await extract(path, [sites]),
      await extract(path, [sites], { damage: true }),
    ];
    expect(falseAlts(plain)).toBeGreaterThan(0.003);
    expect(falseAlts(allowed)).toBeLessThan(falseAlts(plain) / 10);
    expect(allowed.fragments.sites.length).toBeGreaterThan(0.75 * plain.fragments.sites.length);
  });
});

test('a bisulfite heterozygote shows its alleles evenly, at transitions and transversions', async () => {
  const path = writeBam(
    folder,
    libraryOf(sites, { damage: DAMAGE.bisulfite, paired: true, molecules: 4000 }),
  );
  const [[plain], [allowed]] = [await extract(path, [sites]), await extract(path, [sites], { damage: true })];
  for (const pair of ['CT', 'AG', 'CA', 'TG'])
    expect(Math.abs(altShare(plain, pair) - 0.5)).toBeGreaterThan(0.1);
  for (const pair of ['CT', 'AG', 'CA', 'TG', 'CG'])
    expect(Math.abs(altShare(allowed, pair) - 0.5), pair).toBeLessThan(0.04);
});

test('clipped bases at the start of a read are part of its molecule', async () => {
  const probe = (name, clipped) =>
    makeRead({ name, start: 99, bases: 'A'.repeat(clipped) + 'T'.padEnd(30, 'N'), cigar: `${clipped}S30M` });
  const library = libraryOf(sites, { damage: DAMAGE.doubleStranded }).filter(({ start }) => start > 100);
  const atFirstSite = async (read) => {
    const [{ fragments }] = await extract(writeBam(folder, [read, ...library]), [sites], { damage: true });
    return fragments.sites.filter((site) => site === 0).length;
  };
  expect([await atFirstSite(probe('near', 1)), await atFirstSite(probe('far', 25))]).toEqual([0, 1]);
});

test('a sound sample is not named beside a damaged one, and keeps its evidence under the option', async () => {
  const paths = [DAMAGE.none, DAMAGE.bisulfite].map((damage) =>
    writeBam(folder, libraryOf(sites, { damage, error: 0.003, molecules: 5000 })),
  );
  expect(await damageIn(paths)).toMatchObject([{ samples: [1] }]);
  const [[plain], [allowed]] = [
    await extract(paths[0], [sites]),
    await extract(paths[0], [sites], { damage: true }),
  ];
  expect(allowed.spelled).toEqual(plain.spelled);
});

test('a list of transitions alone shows damage', async () => {
  const transitions = sitesOf(3000, ['CT', 'GA', 'TC']);
  const paths = [DAMAGE.singleStranded, DAMAGE.none].map((damage) =>
    writeBam(folder, libraryOf(transitions, { damage })),
  );
  expect(await damageIn(paths, transitions)).toMatchObject([{ kind: 'ancient', samples: [0] }]);
});

test('samples that are too thin to show damage show it together', async () => {
  const paths = range(0, 12).map((seed) =>
    writeBam(folder, libraryOf(sites, { damage: DAMAGE.doubleStranded, molecules: 30, seed })),
  );
  const [{ samples, isPooled }] = await damageIn(paths);
  expect(isPooled).toBe(true);
  expect(samples.length).toBeGreaterThan(9);
});

test('a third allele at the start of an amplicon is no damage, in one deep sample or in many', async () => {
  const few = sitesOf(40, ['CA']);
  const amplicons = range(0, 8).flatMap((amplicon) =>
    range(0, 20).map((copy) =>
      makeRead({
        name: `a${amplicon}.${copy}`,
        start: 99 + 50 * amplicon,
        bases: (amplicon === 0 ? 'T' : 'C').padEnd(50, 'C'),
      }),
    ),
  );
  expect(await damageIn(Array(60).fill(writeBam(folder, amplicons)), few)).toEqual([]);
});

test('sites of another genome build are no damage', async () => {
  const reads = libraryOf(sites, { alleleAt: (_, random) => 'ACGT'[random.below(4)] });
  expect(await damageIn([writeBam(folder, reads)])).toEqual([]);
});
